"""Designed shapes come out as drawn: wings, corners, shoulders, bends and loops."""

import os
from itertools import pairwise

import faults
import numpy as np
import pytest
import shapely
from outlines import circle, ellipse, lift, polygon

SEEDS = range(20 if os.environ.get("STACKLOFT_SOAK") else 2)
SQUARE = np.array([(-10, -10), (10, -10), (10, 10), (-10, 10)])


def turned(points, degrees):
    angle = np.radians(degrees)
    return points @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def shoelace(ring):
    x, y = ring[:, 0], ring[:, 1]
    return abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def ruled_volume(contours):
    """Of straight lines between like points, by Simpson's rule, which is exact for them."""
    return sum(
        (b[0, 2] - a[0, 2]) * (shoelace(a) + 4 * shoelace((a + b) / 2) + shoelace(b)) / 6
        for a, b in pairwise(contours)
    )


def from_any_start(contours, random):
    return [
        np.roll(c, random.integers(len(c)), axis=0)[:: random.choice([-1, 1])] for c in contours
    ]


def assert_between_neighbours(one, contours):
    areas = [shoelace(contour) for contour in contours]
    heights = [contour[0, 2] for contour in contours]
    for k in range(len(contours) - 1):
        for z in np.linspace(heights[k], heights[k + 1], 6)[1:-1]:
            region = faults.region_at(one.surfaces[0], one.extensions[0], z)
            assert region.is_valid
            assert 0.8 * min(areas[k : k + 2]) < region.area < 1.2 * max(areas[k : k + 2])


def wing(random):
    count = random.integers(20, 60)
    x = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    blunt = random.choice([0, 0.003])
    half = 0.6 * np.sqrt(x) * (1 - x) * (1 - 0.3 * x)
    contours, chord, sweep = [], 1000.0, random.uniform(0, 0.8)
    for z in np.cumsum(10 ** random.uniform(1.8, 3.4, random.integers(2, 8))):
        thick = random.uniform(0.24, 0.27) * half + blunt * x
        camber = 0.08 * x * (1 - x)
        upper, lower = np.c_[x, camber + thick][::-1], np.c_[x, camber - thick][1:]
        section = np.r_[upper, lower if blunt else lower[:-1]]
        contours.append(lift(*(turned(chord * section, z / 1500) + z * np.r_[sweep, 0.1]).T, z))
        chord *= random.uniform(0.75, 1)
    return contours


def stepped_tube(random):
    radii = np.repeat(random.uniform(5, 30, random.integers(2, 5)), 2)
    gaps = np.tile([1, 40], len(radii) // 2) * random.uniform(0.2, 2, len(radii))
    return [circle(z, r, count=48) for z, r in zip(np.cumsum(gaps), radii, strict=True)]


def prism(random):
    sides = random.integers(3, 6)
    angles = 2 * np.pi * (np.arange(sides) + random.uniform(-0.2, 0.2, sides)) / sides
    corners = 20 * np.c_[np.cos(angles), random.uniform(0.5, 1) * np.sin(angles)]
    ring = polygon(corners, 0, random.choice([2, 7, 100]))[:, :2]
    heights = np.cumsum(random.uniform(5, 40, random.integers(2, 7)))
    return [lift(*(ring * (1 - z / 400)).T, z) for z in heights]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("degree", [2, 3, 5])
@pytest.mark.parametrize(("make", "near"), [(wing, 0.08), (stepped_tube, 0.03), (prism, 0.002)])
def test_random_shapes_stay_between_their_sections(fitted, make, near, degree, seed):
    random = np.random.default_rng([seed, degree])
    drawn = {str(k): make(random) for k in range(12)}
    stacks = {name: from_any_start(contours, random) for name, contours in drawn.items()}
    for name, one in fitted(stacks, "--degree-u", degree).items():
        assert (one.status, len(one.surfaces)) == (0, 1), f"{name}: {one.message}"
        assert faults.residual(one, stacks[name]) <= 1e-9 * faults.diagonal(stacks[name])
        assert one.volume == pytest.approx(ruled_volume(drawn[name]), rel=near), name
        assert_between_neighbours(one, drawn[name])


def test_the_flag_overrides_which_turns_are_corners(fitted):
    stacks = {
        "square": [lift(*SQUARE.T, z) for z in (0, 10)],
        "hexagon": [ellipse(z, 10, count=6) for z in (0, 10)],
    }

    def areas(*options):
        return [one.volume / 10 for one in fitted(stacks, *options).values()]

    disc, hexagon = 100 * np.pi, 150 * np.sqrt(3)
    assert areas() == [pytest.approx(400), pytest.approx(disc, rel=0.01)]
    assert areas("--corners", 50) == pytest.approx([400, hexagon])
    assert areas("--corners", "off", "--tolerance", 100)[0] > 550
    assert areas("--tolerance", "off")[0] > 550


@pytest.mark.parametrize("twist", [0, 10, 30, 44])
def test_like_corners_join_on_a_twisted_bar(fitted, twist):
    contours = [polygon(turned(SQUARE, k * twist), 30 * k, 3 + k) for k in range(4)]
    one = fitted({"bar": contours})["bar"]
    assert one.status == 0, one.message
    corners = [
        np.sort(uv[np.hypot(*contour[:, :2].T) > 14.1, 1] % 1)
        for contour, uv in zip(contours, faults.places(one, contours), strict=True)
    ]
    assert np.ptp(corners, axis=0) == pytest.approx(np.zeros(4), abs=1e-12)


@pytest.mark.parametrize("twist", [45, 70, 89])
def test_a_turned_beam_keeps_its_shape(fitted, twist):
    tee = np.array([(-15, 8), (-15, 4), (-2, 4), (-2, -14), (2, -14), (2, 4), (15, 4), (15, 8)])
    contours = [lift(*turned(tee, k * twist).T, 50 * k) for k in range(2)]
    one = fitted({"tee": contours})["tee"]
    assert one.status == 0, one.message
    assert one.volume == pytest.approx(ruled_volume(contours), rel=1e-4)


def test_a_duct_from_wide_to_tall_does_not_twist(fitted):
    stacks = {
        "oblong": [lift(*(SQUARE * [3, 1]).T, 0), lift(*(SQUARE * [1, 3]).T, 50)],
        "oval": [ellipse(0, 30, 10), ellipse(50, 10, 30)],
    }
    for name, one in fitted(stacks).items():
        assert one.status == 0, one.message
        assert 50 * shoelace(stacks[name][0]) < one.volume < 1.001 * ruled_volume(stacks[name]), (
            name
        )


def swept(path, radius, along):
    """Circles square to a path, at these of its parameters."""
    angles = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    contours = []
    for t in along:
        tangent = path(t + 1e-6) - path(t - 1e-6)
        side = np.cross(tangent, [0, 0, 1])
        axes = [a / np.linalg.norm(a) for a in (side, np.cross(tangent, side))]
        contours.append(path(t) + radius * np.c_[np.cos(angles), np.sin(angles)] @ axes)
    return contours


def helix(rise):
    return lambda t: np.array([30 * np.cos(t), 30 * np.sin(t), rise * t])


def test_smooth_shapes_keep_their_full_smoothness(fitted):
    heights = 100 * np.linspace(0, 1, 12) ** 1.5
    stacks = {
        "bend": swept(helix(0), 6, np.linspace(0, np.pi / 2, 5)),
        "spring": swept(helix(3), 4, np.linspace(0, 4 * np.pi, 25)),
        "nacelle": [circle(z, 10 + 8 * np.sin(np.pi * z / 110)) for z in heights],
    }
    for name, one in fitted(stacks).items():
        assert one.status == 0, one.message
        assert [len(surface.c) for surface in one.surfaces] == [len(stacks[name])], name


@pytest.mark.parametrize("degree", [2, 3, 5])
def test_a_ring_is_smooth_all_the_way_round_and_has_no_caps(fitted, degree):
    contours = swept(helix(0), 6, np.linspace(0, 2 * np.pi, 17))
    one = fitted({"ring": contours}, "--degree-u", degree)["ring"]
    assert one.status == 0, one.message
    assert one.volume == pytest.approx(2 * np.pi**2 * 30 * 36, rel=0.002)
    assert one.area == pytest.approx(4 * np.pi**2 * 30 * 6, rel=0.002)
    v = np.linspace(0, 1, 9)
    ends = [one.surfaces[0](np.c_[0 * v + u, v], nu=(1, 0)) for u in (0, 1)]
    assert ends[0] == pytest.approx(ends[1], abs=0.01 * np.abs(ends[0]).max())


def test_without_creases_a_section_that_swells_is_a_warning(fitted):
    stacks = {"neck": [circle(z, r) for z, r in ((0, 20), (80, 20), (83, 8), (120, 8))]}
    assert fitted(stacks)["neck"].status == 0
    one = fitted(stacks, "--creases", "off")["neck"]
    assert one.status == 1
    assert "swells or shrinks" in one.message


@pytest.mark.parametrize("gap", [1e-3, 1e-5, 1e-8, 1e-10, 1e-12])
@pytest.mark.parametrize("tolerance", ["auto", "off", 0.5])
def test_points_that_nearly_coincide_leave_the_shape_alone(fitted, gap, tolerance):
    random = np.random.default_rng(1)
    contours = []
    for z in range(0, 13, 3):
        ring, at = circle(z, 20), random.choice(60, 3, replace=False)
        ways = random.uniform(0, 2 * np.pi, 3)
        contours.append(
            np.insert(ring, at, ring[at] + gap * lift(np.cos(ways), np.sin(ways), 0), 0)
        )
    one = fitted({"a": contours}, "--tolerance", tolerance)["a"]
    assert one.status == 0, one.message
    assert one.volume == pytest.approx(np.pi * 400 * 12, rel=0.01)
    assert faults.residual(one, contours) <= one.residual + 1e-12 <= 1.1 * gap + 1e-9


def test_the_tips_of_a_twisted_blade_meet(fitted):
    """Both are round, so neither is a corner."""
    contours = [
        lift(*turned(ellipse(0, 50, 3, 90 + 8 * k)[:, :2], 9 * k).T, 150 * k) for k in range(4)
    ]
    one = fitted({"blade": contours})["blade"]
    for z in (75, 225, 375):
        region = faults.region_at(one.surfaces[0], one.extensions[0], z)
        assert shapely.minimum_bounding_radius(region) == pytest.approx(50, abs=0.2)


def test_a_hole_stops_short_of_the_dome_above_it(fitted):
    contours = [circle(z, r) for z, r in ((0, 20), (6, 20), (12, 5))]
    one = fitted({"a": contours + [circle(z, 17) for z in (0, 6)]})["a"]
    assert (one.status, sorted(one.signs)) == (0, [-1, 1]), one.message
    assert max(faults.invalid_area(one, z) for z in np.arange(0.1, 12, 0.2)) < 1e-9
    assert shapely.area(faults.region_at(one.surfaces[1], one.extensions[1], 6.2)) > 0
