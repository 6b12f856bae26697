"""Solids whose splines are made by hand, for the tests of export and of the report."""

from dataclasses import dataclass, replace
from itertools import pairwise

import h5py
import numpy as np
from scipy.interpolate import BSpline, NdBSpline, make_interp_spline


@dataclass
class Surface:
    """Cubic and clamped in v."""

    degree_u: int
    knots_u: np.ndarray
    knots_v: np.ndarray
    net: np.ndarray
    sign: int = 1

    def flux(self):
        """Its share of the volume, by the flux of (x, y, 0) / 2, which level caps do not add to."""
        (u, du), (v, dv) = gauss(self.knots_u), gauss(self.knots_v)
        spline = NdBSpline((self.knots_u, self.knots_v), self.net, (self.degree_u, 3))
        grid = np.stack(np.meshgrid(u, v, indexing="ij"), -1)
        normal = np.cross(spline(grid, nu=(0, 1)), spline(grid, nu=(1, 0)))
        return self.sign * abs(du @ (spline(grid) * normal)[..., :2].sum(-1) @ dv) / 2


def gauss(knots):
    nodes, weights = np.polynomial.legendre.leggauss(6)
    edges = np.unique(knots)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def oval(a=10.0, b=7.0, x=0.0, count=24, speeds=1.0):
    """A closed curve in a plane, whose speed in v varies by about the factor `speeds`."""
    angle = np.linspace(0, 2 * np.pi, count + 1)
    v = np.r_[0, np.cumsum(speeds ** (np.cos(angle[1:]) / 2))]
    points = np.c_[x + a * np.cos(angle), b * np.sin(angle)]
    points[-1] = points[0]
    return make_interp_spline(v / v[-1], points, bc_type="periodic")


def polygon(corners):
    """A closed curve with these corners, that starts in the middle of an edge."""
    corners = np.array(corners, float)
    start = (corners[0] + corners[-1]) / 2
    stops = np.array([start, *corners, start])
    thirds = [a + (b - a) * k / 3 for a, b in pairwise(stops) for k in range(3)]
    knots = np.r_[0, np.repeat(np.linspace(0, 1, len(stops)), 3), 1]
    return BSpline(knots, np.array([*thirds, start]), 3)


def clamped(curve, more=()):
    """The knots and control points of the same curve, with more knots."""
    inner = np.sort(np.r_[curve.t[(curve.t > 0) & (curve.t < 1)], more])
    knots = np.r_[[0.0] * 4, inner, [1.0] * 4]
    places = np.convolve(knots[1:-1], np.ones(3) / 3, "valid").clip(0, 1)
    return knots, make_interp_spline(places, curve(places), t=knots).c


def loft(curve, heights, scales=1.0, degree=1, more=(), sign=1):
    """One row of control points at each height."""
    knots_v, row = clamped(curve, more)
    rows = zip(heights, np.broadcast_to(scales, len(heights)), strict=True)
    net = np.array([np.c_[row * scale, np.full(len(row), z)] for z, scale in rows])
    inner = np.linspace(0, 1, len(heights) - degree + 1)
    return Surface(degree, np.r_[[0.0] * degree, inner, [1.0] * degree], knots_v, net, sign)


def patches(curve=None, sign=1, cuts=(6, 14), ends=(0, 20), scale=1.0):
    curve, (low, high), (bottom, top) = curve or oval(), cuts, ends
    scales = scale * np.array([1, 1.2, 0.8, 0.9, 1.1])
    return [
        loft(curve, [high, top], scales[3:], more=[0.77], sign=sign),
        loft(curve, [bottom, low], scale, more=[0.11, 0.113, 0.61], sign=sign),
        loft(curve, np.linspace(low, high, 4), scales[:4], degree=3, sign=sign),
    ]


def hoop(count=1, minor=4.0, sign=1):
    """A closed loop about the z axis, of `count` patches."""
    knots_u, way = clamped(oval(1, 1, count=12), [0.5] * 2 if count == 2 else [])
    knots_v, row = clamped(oval(minor, minor, x=15, count=12))
    net = np.array([np.c_[np.outer(row[:, 0], each), -row[:, 1]] for each in way])
    if count == 1:
        return [Surface(3, knots_u, knots_v, net, sign)]
    half = len(net) // 2
    knots = np.r_[2 * knots_u[: half + 1], [1.0] * 4]
    return [Surface(3, knots, knots_v, part, sign) for part in (net[: half + 1], net[half:])]


def cut_band(ledge, noise=0.0, more=()):
    """Two halves that coincide, but for a few control points."""
    below, above = loft(oval(count=60), [0, 5]), loft(oval(count=60), [5, 10], more=more)
    above.net[:, 20 : 20 + len(ledge), :2] *= np.array(ledge)[:, None]
    above.net[:, 1:-1, :2] += np.random.default_rng(0).normal(0, noise, (2, 61 + len(more), 2))
    return [below, above]


def fading_corners():
    """A square that becomes round, with many knots that are no corners."""
    angle = (np.arange(40) + 1) * np.pi / 20
    directions = np.c_[np.cos(angle), np.sin(angle)]
    square = polygon(8 * directions / np.abs(directions).max(1, keepdims=True))
    made = loft(square, [0, 5, 10, 15], degree=3)
    places = np.convolve(made.knots_v[1:-1], np.ones(3) / 3, "valid").clip(0, 1)
    smooth = make_interp_spline(places, oval(8, 8, count=4)(places), t=made.knots_v).c
    return [made, replace(made, net=made.net * [0, 0, 1] + [0, 0, 15] + between(made, smooth))]


def between(surface, row):
    first, last = surface.net[0] * [1, 1, 0], np.c_[row, np.zeros(len(row))]
    return np.array([first, first, last, last])


def chain(*pieces):
    """A closed curve through some arrays of points, with a corner where each meets the next."""
    knots, net = [0.0], [pieces[0][0]]
    for index, points in enumerate(pieces):
        piece = make_interp_spline(np.linspace(index, index + 1, len(points)), points)
        knots, net = [*knots, *piece.t[1:-4]], [*net, *piece.c[1:]]
    return BSpline(np.r_[knots, [len(pieces)] * 4] / len(pieces), np.array(net), 3)


def arc(x, radius, start, end, count=13, pace=1.0):
    """Points on a circle, between two angles in degrees."""
    steps = np.r_[0, np.cumsum(pace ** np.linspace(0, 1, count - 1))]
    angle = np.radians(start + (end - start) * steps / steps[-1])
    return np.c_[x + radius * np.cos(angle), radius * np.sin(angle)]


def line(before, after, bulge=0.0):
    """From the end of one piece to the start of another."""
    return np.linspace(before[-1], after[0], 4) + np.outer([0, 1, 1, 0], [bulge, 0])


def blended_fork(gap, bulge=0.0, **trunk):
    """The trunk ends in the outer arcs of its branches, which lean apart."""
    x = 4 * np.cos(np.radians(45)) + gap / 2
    left, right = arc(-x, 4, 45, 315), arc(x, 4, -135, 135)
    branches = []
    for side, outer in (-1, left), (1, right):
        branches.append(loft(chain(line(outer, outer, side * bulge), outer), [5, 10]))
        branches[-1].net[1, :, 0] += 2 * side
    left, right = arc(-x, 4, 45, 315, **trunk), arc(x, 4, -135, 135, **trunk)
    pieces = [left, line(left, right), right, line(right, left)] if gap else [left, right]
    return [loft(chain(*pieces), [0, 5]), *branches]


def slit():
    """A C that closes to a ring."""
    outer, inner = arc(0, 8, 1, 359, 25), arc(0, 4, 2, 358, 25)
    below = chain(outer, line(outer, inner[::-1]), inner[::-1], line(inner[::-1], outer))
    rings = [chain(line(each, each), each) for each in (outer, inner)]
    return [loft(below, [0, 5]), loft(rings[0], [5, 10]), loft(rings[1], [5, 10], sign=-1)]


SQUARE = polygon([[5, 5], [-5, 5], [-5, -5], [5, -5]])
THIN = oval(3, 2)

# name: (surfaces, the mesh's shells and handles, the STEP file's solids and shells)
MADE = {
    "patches": (patches(), (1, 0), (1, 1)),
    "uneven-patches": (patches(oval(count=200, speeds=1000)), (1, 0), (1, 1)),
    "pipe": (patches() + patches(THIN, -1, (3, 14)), (1, 1), (1, 1)),
    "thin-pipe": (patches() + patches(oval(count=37), -1, scale=0.99), (1, 1), (1, 1)),
    "cavity": (patches() + patches(THIN, -1, (7, 9), (2, 17)), (2, 0), (1, 2)),
    "hoop": (hoop(), (1, 1), (1, 1)),
    "hollow-hoop": (hoop(2) + hoop(1, 2, -1), (2, 2), (1, 2)),
    "bar": ([loft(SQUARE, [0, 30])], (1, 0), (1, 1)),
    "square-patches": (patches(SQUARE), (1, 0), (1, 1)),
    "fading-corners": (fading_corners(), (1, 0), (1, 1)),
    "shoulder": ([loft(oval(), [0, 20]), loft(oval(6, 6), [20, 40])], (1, 0), (1, 1)),
    "bored-shoulder": (
        [loft(oval(6, 6), [0, 10]), loft(oval(), [10, 20]), *patches(THIN, -1, (10, 14))],
        (1, 1),
        (1, 1),
    ),
    "bored-crossing": (
        [loft(oval(6, 9), [0, 10]), loft(oval(), [10, 20]), *patches(THIN, -1, (10, 14))],
        (1, 1),
        (1, 1),
    ),
    "ledge": (cut_band([0.9, 0.8, 0.9]), (1, 0), (1, 1)),
    "ledge-other-knots": (cut_band([0.9, 0.8, 0.9], more=[0.701]), (1, 0), (1, 1)),
    "two-ledges": (cut_band([0.9, 1.1, 1, 1, 1, 1, 1, 1, 1.1], 1e-9), (1, 0), (1, 1)),
    "strip": (blended_fork(0.2), (1, 0), (1, 1)),
    "lens": (blended_fork(0, 0.2), (1, 0), (1, 1)),
    "wandering": (blended_fork(0.2, count=17, pace=1.5), (1, 0), (1, 1)),
    "slit": (slit(), (1, 1), (1, 1)),
}

# The area of the one ledge of each blend.
BRIDGES = {"strip": 1.13, "lens": 1.7, "wandering": 1.13, "slit": 1.12}

# How far the faces of a STEP file may be apart, where that is more than rounding.
GAPS = {"ledge": 2e-4, "ledge-other-knots": 2e-4, "two-ledges": 2e-4, "wandering": 6e-3}


def volume_of(name):
    return sum(surface.flux() for surface in MADE[name][0])


def save_made(path, names=MADE, **attributes):
    """Write a surfaces file without a topology, as another program might, and return its path."""
    stacks = [MADE[name][0] for name in names]
    surfaces = [surface for stack in stacks for surface in stack]
    with h5py.File(path, "w") as file:
        file.attrs.update(
            {"format": "stackloft-surfaces", "version": 1, "units": "mm"} | attributes
        )
        table, group = file.create_group("stacks"), file.create_group("surfaces")
        table.create_dataset("name", data=list(names), dtype=h5py.string_dtype())
        table.create_dataset("message", data=[""] * len(stacks), dtype=h5py.string_dtype())
        table["status"] = np.zeros(len(stacks), int)
        table["volume"] = [volume_of(name) for name in names]
        table["area"] = table["residual"] = table["stray"] = np.full(len(stacks), np.nan)
        table["centroid"] = np.zeros((len(stacks), 3))
        table["surface_offsets"] = np.cumsum([0, *map(len, stacks)])
        group["degree"] = [(surface.degree_u, 3) for surface in surfaces]
        group["shape"] = [surface.net.shape[:2] for surface in surfaces]
        group["sign"] = [surface.sign for surface in surfaces]
        group["end_extension"] = np.zeros((len(surfaces), 2, 3))
        for key, parts in {
            "knots_u": [surface.knots_u for surface in surfaces],
            "knots_v": [surface.knots_v for surface in surfaces],
            "control_points": [surface.net.reshape(-1, 3) for surface in surfaces],
        }.items():
            group[key] = np.concatenate(parts)
            group[f"{key}_offsets"] = np.cumsum([0, *map(len, parts)])
    return path
