"""The surfaces of a stack against each other, judged by closed forms and by Shapely."""

import re

import h5py
import numpy as np
import pytest
import shapely
from layouts import load_fitted, load_stacks, save_stacks
from outlines import circle, polygon
from scipy.spatial.transform import Rotation

TOLERANCE = 0.2
HEIGHTS = (-60, -20, 20, 60)
WARNING = re.compile(
    r"the (\w+) of contour (\d+) (overlaps|breaks out of) the (\w+) of contour (\d+)"
    r"(?:, which outlines both,)? near \(([^,()]+), ([^,()]+), ([^,()]+)\)"
)


def warnings(one):
    """[(the words, the two contours, the place)]"""
    return [
        (" ".join(m.group(1, 3, 4)), {int(m[2]), int(m[5])}, np.array(m.groups()[5:], float))
        for m in WARNING.finditer(one.message)
    ]


def cut(surface, extensions, z):
    """The region that a surface of a stack along z encloses at that height."""
    u = np.linspace(0, 1, 400)
    heights = surface(np.column_stack([u, 0 * u]))[:, 2]
    if (heights[0] + extensions[0][2] - z) * (heights[-1] + extensions[1][2] - z) >= 0:
        return None
    v = np.linspace(0, 1, max(200, 4 * surface.c.shape[1]), endpoint=False)
    way = np.sign(heights[-1] - heights[0])
    points = surface(np.column_stack([np.full_like(v, np.interp(way * z, way * heights, u)), v]))
    return shapely.Polygon(points[:, :2]).buffer(0)


def depth_at(one, z):
    """How far a wrongly counted piece at that height reaches from the walls nearest to it."""
    cuts = zip(map(cut, one.surfaces, one.extensions, [z] * len(one.signs)), one.signs, strict=True)
    cuts = [(region, sign) for region, sign in cuts if region]
    if len(cuts) < 2:
        return 0
    walls = [region.boundary for region, _ in cuts]
    deepest = 0
    for piece in shapely.polygonize(shapely.get_parts(shapely.union_all(walls))).geoms:
        inside = piece.representative_point()
        if sum(sign for region, sign in cuts if region.contains(inside)) not in (0, 1):
            corners = shapely.points(piece.exterior.coords)
            apart = shapely.distance(walls, piece)
            bounding = np.array(walls)[apart <= np.sort(apart)[1] + 1e-9]
            deepest = max(deepest, *(shapely.distance(corners, wall).max() for wall in bounding))
    return deepest


def waist(depth):
    """The wall is the parabola r = 10 - depth + z^2 / 400, and the hole reaches r = 10."""
    solid = [circle(z, 10 - depth + z * z / 400) for z in HEIGHTS]
    return solid + [circle(z, 3, 7) for z in HEIGHTS]


def bulge(depth):
    """The parabola r = 12 + depth - z^2 / 400, beside a column that starts at x = 12."""
    solid = [circle(z, 12 + depth - z * z / 400) for z in HEIGHTS]
    return solid + [circle(z, 4, 16) for z in HEIGHTS]


def bores(depth):
    return bulge(depth) + [circle(z, 24) for z in HEIGHTS]


def bent(contours):
    """About the line y = 100, z = 0, through 137 degrees."""
    turns = (Rotation.from_euler("x", -c[0, 2] / 50) for c in contours)
    return [t.apply(c * [1, 1, 0] - [0, 100, 0]) for t, c in zip(turns, contours, strict=True)]


# name: the contours for a depth, what is said, and the x of the deepest place
CASES = {
    "waist": (waist, "hole breaks out of solid", 10),
    "bulge": (bulge, "solid overlaps solid", 12),
    "bores": (bores, "hole overlaps hole", 12),
}


@pytest.fixture
def fit(stackloft, tmp_path):
    def run(stacks, *options, tolerance=TOLERANCE, parts=None):
        source, result = save_stacks(tmp_path / "in.h5", stacks), tmp_path / "out.h5"
        if parts:
            with h5py.File(source, "a") as file:
                file["contour_parts"] = np.array(parts, np.int32)
        usual = ("--force", "--backend", "cpu", "--solver", "batched", "--tolerance", tolerance)
        stackloft("fit", source, "-o", result, *usual, *options)
        return load_fitted(result)

    return run


@pytest.mark.parametrize("name", CASES)
def test_walls_that_cross_between_slices_are_named_or_mended(fit, name):
    make, words, x = CASES[name]
    turn = Rotation.from_rotvec([0.4, 1, 2])
    stacks = {"deep": make(0.3), "shallow": make(0.12), "thin": make(-0.01)}
    stacks["turned"] = [turn.apply(c) + 1e3 for c in make(0.3)]
    fitted = fit(stacks, "--creases", "off")
    assert depth_at(fitted["deep"], 0) == pytest.approx(0.3, abs=0.03)
    assert [one.status for one in fitted.values()] == [1, 1, 0, 1]
    for key, back in (("deep", np.array), ("turned", lambda at: turn.inv().apply(at - 1e3))):
        [(said, contours, at)] = warnings(fitted[key])
        assert said == words
        assert contours in ({1, 5}, {2, 6})
        assert back(at)[:2] == pytest.approx([x, 0], abs=1.5)
        assert abs(back(at)[2]) < 11
    mended = fit(stacks)
    assert [one.status for one in mended.values()] == [0] * 4
    assert max(depth_at(mended["deep"], z) for z in range(-19, 20, 2)) == 0


def test_concentric_walls_that_pass_through_each_other_are_found(fit):
    """They cross at one height only."""
    contours = [circle(z, 9.5 + z * z / 400) for z in HEIGHTS] + [circle(z, 10) for z in HEIGHTS]
    [(said, _, _), *_] = warnings(fit({"a": contours}, "--creases", "off")["a"])
    assert said == "hole breaks out of solid"
    mended = fit({"a": contours})["a"]
    assert (mended.status, depth_at(mended, 0.1)) == (0, 0)


def test_a_bent_pipe_is_checked(fit):
    def pipe(depth):
        heights = np.arange(-70, 71, 20)
        solid = [circle(z, 10 - depth + z * z / 150 if abs(z) < 40 else 16) for z in heights]
        return bent(solid + [circle(z, 3, 7) for z in heights])

    fitted = fit({"deep": pipe(0.55), "thin": pipe(-0.6)}, "--creases", "off")
    [(said, _, at)] = warnings(fitted["deep"])
    assert said == "hole breaks out of solid"
    assert at == pytest.approx([10, -100, 0], abs=20)
    assert (fitted["thin"].status, len(fitted["thin"].signs)) == (0, 2)


@pytest.mark.parametrize(("rise", "status"), [(6.0, 0), (5.9, 0), (5.0, 1)])
def test_drawn_out_ends_may_meet_but_not_overlap(fit, rise, status):
    """Each part is drawn out by 1, so their caps meet when the second starts at 6."""
    contours = [circle(z, 5) for z in (0, 2, 4)] + [circle(rise + z, 3) for z in (0, 2, 4)]
    one = fit({"two": contours}, "--caps", "slab", parts=[0, 0, 0, 1, 1, 1])["two"]
    assert one.status == status, one.message
    assert len(one.signs) == 2
    assert [(said, pair) for said, pair, _ in warnings(one)] == status * [
        ("solid overlaps solid", {2, 3})
    ]


def test_parts_that_coincide_overlap(fit):
    contours = [circle(z, radius) for radius in (5, 5.01) for z in (0, 4)]
    [(said, _, _)] = warnings(fit({"twice": contours}, parts=[0, 0, 1, 1])["twice"])
    assert said == "solid overlaps solid"


@pytest.mark.parametrize("caps", ["flat", "slab"])
def test_branches_flush_holes_and_thin_walls_are_fine(fit, caps):
    trunk = [circle(z, radius) for z in (0, 3, 6) for radius in (16, 3)]
    limbs = [circle(z, r, x) for z in (9, 12) for x in (-8, 8) for r in (6, 2)]
    cone = [circle(z, 10 + z * z / 9 - wall) for z in range(0, 13, 3) for wall in (0, 0.03)]
    warped = [c + np.outer(c[:, 0] * c[:, 1], [0, 0, 0.004]) for c in trunk + limbs]
    stacks = {"branch": trunk + limbs, "cone": cone, "warped": warped}
    for name, one in fit(stacks, "--caps", caps, tolerance=0.02).items():
        assert len(one.signs) > 1, name
        assert one.status == 0, f"{name}: {one.message}"


@pytest.mark.parametrize(("branches", "height"), [("step", 0.7), ("blend", 0.75)])
def test_an_island_stops_short_of_a_tube_that_spreads_over_it(fit, branches, height):
    """The cone reaches x = 10 a quarter of the way up."""
    stacks = {"overhang": [circle(0, 8), circle(4, 16), circle(0, 1, 11)]}
    one = fit(stacks, "--branches", branches)["overhang"]
    assert (one.status, len(one.signs)) == (0, 2), one.message
    cone, island = one.surfaces
    assert len(cone.c) == 2
    assert island.c[..., 2].max() == pytest.approx(height, abs=0.02)


def test_one_bad_hole_is_found_among_hundreds(fit):
    def square(z, x, y, half):
        return polygon(half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) + (x, y), z, 1)

    grid = np.linspace(-4, 4, 16)
    holes = [square(z, x, y, 0.05) for z in HEIGHTS for x in grid - 1 for y in grid]
    one = fit({"sieve": waist(0.3) + holes}, "--creases", "off")["sieve"]
    assert len(one.signs) == 258
    assert [pair for _, pair, _ in warnings(one)] in ([{1, 5}], [{2, 6}])


def test_real_organs_are_warned_of_where_shapely_finds_a_fault(fit, real_data):
    stacks = load_stacks(real_data / "organs.h5")
    names = ("breast/Lt Lung", "pancreas/LUNG_R", "pancreas/Bowel_sm_planCT")
    fitted = fit({name: stacks[name] for name in names}, "--caps", "slab", tolerance=0.5)
    for name, one in fitted.items():
        for _, _, at in warnings(one):
            assert max(depth_at(one, at[2] + step) for step in (-0.01, 0.01)) > 0.45, name
        if not warnings(one):
            slices = np.unique([contour[0, 2] for contour in stacks[name]])
            middles = (slices[1:] + slices[:-1]) / 2
            assert max(depth_at(one, z + step) for z in middles for step in (-0.02, 0.02)) < 0.6
