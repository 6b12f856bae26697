"""The paper's parameters, knots and least energy, against a plain reading of it."""

import numpy as np
import pytest
from faults import places, section
from outlines import blob, lift
from scipy.integrate import quad_vec
from scipy.interpolate import BSpline, make_interp_spline

PLAIN = ("--align", "none", "--tolerance", "off", "--creases", "off")


def given_in_order(seed):
    contours = blob(np.random.default_rng(seed), spread=3)
    return [c[np.argsort(np.arctan2(c[:, 1], c[:, 0]))] for c in contours]


def parameters(contour, degree, exponent=1):
    """Eq. 14, shifted by Eq. 15 for even degrees."""
    steps = np.linalg.norm(np.diff(contour, axis=0, append=contour[:1]), axis=1) ** exponent
    return (np.cumsum(steps) - steps + (degree % 2 == 0) * steps[-1] / 2) / steps.sum()


def windows(t, degree, per):
    """(low, anchor, high) of Eq. 16 and 17, but for the first, which holds the knot 0."""
    middles = (t + np.r_[t[1:], t[0] + 1]) / 2
    anchors, bounds = (t[1:], middles) if degree % 2 else (middles[:-1], t)
    low, high = anchors + per * (bounds[:-1] - anchors), anchors + per * (bounds[1:] - anchors)
    return list(zip(low, anchors, high, strict=True))


def common_knots(rows, method, degree, per):
    longest = np.mean([t for t in rows if len(t) == max(map(len, rows))], axis=0)
    offered = {0.0, *(anchor for _, anchor, _ in windows(longest, degree, per))}
    taken = {0.0}
    for t in rows:
        for low, anchor, high in windows(t, degree, per):
            nearest = min(offered, key=lambda knot, anchor=anchor: abs(knot - anchor))
            usable = {"park": offered, "piegl": [nearest], "traditional": []}[method]
            taken.add(next((knot for knot in usable if low < knot < high), anchor))
        offered |= taken
    return sorted(offered if method == "park" else taken)


def domain_knots(surface):
    return surface.t[1][surface.k[1] : -surface.k[1] - 1]


@pytest.mark.parametrize("exponent", [0, 0.5, 1])
@pytest.mark.parametrize("degree", [3, 4])
def test_parameters(fitted, degree, exponent):
    contours = given_in_order(1)
    one = fitted({"a": contours}, *PLAIN, "--degree-v", degree, "--exponent", exponent)["a"]
    for contour, uv in zip(contours, places(one, contours), strict=True):
        assert uv[:, 1] == pytest.approx(parameters(contour, degree, exponent), abs=1e-14)


@pytest.mark.parametrize("per", [0.3, 0.75])
@pytest.mark.parametrize("degree", [2, 3, 4])
@pytest.mark.parametrize("method", ["park", "piegl", "traditional"])
def test_common_knots(fitted, method, degree, per):
    contours = given_in_order(2)
    options = ("--method", method, "--degree-v", degree, "--per", per)
    surface = fitted({"a": contours}, *PLAIN, *options)["a"].surfaces[0]
    expected = common_knots([parameters(c, degree) for c in contours], method, degree, per)
    assert list(domain_knots(surface)) == pytest.approx(expected, abs=1e-14)


def test_each_method_needs_fewer_knots_than_the_one_before(fitted):
    stacks = {"a": blob(np.random.default_rng(3), slices=20)}
    sizes = [
        fitted(stacks, "--tolerance", "off", "--method", method)["a"].net_size
        for method in ("traditional", "park", "minimal")
    ]
    assert sizes[0] > 4 * sizes[1] and sizes[1] > 1.1 * sizes[2]


@pytest.mark.parametrize(("alpha", "beta"), [(1, 0.2), (1, 0), (0, 1), (5000, 0.5)])
def test_rows_have_the_least_energy(fitted, alpha, beta):
    contours = given_in_order(4)
    one = fitted({"a": contours}, *PLAIN, "--method", "park", "--alpha", alpha, "--beta", beta)["a"]
    knots, count = one.surfaces[0].t[1], len(domain_knots(one.surfaces[0]))
    basis = BSpline(knots, np.eye(count)[np.arange(count + 3) % count], 3)

    def density(v):
        return alpha * np.outer(basis(v, 1), basis(v, 1)) + beta * np.outer(
            basis(v, 2), basis(v, 2)
        )

    stiffness = quad_vec(density, 0, 1, points=knots[4:-4], quadrature="gk15")[0]
    for contour, uv in zip(contours, places(one, contours), strict=True):
        free = np.linalg.svd(basis(uv[:, 1]))[2][len(contour) :]
        force = stiffness @ section(one.surfaces[0], uv[0, 0]).c[:count, :2]
        assert np.abs(free @ force).max() < 1e-7 * np.abs(force).max()


def test_the_traditional_loft_has_scipys_curves(fitted):
    contours, v = given_in_order(5), np.linspace(0, 1, 200)
    one = fitted({"a": contours}, *PLAIN, "--method", "traditional")["a"]
    for contour, uv in zip(contours, places(one, contours), strict=True):
        closed = make_interp_spline([*uv[:, 1], 1], [*contour, contour[0]], bc_type="periodic")
        assert np.abs(section(one.surfaces[0], uv[0, 0])(v) - closed(v)).max() < 1e-9


def test_the_open_loft_has_averaging_knots(fitted):
    x, v = np.sort(np.random.default_rng(6).uniform(0, 9, (4, 12))), np.linspace(0, 1, 200)
    contours = [lift(x[z], np.sin(x[z] / 3), z) for z in range(4)]
    one = fitted({"a": contours}, *PLAIN, "--open", "--method", "traditional")["a"]
    for contour, uv in zip(contours, places(one, contours), strict=True):
        knots = np.r_[[0] * 4, np.convolve(uv[1:-1, 1], np.ones(3) / 3, "valid"), [1] * 4]
        curve = make_interp_spline(uv[:, 1], contour, t=knots)
        assert np.abs(section(one.surfaces[0], uv[0, 0])(v) - curve(v)).max() < 1e-9
