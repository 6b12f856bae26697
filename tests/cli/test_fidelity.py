"""The surface stays near the drawing: no stray, twist, fold, overshoot or silent crossing."""

import json

import faults
import numpy as np
import pytest
from outlines import aerofoil, blob, ellipse, lift, planned, polygon, stepped


def radii(surface):
    u, v = np.meshgrid(np.linspace(0, 1, 1500), np.linspace(0, 1, 9))
    return np.linalg.norm(surface(np.dstack([u, v]))[..., :2], axis=2)


@pytest.mark.parametrize("degree", [2, 3, 6])
@pytest.mark.parametrize("method", ["minimal", "park", "piegl"])
@pytest.mark.parametrize("tolerance", [0.5, 0.02])
def test_rows_keep_within_the_tolerance(fitted, tolerance, method, degree):
    contours = [planned(3 * z, 60 + 7 * z) for z in range(5)]
    options = ("--tolerance", tolerance, "--method", method, "--degree-v", degree)
    one = fitted({"a": contours}, *options)["a"]
    faults.assert_exact(one, contours)
    assert one.status == 0, one.message
    assert faults.stray(one, contours) <= min(tolerance, 1.01 * one.stray)


@pytest.mark.parametrize("exponent", [0, 0.5, 1])
@pytest.mark.parametrize("tolerance", [0.1, "off"])
def test_running_past_the_tip_of_a_sliver_counts_as_stray(fitted, tolerance, exponent):
    contours = [lift([0, 9, 20, 20.3, 0.1], [0, 0, 0, 0.02, 0.05], z) for z in (0, 3)]
    one = fitted({"a": contours}, "--tolerance", tolerance, "--exponent", exponent)["a"]
    assert faults.stray(one, contours) <= 1.02 * one.stray
    assert tolerance == "off" or one.stray <= tolerance


def test_without_a_tolerance_the_stray_is_only_measured(fitted):
    contours = [planned(3 * z) for z in range(3)]
    one = fitted({"a": contours}, "--tolerance", "off")["a"]
    assert one.stray > 3
    assert one.stray == pytest.approx(faults.stray(one, contours), rel=0.02)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_auto_tolerance_tames_long_edges_and_leaves_a_coarse_circle(fitted, scale):
    stacks = {
        "circle": [ellipse(z, count=8) * scale for z in (0, 3, 6)],
        "planned": [planned(z) * scale for z in (0, 3, 6)],
    }
    result = fitted(stacks)
    assert result["circle"].surfaces[0].c.shape[1] == 8 + 3
    assert radii(result["circle"].surfaces[0]) / scale == pytest.approx(20, rel=0.002)
    assert result["planned"].stray / scale < 0.25


def test_only_rows_that_changed_are_solved_again(fitted, tmp_path):
    contours = blob(np.random.default_rng(1), slices=40, spread=30)
    fitted({"a": contours}, "--tolerance", 0.1, "--timings", tmp_path / "timings.json")
    assert 40 < json.loads((tmp_path / "timings.json").read_text())["rows_solved"] < 80


@pytest.mark.parametrize("count", [8, 12, 40])
def test_close_slices_at_any_phase_do_not_twist(fitted, count):
    random = np.random.default_rng(count)
    contours = [ellipse(z / 10, count=count, phase=random.uniform(0, count)) for z in range(12)]
    one = fitted({"a": contours})["a"]
    seam = one.surfaces[0]([(u, 0) for u in np.linspace(0, 1, 50)])
    assert np.ptp(seam[:, :2], axis=0).max() < 0.02 * np.linalg.norm(
        contours[0][1] - contours[0][0]
    )
    assert one.volume == pytest.approx(np.pi * 400 * 1.1, rel=0.002)


@pytest.mark.parametrize("degree", [2, 3, 5])
@pytest.mark.parametrize("wide", [12, 20, 60])
def test_a_step_neither_overshoots_nor_folds(fitted, wide, degree):
    stacks = {"a": [ellipse(3 * z, 10 if z < 7 else wide) for z in range(14)]}
    one = fitted(stacks, "--degree-u", degree)["a"]
    assert one.status == 0, one.message
    assert radii(one.surfaces[0]).min() > 9.95
    assert radii(one.surfaces[0]).max() < wide + 0.05
    assert faults.fold(one.surfaces[0]) < 1e-12
    assert len(one.surfaces[0].c) <= 14 + 2 * (degree - 1)


def test_without_creases_a_fold_is_reported(fitted):
    stacks = {"a": [ellipse(z, 10 if z < 7 else 60) for z in range(14)]}
    one = fitted(stacks, "--creases", "off")["a"]
    assert faults.fold(one.surfaces[0]) > 1
    assert one.status == 1 and "runs backwards" in one.message and "contours 6 and 7" in one.message


@pytest.mark.parametrize("seed", range(4))
def test_wild_radii_and_spacing_never_fold(fitted, seed):
    random = np.random.default_rng(seed)
    heights = np.cumsum(10 ** random.uniform(-0.3, 1, 30))
    one = fitted({"a": [ellipse(z, random.uniform(3, 40)) for z in heights]})["a"]
    assert one.status == 0, one.message
    assert faults.fold(one.surfaces[0]) < 1e-12


def test_a_smooth_shape_gets_no_crease(fitted):
    stacks = {"a": [ellipse(z, np.sqrt(150 - z * z)) for z in np.arange(-10.5, 11, 3)]}
    surface = fitted(stacks)["a"].surfaces[0]
    assert len(np.unique(surface.t[0])) == len(surface.t[0]) - 6 == 6
    assert radii(surface).max() == pytest.approx(np.sqrt(150), abs=0.005)


def hook(z, length):
    """A thin L whose short arm has the given length."""
    return polygon([(0, 0), (60, 0), (60, 2), (2, 2), (2, length), (0, length)], z, 0.5)


@pytest.mark.parametrize("method", ["minimal", "park"])
def test_thin_shapes_and_cusps_do_not_cross(fitted, method):
    stacks = {
        "hook": [hook(3 * z, length) for z, length in enumerate([4, 40, 10, 55])],
        "blade": [aerofoil(40 * z, 100 - 9 * z, 0.2 - 0.02 * z, 80 + 13 * z) for z in range(7)],
    }
    for name, one in fitted(stacks, "--method", method, "--tolerance", 0.2).items():
        faults.assert_exact(one, stacks[name])
        assert (one.status, faults.crossings(one)) == (0, 0), one.message


def test_a_crossing_that_remains_is_a_warning_with_its_place(fitted):
    upright = hook(0, 50)
    stacks = {
        "shifted": [upright, np.roll(hook(3, 50), len(upright) // 3, axis=0)],
        "mirrored": [ellipse(0), ellipse(3, 30)[::-1]],
    }
    result = fitted(stacks, "--align", "none")
    assert faults.crossings(result["shifted"]) == 1
    assert [one.status for one in result.values()] == [1, 1]
    assert "crosses itself between contours 0 and 1, near (" in result["shifted"].message
    assert "turns inside out between contours 0 and 1" in result["mirrored"].message


def test_planes_that_cut_each_other_are_reported_as_a_fold(fitted):
    def tilted(z, slope):
        contour = ellipse(z)
        return contour + lift(0, 0, 1) * slope * contour[:, :1]

    one = fitted({"a": [tilted(0, 0), tilted(10, 0), tilted(12, 0.3), tilted(30, 0.3)]})["a"]
    assert one.status == 1 and "runs backwards" in one.message


@pytest.mark.parametrize("degree", [2, 3, 5])
def test_approximation_is_within_its_tolerance_and_far_smaller(fitted, degree):
    contours = [stepped(3 * z, 60 + 3 * np.sin(z / 2)) for z in range(10)]
    exact = fitted({"a": contours}, "--degree-v", degree)["a"]
    one = fitted({"a": contours}, "--degree-v", degree, "--approximate", 1)["a"]
    assert one.status == 0, one.message
    assert 0.3 < faults.residual(one, contours) <= one.residual + 1e-12 <= 1
    assert faults.seam(one.surfaces[0]) < 1e-9
    assert one.net_size < exact.net_size / 8
    assert one.volume == pytest.approx(exact.volume, rel=0.003)


@pytest.mark.parametrize("options", [(), ("--open",), ("--method", "piegl")])
@pytest.mark.parametrize("tolerance", [1e-7, 0.01, 50])
def test_any_tolerance_of_approximation_is_met(fitted, tolerance, options):
    contours = [planned(3 * z, 60 + z) for z in range(5)]
    one = fitted({"a": contours}, "--approximate", tolerance, *options)["a"]
    assert one.status == 0, one.message
    assert faults.residual(one, contours) <= tolerance
