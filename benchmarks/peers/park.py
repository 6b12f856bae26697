"""Park and Wang's closed loft in NumPy and SciPy: cubic, per 1, alpha 1, beta 0.2.

No loop runs over points or knots. All rows of a stack form one block-diagonal sparse system,
ordered beforehand so that SuperLU need not."""

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.interpolate import BSpline, make_interp_spline
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from ..files import Array, Indices, Surface, offsets
from ..polygons import chord_parameters, lengths

DEGREE = 3
ALPHA, BETA = 1.0, 0.2
LOCAL = np.arange(DEGREE + 1)  # the basis functions that are not zero on a span
NODES, WEIGHTS = leggauss(DEGREE)  # exact for the products of first derivatives


def common_knots(parameters: list[Array]) -> Array:
    """The cyclic knots, from each row's parameters with their closing 1."""
    longest = max(map(len, parameters))
    knots = np.mean([t for t in parameters if len(t) == longest], axis=0)
    for t in parameters:
        bounds = (t[:-1] + t[1:]) / 2
        unserved = knots[knots.searchsorted(bounds[:-1], "right")] >= bounds[1:]
        knots = np.sort(np.concatenate([knots, t[1:-1][unserved]]))
    return np.concatenate([knots[-DEGREE - 1 : -1] - 1, knots, knots[1 : DEGREE + 1] + 1])


def basis(knots: Array, at: Array, spans: Indices, derivative: int = 0) -> Array:
    """[points, 4]. Every fourth basis function is summed; only one of a sum is not zero."""
    combs = np.eye(DEGREE + 1)[np.arange(len(knots) - DEGREE - 1) % (DEGREE + 1)]
    values = BSpline.construct_fast(knots, combs, DEGREE)(at, derivative)
    return np.take_along_axis(values, (spans[:, None] + LOCAL) % (DEGREE + 1), axis=1)


def stiffness(knots: Array) -> Array:
    """[n, 7]: the entries K[j, (j + d) mod n] for d from -3 to 3."""
    breaks = knots[DEGREE:-DEGREE]
    halves, spans = np.diff(breaks)[:, None] / 2, np.arange(len(breaks) - 1)
    at = (breaks[:-1, None] + halves * (NODES + 1)).ravel()
    elements = np.zeros((len(spans), DEGREE + 1, DEGREE + 1))
    for derivative, weight in (1, ALPHA), (2, BETA):
        values = basis(knots, at, spans.repeat(DEGREE), derivative).reshape(len(spans), DEGREE, -1)
        elements += weight * (values.transpose(0, 2, 1) * (halves * WEIGHTS)[:, None]) @ values
    band = np.zeros((len(spans), 2 * DEGREE + 1))
    for j in LOCAL:
        band[:, DEGREE - j : 2 * DEGREE + 1 - j] += np.roll(elements[:, j], j, axis=0)
    return band


def least_energy(band: Array, rows: Indices, spans: Indices, values: Array, points: Array) -> Array:
    """Solve [K N'; N 0] [P; v] = [0; Q] for every row, and return P as [rows, n, 3].

    Each multiplier is placed among the control points that it bears on, which makes a band."""
    n, count = len(band), rows[-1] + 1
    cells = rows * n + spans
    before = offsets(np.bincount(cells, minlength=count * n))[:-1]
    places = (np.arange(count * n) + before).astype(np.int32).reshape(count, n)
    places = np.roll(places, 1, axis=1)
    multipliers = (cells + 1 + np.arange(len(cells))).astype(np.int32)
    neighbours = places[:, (np.arange(n)[:, None] + np.arange(-DEGREE, DEGREE + 1)) % n].ravel()
    touched = places[rows[:, None], (spans[:, None] + LOCAL) % n].ravel()
    touching = multipliers.repeat(DEGREE + 1)
    scaled = np.tile(band.ravel() / band.max(), count)
    size = count * n + len(cells)
    entries = np.concatenate([scaled, values.ravel(), values.ravel()])
    i = np.concatenate([neighbours, touching, touched])
    j = np.concatenate([places.repeat(2 * DEGREE + 1), touched, touching])
    right = np.zeros((size, 3), order="F")
    right[multipliers] = points
    factors = splu(csc_array((entries, (i, j)), (size, size)), "NATURAL", relax=1, panel_size=1)
    return np.asarray(factors.solve(right)[places])


def across(curves: Array) -> tuple[BSpline, Array]:
    """Interpolate all columns with one factorisation, at their mean chord-length parameters."""
    degree = min(DEGREE, len(curves) - 1)
    walked = np.cumsum(lengths(np.diff(curves, axis=0)), axis=0)
    u = np.concatenate([[0], (walked / walked[-1]).mean(axis=1)])
    inner = np.convolve(u, np.ones(degree) / degree, "valid")[1:-1]
    knots = np.concatenate([np.zeros(degree + 1), inner, np.ones(degree + 1)])
    return make_interp_spline(u, curves, degree, knots, check_finite=False), u


def loft(rings: list[Array]) -> tuple[Surface, float]:
    """The surface through aligned rings, and the largest distance by which it misses a point."""
    parameters = [chord_parameters(ring) for ring in rings]
    knots = common_knots(parameters)
    points, v = np.concatenate(rings), np.concatenate([t[:-1] for t in parameters])
    rows = np.arange(len(rings)).repeat([len(ring) for ring in rings])
    spans = knots.searchsorted(v, "right") - 1 - DEGREE
    values = basis(knots, v, spans)
    curves = least_energy(stiffness(knots), rows, spans, values, points)
    along, u = across(np.concatenate([curves, curves[:, :DEGREE]], axis=1))
    reached = (values[:, None] @ along(u)[rows[:, None], spans[:, None] + LOCAL])[:, 0]
    return Surface((along.k, DEGREE), along.t, knots, along.c), lengths(reached - points).max()
