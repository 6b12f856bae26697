"""Branches run into each other and ends close roundly, on solids whose shape is known."""

import os

import faults
import numpy as np
import pytest
from contourpy import contour_generator
from outlines import circle, lift, polygon
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

PI = np.pi
GAP = 3.0
SEEDS = range(12 if os.environ.get("STACKLOFT_SOAK") else 2)
ROUND = ("--caps", "round", "--tolerance", 0.1)


def ball(radius, x0=0.0, z0=0.0):
    return lambda x, y, z: np.sqrt((x - x0) ** 2 + y**2 + (z - z0) ** 2) - radius


def hollow(outer, inner):
    return lambda *point: np.maximum(outer(*point), -inner(*point))


def upright_ring(x, y, z):
    return np.hypot(np.hypot(x, z) - 17, y) - 7


def lying_ring(x, y, z):
    return np.hypot(np.hypot(x, y) - 17, z) - 8


def two_balls(*point):
    """Side by side, they overlap in a lens."""
    return np.minimum(ball(12, -9)(*point), ball(12, 9)(*point))


def lying_cylinder(x, y, z):
    return np.maximum(np.hypot(y, z) - 9, abs(x) - 24)


# name: a function that is negative inside, the volume, and how closely three millimetres tell it
SOLIDS = {
    "lesion": (ball(4.6), 4 / 3 * PI * 4.6**3, 0.025),
    "egg": (
        lambda x, y, z: ball(12)(x, 1.5 * y, 0.6 * z + 0.2 * x),
        4 / 3 * PI * 12**3 / 0.9,
        0.003,
    ),
    "hollow ball": (hollow(ball(20), ball(10, 4, 1)), 4 / 3 * PI * (20**3 - 10**3), 0.002),
    "upright ring": (upright_ring, 2 * PI**2 * 17 * 49, 0.006),
    "lying ring": (lying_ring, 2 * PI**2 * 17 * 64, 0.005),
    "two balls": (two_balls, 8 / 3 * PI * 12**3 - 2 * PI * 9 * 11, 0.008),
    "lying cylinder": (lying_cylinder, PI * 81 * 48, 0.007),
}


def sliced(field, offset):
    x = np.arange(-30, 30, 0.5) + 0.01
    return [
        lift(*line[:-1].T, z)
        for z in np.arange(-30 + offset * GAP, 30, GAP)
        for line in contour_generator(x, x, field(x[None], x[:, None], z)).lines(0)
        if len(line) > 6
    ]


def cylinder(radius, heights, x=0.0):
    return [circle(z, radius, x) for z in heights]


def rim(surface, u, v):
    """Points of an end, and the surface's unit normals there."""
    places = np.column_stack([np.full_like(v, u), v])
    normals = np.cross(surface(places, nu=(1, 0)), surface(places, nu=(0, 1)))
    return surface(places), normals / np.linalg.norm(normals, axis=1, keepdims=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_known_solids_have_their_volume_and_no_ledge(fitted, seed):
    offset = np.random.default_rng(seed).random()
    stacks = {name: sliced(field, offset) for name, (field, *_) in SOLIDS.items()}
    for name, one in fitted(stacks, *ROUND).items():
        _, volume, error = SOLIDS[name]
        assert one.status == 0, f"{name}: {one.message}"
        assert one.volume == pytest.approx(volume, rel=error), name
        assert faults.ledge_area(one) < 0.005 * one.area, name
        assert not np.any(one.extensions), name
        assert faults.residual(one, stacks[name]) < 1e-8, name


def test_walls_meet_on_one_curve_with_one_tangent_plane(fitted):
    lower = [contour for contour in sliced(upright_ring, 0.3) if contour[0, 2] < 0]
    trunk, *branches = fitted({"a": lower}, *ROUND)["a"].surfaces
    below, normals_below = rim(trunk, 1, np.linspace(0, 1, 40000))
    assert len(branches) == 2
    for branch in branches:
        above, normals = rim(branch, 0, np.linspace(0, 1, 300))
        away = abs(above[:, 0]) > 8
        distances, nearest = KDTree(below).query(above[away])
        assert distances.max() < 0.005
        assert (normals[away] * normals_below[nearest]).sum(axis=1).min() > np.cos(np.radians(2))


def test_several_events_in_one_gap(fitted):
    """A ring and a disc inside it become three discs, one of them with a hole."""
    below = [circle(z, radius) for z in (0, 3) for radius in (20, 12, 5)]
    shapes = (9, -16), (3, -16), (5, 3), (6, 17)
    above = [circle(z, radius, x) for z in (6, 9) for radius, x in shapes]
    blend = fitted({"a": below + above})["a"]
    step = fitted({"a": below + above}, "--branches", "step")["a"]
    assert blend.status == step.status == 0
    assert faults.ledge_area(blend) < 0.03 * faults.ledge_area(step)
    assert max(faults.invalid_area(blend, z) for z in np.linspace(3.01, 5.99, 30)) < 0.01


def test_straight_walls_end_flat(fitted):
    heights = np.arange(0, 13, GAP)
    stacks = {
        "cylinder": cylinder(10, heights),
        "thin": cylinder(2, heights),
        "pipe": cylinder(10, heights) + cylinder(6, heights),
        "frustum": [circle(z, 10 - z / 2) for z in heights],
        "lone": [circle(0, 5)],
    }
    slabs = fitted(stacks, "--caps", "slab")
    for name, one in fitted(stacks, "--caps", "round").items():
        assert one.volume == slabs[name].volume, name


def test_a_cone_closes_on_its_apex(fitted):
    one = fitted({"a": [circle(z, 14 - z) for z in np.arange(0, 13, GAP)]}, *ROUND)["a"]
    assert one.surfaces[0]([1, 0.3]) == pytest.approx([0, 0, 14], abs=0.01)
    assert one.volume == pytest.approx(PI * 14**2 * (14 / 3 + GAP / 2), rel=0.001)


def test_an_end_that_tells_nothing_keeps_its_volume_and_its_wall(fitted):
    one = fitted({"a": cylinder(16, np.arange(0, 22, GAP)) + cylinder(5, [9, 12])})["a"]
    assert one.volume == pytest.approx(PI * (256 * 21 - 25 * 6), rel=0.0005)
    assert faults.ledge_area(one) < 0.01
    assert abs(one.surfaces[1].c[..., :2]).max() < 5.02


def test_a_drawn_pocket_keeps_its_flat_floor(fitted):
    corners = np.array([[-5, -5], [5, -5], [5, 5], [-5, 5]])
    pocket = [polygon(corners, z, 2) for z in (9, 12)]
    one = fitted({"a": cylinder(16, np.arange(0, 13, GAP)) + pocket})["a"]
    assert faults.ledge_area(one) == pytest.approx(100, rel=0.01)


def test_a_tip_stops_short_of_what_lies_above_it(fitted):
    """The island's slices put its end inside a wall that leans over it."""
    heights = np.arange(0, 13, GAP)
    island = [circle(z, 2 * np.sqrt(8.9 - z), 12) for z in heights[:3]]
    wall = [circle(z, 5) for z in heights[:3]] + [circle(z, 16) for z in heights[3:]]
    for branches in ("blend", "step"):
        one = fitted({"a": island + wall}, "--branches", branches)["a"]
        assert one.status == 0
        assert max(faults.invalid_area(one, z) for z in np.linspace(6.01, 8.99, 30)) < 0.01


def test_round_ends_do_not_depend_on_the_placing(fitted):
    contours = sliced(upright_ring, 0.6)
    turn = Rotation.from_rotvec([0.3, -1.1, 2]).as_matrix()
    stacks = {"plain": contours, "turned": [c[::-1] @ turn * 1000 + 5e4 for c in contours[::-1]]}
    result = fitted(stacks, "--caps", "round")
    assert result["turned"].volume == pytest.approx(1e9 * result["plain"].volume, rel=2e-4)


def test_a_bent_tube_closes_along_its_bend(fitted):
    """A spindle round a quarter circle, whose squared radius is a parabola."""
    angles = np.linspace(0.06, PI / 2 - 0.06, 14)
    radii = 6 * np.sqrt(1 - (4 * angles / PI - 1) ** 2)
    contours = [
        circle(0, radius, 30)[:, [0, 1, 0]] * [np.cos(angle), 1, np.sin(angle)]
        for angle, radius in zip(angles, radii, strict=True)
    ]
    one = fitted({"a": contours}, *ROUND)["a"]
    assert one.status == 0
    assert one.volume == pytest.approx(2 / 3 * PI * 36 * 15 * PI, rel=0.003)
    assert not np.any(one.extensions)


def test_dense_contours_blend_too(fitted):
    trunk = [circle(z, 20, count=12000) for z in (0, 3)]
    branches = [circle(z, 7, x, count=12000) for z in (6, 9) for x in (-10, 10)]
    one = fitted({"a": trunk + branches})["a"]
    assert one.status == 0
    assert not np.any(one.extensions)
