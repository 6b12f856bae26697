"""Contours with known answers."""

import numpy as np

ROUND = {z: np.sqrt(144 - z * z) for z in range(-12, 13, 3)}  # half widths of a circle by height


def lift(x, y, z):
    return np.column_stack(np.broadcast_arrays(x, y, float(z)))


def ellipse(z, a=20.0, b=None, count=60, phase=0.0):
    angles = 2 * np.pi * (np.arange(count) + phase) / count
    return lift(a * np.cos(angles), (a if b is None else b) * np.sin(angles), z)


def circle(z, radius, x=0.0, y=0.0, count=60, phase=0.0):
    return ellipse(z, radius, count=count, phase=phase) + np.array([x, y, 0])


def polygon(corners, z, step):
    """The corners, with points at most `step` apart between them."""
    corners = np.asarray(corners, float)
    sides = [
        np.linspace(a, b, int(np.ceil(np.linalg.norm(b - a) / step)), endpoint=False)
        for a, b in zip(corners, np.roll(corners, -1, axis=0), strict=True)
    ]
    return lift(*np.concatenate(sides).T, z)


def lying(widths, step):
    """Rectangles 24 long, of these half widths by height; a width of 0 gives a line."""
    return [
        polygon([(-w, 0), (w, 0), (w, 24), (-w, 24)], z, step) if w else lift(0, [0, 24], z)
        for z, w in widths.items()
    ]


def blob(random, slices=7, points=(20, 45), spread=6.0):
    """A smooth lobed tube, sampled unevenly and from any start."""
    turn, contours = random.uniform(0, 6), []
    for z in np.cumsum(random.uniform(2, 4, slices)):
        gaps = spread ** random.random(random.integers(*points))
        angles = 2 * np.pi * (np.cumsum(gaps) / gaps.sum() + random.random())
        radius = 15 + 2 * np.sin(z / 6) + 2 * np.cos(3 * angles + turn + z / 20)
        contours.append(lift(radius * np.cos(angles), 0.7 * radius * np.sin(angles), z))
    return contours


def planned(z, width=60.0):
    """As planning systems draw: short edges round the corners, and one long edge between them."""
    steps = np.array([(0, 2), (0.4, 2), (0.4, 1.2), (1.2, 1.2), (1.2, 0.4), (2, 0.4), (2, 0)])
    quarter = steps - (width / 2, 15)
    half = np.concatenate([quarter, quarter[::-1] * (-1, 1)])
    return lift(*np.concatenate([half, -half]).T, z)


def stepped(z, radius):
    """A disc's outline on a grid of unit voxels, without its collinear points."""
    angles = np.linspace(0, 2 * np.pi, int(200 * radius), endpoint=False)
    points = lift(np.round(radius * np.cos(angles)), np.round(radius * np.sin(angles)), z)
    points = points[(points != np.roll(points, 1, axis=0)).any(axis=1)]
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    return points[np.cross(before, after).any(axis=1)]


def aerofoil(z, chord, thickness, count):
    """With a cusp for a trailing edge."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    x = (1 + np.cos(angles)) / 2
    y = thickness * np.sin(angles) * (1 - 0.9 * x) + 0.3 * thickness * np.sin(np.pi * x**2)
    return lift(chord * x, chord * y, z)
