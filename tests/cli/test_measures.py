"""Volume, area and centroid, against closed forms and independent quadrature."""

import numpy as np
import pytest
from outlines import ROUND, blob, ellipse, lift, lying, polygon, stepped

PI, RADIUS = np.pi, 12


def sphere(step):
    return [
        ellipse(z, w, count=max(int(2 * PI * w / step), 1), phase=z / 7) for z, w in ROUND.items()
    ]


def lying_cone(step):
    def cut(z, w):
        x = np.linspace(-w, w, 2 * int(w / step * 2) + 1)
        return polygon(np.column_stack([x, 24 - 2 * np.hypot(x, z)]), z, step)

    return [cut(z, w) if w else lift(0, [0], z) for z, w in ROUND.items()]


@pytest.mark.parametrize("step", [0.2, 0.5, 1])
def test_round_solids_cut_every_three_millimetres(fitted, step):
    stacks = {"sphere": sphere(step), "cylinder": lying(ROUND, step), "cone": lying_cone(step)}
    exact = {"sphere": (16, 0), "cylinder": (24, 12), "cone": (8, 6)}
    for name, one in fitted(stacks).items():
        assert one.status == 0, one.message
        assert one.volume == pytest.approx(PI * RADIUS**2 * exact[name][0], rel=0.0025), name
        assert one.centroid == pytest.approx([0, exact[name][1], 0], abs=0.05), name


def test_a_line_pole_rests_at_its_ends_while_its_neighbour_crosses_over(fitted):
    (surface,) = fitted({"a": lying(ROUND, 1)})["a"].surfaces
    v = np.linspace(0, 1, 2000)
    pole, inside = (surface(np.column_stack([0 * v + u, v]))[:, 1] for u in (0, 0.2))
    assert np.abs(pole - inside)[np.abs(inside - 12) > 11.99].max() < 0.3


@pytest.mark.parametrize(
    ("caps", "height", "ends"), [("flat", 9, 2), ("slab", 12, 2), ("none", 9, 0)]
)
def test_caps(fitted, caps, height, ends):
    contours = [ellipse(z, 10) + np.array([5, -7, 100]) for z in (0, 3, 6, 9)]
    one = fitted({"a": contours}, "--caps", caps)["a"]
    assert one.area == pytest.approx(20 * PI * height + ends * 100 * PI, rel=1e-5)
    assert one.volume == pytest.approx(100 * PI * height if ends else np.nan, rel=1e-5, nan_ok=True)
    assert not ends or one.centroid == pytest.approx([5, -7, 104.5], abs=1e-6)


def test_a_concave_cap_counts_once(fitted):
    corners = [(0, 0), (30, 0), (30, 5), (5, 5), (5, 25), (30, 25), (30, 30), (0, 30)]
    one = fitted({"a": [polygon(corners, z, 0.1) for z in (0, 2)]})["a"]
    assert (one.volume, one.area) == pytest.approx((800, 800 + 340), rel=0.001)


def nodes(knots):
    edges = np.unique(knots.clip(0, 1))
    x, w = np.polynomial.legendre.leggauss(8)
    radii = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + radii * (1 + x)).ravel(), (radii * w).ravel()


@pytest.mark.parametrize(
    ("contours", "volume_within", "area_within"),
    [
        (blob(np.random.default_rng(1)), 1e-12, 1e-7),
        ([stepped(3 * z, 70 + 9 * np.sin(z / 3)) for z in range(24)], 1e-6, 5e-3),
    ],
    ids=["coarse", "fine"],
)
def test_measures_are_those_of_the_stored_spline(fitted, contours, volume_within, area_within):
    one = fitted({"a": contours})["a"]
    walls = fitted({"a": contours}, "--caps", "none")["a"]
    (surface,) = one.surfaces
    (u, weights_u), (v, weights_v) = map(nodes, surface.t)
    grid, weights = np.dstack(np.meshgrid(u, v)), np.outer(weights_v, weights_u)
    points = surface(grid)
    normals = np.cross(surface(grid, nu=(0, 1)), surface(grid, nu=(1, 0))) * weights[..., None]
    slivers = points[..., 0] * normals[..., 0]  # the field (x, 0, 0) has no flux through the caps
    centroid = (slivers[..., None] * points * (0.5, 1, 1)).sum(axis=(0, 1)) / slivers.sum()
    assert one.volume == pytest.approx(slivers.sum(), rel=volume_within)
    assert one.centroid == pytest.approx(centroid, abs=100 * volume_within)
    assert walls.area == pytest.approx(np.linalg.norm(normals, axis=2).sum(), rel=area_within)
