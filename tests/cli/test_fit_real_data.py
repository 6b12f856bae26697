"""The fit of real contours."""

import faults
import numpy as np
import pytest
import shapely
from layouts import load_stacks


@pytest.fixture(scope="module")
def tubes(real_data):
    return load_stacks(real_data / "tubes.h5")


@pytest.mark.parametrize("degree", range(2, 7))
@pytest.mark.parametrize("method", ["minimal", "park", "piegl", "traditional"])
def test_exact_and_the_same_on_both_backends(fitted, tubes, method, degree):
    if method == "traditional":
        tubes = {name: stack for name, stack in tubes.items() if sum(map(len, stack)) < 6000}
    options = ("--method", method, "--degree-v", degree)
    device = fitted(tubes, *options, "--backend", "opencl")
    for name, one in fitted(tubes, *options).items():
        faults.assert_exact(one, tubes[name])
        assert np.array_equal(one.surfaces[0].c, device[name].surfaces[0].c)


def test_minimal_is_smaller_than_park(fitted, tubes):
    park = fitted(tubes, "--tolerance", "off", "--method", "park")
    minimal = fitted(tubes, "--tolerance", "off")
    assert np.median([minimal[name].net_size / park[name].net_size for name in tubes]) <= 0.83


def test_half_a_millimetre_with_no_fold_or_crossing(fitted, tubes):
    medical = {name: stack for name, stack in tubes.items() if not name.startswith("blade")}
    for name, one in fitted(medical, "--tolerance", 0.5).items():
        first = medical[name][0]
        normal = np.linalg.svd(first - first.mean(axis=0), full_matrices=False)[2][2]
        assert (one.status, faults.crossings(one)) == (0, 0), one.message
        assert faults.stray(one, medical[name]) <= 0.5
        assert faults.fold(one.surfaces[0], normal) < 1e-9


def test_approximation(fitted, tubes):
    exact, near = fitted(tubes), fitted(tubes, "--approximate", 0.5)
    assert max(faults.residual(near[name], tubes[name]) for name in tubes) <= 0.5
    assert np.median([near[name].net_size / exact[name].net_size for name in tubes]) < 0.35


def test_no_row_of_a_lung_keeps_a_loop_smaller_than_a_span(fitted, real_data):
    contours = load_stacks(real_data / "organs.h5")["pancreas/LUNG_L"]
    one = fitted({"lung": contours})["lung"]
    for s, surface in enumerate(one.surfaces):
        knots = surface.t[1][3:-3]
        v = np.linspace(knots[:-1], knots[1:], 12, endpoint=False).T.ravel()
        for u in np.unique(one.uv[one.on == s, 0]):
            assert shapely.LinearRing(faults.section(surface, u)(v)[:, :2]).is_simple
