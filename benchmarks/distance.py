"""How far the points of a slice lie from a surface: in space, and within the slice's plane."""

import numpy as np
from contourpy import contour_generator
from scipy.interpolate import BSpline, NdBSpline
from scipy.spatial import KDTree

from .files import Array, Surface
from .polygons import area_vector, lengths

STEPS_ACROSS = 8  # grid lines a span in u
STEPS_AROUND = 2000  # even grid lines in v, beside two a span
MOST_STEPS = 60
SETTLED = 1e-7  # a step shorter than this share of the surface's size ends the search


def subdivide(knots: Array, steps: int) -> Array:
    breaks = np.unique(knots.clip(0, 1))
    at = np.arange((len(breaks) - 1) * steps + 1) / steps
    return np.asarray(np.interp(at, np.arange(len(breaks)), breaks))


def dot(a: Array, b: Array) -> Array:
    return np.asarray(np.einsum("...i,...i", a, b))


def to_polyline(points: Array, line: Array) -> tuple[Array, Array]:
    """Each point's distance from a finely sampled line, and the place as a fractional index."""
    near = KDTree(line).query(points, k=range(1, min(4, len(line)) + 1))[1]
    first = np.concatenate([near - 1, near], axis=1).clip(0, len(line) - 2)
    edge, towards = line[first + 1] - line[first], points[:, None] - line[first]
    share = (dot(towards, edge) / np.maximum(dot(edge, edge), np.finfo(float).tiny)).clip(0, 1)
    distances = lengths(towards - share[..., None] * edge)
    best = np.arange(len(points)), distances.argmin(axis=1)
    return distances[best], (first + share)[best]


class Gauge:
    """A closed surface, sampled finely enough to start searches from."""

    def __init__(self, surface: Surface) -> None:
        p, q = surface.degrees
        self.spline = NdBSpline((surface.knots_u, surface.knots_v), surface.net, (p, q))
        self.u = subdivide(surface.knots_u, STEPS_ACROSS)
        self.v = np.union1d(subdivide(surface.knots_v, 2), np.linspace(0, 1, STEPS_AROUND))
        rows = BSpline(surface.knots_v, surface.net, q, axis=1)(self.v)
        self.grid = BSpline(surface.knots_u, rows, p)(self.u)
        self.tree = KDTree(self.grid.reshape(-1, 3), 64, compact_nodes=False, balanced_tree=False)
        self.size = lengths(self.tree.maxes - self.tree.mins)

    def measure(self, ring: Array) -> Array:
        """[2, points]: the distances in space, and in the plane (infinite if that misses)."""
        row, column = np.divmod(self.tree.query(ring)[1], len(self.v))
        in_space = self.descend(ring, np.stack([self.u[row], self.v[column]], axis=1))
        in_plane = np.full(len(ring), np.inf)
        for uv in self.section(ring.mean(axis=0), area_vector(ring)):
            distances, places = to_polyline(ring, self.spline(uv))
            in_plane = np.minimum(in_plane, distances)
            in_space = np.minimum(in_space, self.descend(ring, uv[places.round().astype(int)]))
        return np.stack([in_space, in_plane])

    def section(self, origin: Array, normal: Array) -> list[Array]:
        """The parameters of each line in which a plane cuts the surface."""
        heights = self.grid @ normal - origin @ normal
        lines = []
        for line in contour_generator(self.v, self.u, heights, line_type="Separate").lines(0):
            uv = np.array(line)[:, ::-1].copy()
            for _ in range(2):
                height, slope = (self.spline(uv) - origin) @ normal, self.spline(uv, nu=(1, 0))
                step = height / np.where(slope @ normal == 0, np.inf, slope @ normal)
                # A long step means that the plane grazes the surface, where Newton's is no guide.
                uv[:, 0] -= np.where(np.abs(step) < np.diff(self.u).min(), step, 0)
            lines.append(uv)
        return lines

    def steps(self, uv: Array, miss: Array) -> tuple[Array, Array]:
        """Gauss-Newton steps [4, points, 2], and the length of the first. The whole step swings
        to and fro far from a curved surface, and stalls at a crease or an end; so half of it, a
        step in u alone and one in v alone are offered too."""
        du, dv = self.spline(uv, nu=(1, 0)), self.spline(uv, nu=(0, 1))
        damping = (1e-6 * self.size) ** 2
        e, f, g = dot(du, du) + damping, dot(du, dv), dot(dv, dv) + damping
        a, b = dot(du, miss), dot(dv, miss)
        both = np.array([g * a - f * b, e * b - f * a]) / (e * g - f * f)
        steps = np.array([both, both / 2, [a / e, 0 * a], [0 * b, b / g]]).transpose(0, 2, 1)
        return steps, lengths(both[0, :, None] * du + both[1, :, None] * dv)

    def descend(self, points: Array, start: Array) -> Array:
        """The distances at the local minima below `start`; only improving steps are taken."""
        uv, miss = start.copy(), points - self.spline(start)
        reach, live = np.ones(len(points)), np.arange(len(points))
        for _ in range(MOST_STEPS):
            steps, length = self.steps(uv[live], miss[live])
            tried = uv[live] + steps * reach[live, None]
            tried = np.stack([tried[..., 0].clip(0, 1), tried[..., 1] % 1], axis=-1)
            misses = points[live] - self.spline(tried)
            best = lengths(misses).argmin(axis=0), np.arange(len(live))
            gain = lengths(miss[live]) - lengths(misses[best])
            better = gain > 0
            uv[live[better]], miss[live[better]] = tried[best][better], misses[best][better]
            reach[live] = np.where(better, np.minimum(1, 1.5 * reach[live]), reach[live] / 3)
            live = live[length * reach[live] > SETTLED * self.size]
            if not len(live):
                break
        return lengths(miss)
