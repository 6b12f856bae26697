"""Rough outlines of branching masks give valid solids, small nets and no warning."""

import os
from itertools import pairwise

import faults
import numpy as np
import pytest
import shapely
from outlines import lift
from scipy.ndimage import gaussian_filter

SEEDS = range(20 if os.environ.get("STACKLOFT_SOAK") else 2)
GAP = 3.0
MEDICAL = ("--tolerance", 0.5, "--caps", "slab", "--nesting", "even-odd")


def outlines_of(mask, z):
    """Along the edges of the pixels, through the middle of each."""
    boxes = [shapely.box(i, j, i + 1, j + 1) for i, j in np.argwhere(mask)]
    for part in shapely.get_parts(shapely.union_all(boxes)):
        for ring in (part.exterior, *part.interiors):
            corners = np.array(ring.coords)
            yield lift(*((corners[1:] + corners[:-1]) / 2).T, z)


def masks(seed, roughness, slices=10):
    """A ball with noise on it: lobes and bays, and with more roughness islands and holes."""
    random = np.random.default_rng(seed)
    noise = gaussian_filter(random.normal(size=(slices, 70, 70)), (1, 2.5, 2.5))
    x, y = np.mgrid[-35:35, -35:35]
    return 22 - np.hypot(x, y) + roughness * noise / noise.std() > 0


def stack_of(volume):
    return [ring for k, mask in enumerate(volume) for ring in outlines_of(mask, GAP * k)]


def rough_tube(seed, slices, roughness=4):
    """One contour a slice, whose bays wander."""
    random = np.random.default_rng(seed)
    noise = gaussian_filter(random.normal(size=(slices, 400)), 1.5, mode="wrap")
    contours = []
    for k, radii in enumerate(30 + roughness * noise / noise.std()):
        angles = np.linspace(0, 2 * np.pi, 400, endpoint=False)
        ring = shapely.LinearRing(np.c_[radii * np.cos(angles), radii * np.sin(angles)])
        contours.append(lift(*np.array(ring.simplify(0.1).coords)[:-1].T, GAP * k))
    return contours


def assert_valid(one, slices, seed):
    assert one.status == 0, one.message
    for z in np.random.default_rng(seed).uniform(0, GAP * (slices - 1), 3 * slices):
        assert faults.invalid_area(one, z) < 0.01, z


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("roughness", [2, 6, 14])
def test_masks_give_valid_solids(fitted, roughness, seed):
    volume = masks(seed, roughness)
    contours = stack_of(volume)
    one = fitted({"a": contours}, *MEDICAL)["a"]
    assert_valid(one, len(volume), seed)
    assert faults.residual(one, contours) <= 1e-9 * faults.diagonal(contours)
    assert one.stray <= 0.5
    assert one.volume == pytest.approx(GAP * volume.sum(), rel=0.03)
    assert one.net_size < 5 * sum(map(len, contours))


@pytest.mark.parametrize(
    "options",
    [
        ("--patches", "off"),
        ("--method", "park"),
        ("--method", "piegl", "--degree-v", 2),
        ("--degree-u", 5, "--degree-v", 4),
        ("--degree-u", 1, "--solver", "batched"),
        ("--approximate", 0.5),
    ],
)
def test_they_are_valid_with_other_options(fitted, options):
    volume = masks(7, 8, slices=6)
    assert_valid(fitted({"a": stack_of(volume)}, *MEDICAL, *options)["a"], len(volume), 7)


def test_blends_leave_a_fraction_of_the_steps(fitted):
    stacks = {"a": stack_of(masks(1, 14, slices=5))}
    steps = faults.ledge_area(fitted(stacks, *MEDICAL, "--branches", "step")["a"])
    assert faults.ledge_area(fitted(stacks, *MEDICAL)["a"]) < 0.15 * steps


def test_unrelated_slices_still_give_a_valid_solid(fitted):
    volume = np.concatenate([masks(seed, 14, slices=1) for seed in range(6)])
    assert_valid(fitted({"a": stack_of(volume)}, *MEDICAL)["a"], len(volume), 0)


def test_a_single_tube_is_cut_for_size_only_on_request(fitted):
    stacks = {"a": rough_tube(0, 60)}
    whole = fitted(stacks, *MEDICAL)["a"]
    cut = fitted(stacks, *MEDICAL, "--patches", "on")["a"]
    assert len(whole.surfaces) < len(cut.surfaces)
    assert whole.net_size == fitted(stacks, *MEDICAL, "--patches", "off")["a"].net_size
    assert len(fitted({"a": rough_tube(0, 60, 1.5)}, *MEDICAL)["a"].surfaces) == 1
    assert cut.net_size < 0.9 * whole.net_size
    assert cut.volume == pytest.approx(whole.volume, rel=0.001)
    assert_valid(cut, 60, 0)


def test_patches_share_their_rows_exactly(fitted):
    """A rougher tube may also be cut where a band is mended, and a ledge opens there."""
    one = fitted({"a": rough_tube(0, 100, 1.5)}, *MEDICAL, "--patches", "on")["a"]
    assert len(one.surfaces) > 1
    v = np.linspace(0, 1, 3000)
    for below, above in pairwise(one.surfaces):
        assert faults.section(below, 1)(v) == pytest.approx(faults.section(above, 0)(v), abs=1e-10)


def test_the_net_of_patches_grows_as_the_slices_do(fitted):
    short, long = fitted(
        {"short": rough_tube(1, 20), "long": rough_tube(1, 200)}, *MEDICAL, "--patches", "on"
    ).values()
    assert long.net_size < 12 * short.net_size


def test_approximation_of_a_mask_is_far_smaller(fitted):
    stacks = {"a": stack_of(masks(3, 4))}
    exact = fitted(stacks, *MEDICAL)["a"]
    one = fitted(stacks, *MEDICAL, "--approximate", 0.5)["a"]
    assert faults.residual(one, stacks["a"]) <= 0.5
    assert one.net_size < 0.5 * exact.net_size
