"""How a fitted stack differs from what it should be, measured with SciPy and Shapely."""

import numpy as np
import shapely
from scipy.interpolate import BSpline


def diagonal(contours):
    return np.linalg.norm(np.ptp(np.concatenate(contours), axis=0))


def residual(one, contours):
    """The largest miss of a placed point."""
    points = np.concatenate(contours)
    return max(
        np.linalg.norm(surface(one.uv[one.on == s]) - points[one.on == s], axis=1).max()
        for s, surface in enumerate(one.surfaces)
    )


def section(surface, u):
    return BSpline(surface.t[1], BSpline(surface.t[0], surface.c, surface.k[0])(u), surface.k[1])


def seam(surface):
    """The largest jump at the seam in a derivative that should be continuous, relative to it."""
    curve, degree = section(surface, 0.4), surface.k[1]
    span = np.diff(np.unique(curve.t)).min()
    jumps = [np.abs(curve(0, d) - curve(1, d)).max() * span**d for d in range(degree)]
    return max(jumps) / np.abs(curve.c).max()


def places(one, contours):
    """The (u, v) of each contour's points."""
    return np.split(one.uv, np.cumsum([len(c) for c in contours])[:-1])


def flatten(points, contour):
    """Coordinates in the contour's plane."""
    centre = contour.mean(axis=0)
    return (points - centre) @ np.linalg.svd(contour - centre, full_matrices=False)[2][:2].T


def stray(one, contours):
    """The farthest that a row of a single tube leaves its polygon."""
    worst = 0.0
    for contour, uv in zip(contours, places(one, contours), strict=True):
        v = np.unique(uv[:, 1])
        dense = np.linspace(v, np.r_[v[1:], v[0] + 1], 12).ravel() % 1
        curve = flatten(section(one.surfaces[0], uv[0, 0])(dense), contour)
        ring = shapely.LinearRing(flatten(contour, contour))
        shapely.prepare(ring)
        worst = max(worst, shapely.distance(ring, shapely.points(curve)).max())
    return worst


def fold(surface, normal=(0, 0, 1)):
    heights = BSpline(surface.t[0], surface.c.mean(axis=1) @ normal, surface.k[0])
    steps = np.diff(heights(np.linspace(0, 1, 60 * len(surface.c))))
    return min(steps[steps > 0].sum(), -steps[steps < 0].sum())


def crossings(one):
    """How many sections midway between rows cross themselves."""
    count = 0
    for s, surface in enumerate(one.surfaces):
        rows = np.unique(one.uv[one.on == s, 0])
        for u in np.convolve(rows, [0.5, 0.5], "valid") if len(rows) > 1 else []:
            points = section(surface, u)(np.linspace(0, 1, 400, endpoint=False))
            count += not shapely.LinearRing(flatten(points, points)).is_simple
    return count


def region_at(surface, extensions, z):
    """The outline of a surface of a stack along z at that height, with its drawn-out ends."""
    u = np.linspace(0, 1, 40 * len(surface.c))
    heights = BSpline(surface.t[0], surface.c[..., 2].mean(axis=1), surface.k[0])(u)
    if (heights[0] + extensions[0][2] - z) * (heights[-1] + extensions[1][2] - z) >= 0:
        return None
    way = np.sign(heights[-1] - heights[0])
    v = np.linspace(0, 1, max(200, 6 * surface.c.shape[1]), endpoint=False)
    return shapely.Polygon(section(surface, np.interp(way * z, way * heights, u))(v)[:, :2])


def invalid_area(one, z):
    """The area at that height that the surfaces go round backwards, or count twice."""
    regions = map(region_at, one.surfaces, one.extensions, [z] * len(one.signs))
    total, signed = 0.0, 0.0
    for region, sign in zip(regions, one.signs, strict=True):
        if region:
            total += abs(shapely.make_valid(region).area - region.area) / 2
            signed += sign * region.buffer(0).area
    return total + abs(solid_at(one, z).area - signed)


def solid_at(one, z):
    """The section of a stack along z."""
    regions = map(region_at, one.surfaces, one.extensions, [z] * len(one.signs))
    solid = shapely.Polygon()
    signed = [(r.buffer(0), sign) for r, sign in zip(regions, one.signs, strict=True) if r]
    for region, sign in sorted(signed, key=lambda pair: -pair[0].area):
        solid = solid | region if sign > 0 else solid - region
    return solid


def ledge_area(one):
    """Of the flat steps between the lowest and the highest end of a stack along z."""
    ends = {
        round(surface.c[row, :, 2].mean() + extension[row][2], 5)
        for surface, extension in zip(one.surfaces, one.extensions, strict=True)
        for row in (0, -1)
    }
    return sum((solid_at(one, z - 1e-4) ^ solid_at(one, z + 1e-4)).area for z in sorted(ends)[1:-1])


def assert_exact(one, contours, closed=True):
    assert one.status < 2, one.message
    assert residual(one, contours) <= 1e-9 * diagonal(contours)
    assert not closed or all(seam(surface) < 1e-9 for surface in one.surfaces)
