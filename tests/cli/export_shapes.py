"""Stacks that are hard to close, for the tests of meshes and of STEP."""

import re

import numpy as np
from contourpy import contour_generator
from outlines import ROUND, ellipse, lying


def oval(z, a=10.0, b=7.0, x=0.0, count=36):
    return ellipse(z, a, b, count) + np.array([x, 0, 0])


def tube(heights=range(0, 21, 4), **shape):
    return [oval(z, **shape) for z in heights]


def ball():
    polar = np.linspace(0, np.pi, 11)[1:-1]
    between = [oval(-9 * np.cos(t), 9 * np.sin(t), 9 * np.sin(t)) for t in polar]
    return [[[0, 0, -9]], *between, [[0, 0, 9]]]


def wedge():
    return [[[-10, 0, 0], [10, 0, 0]], *(oval(z, b=z / 2) for z in range(3, 16, 3))]


def bend():
    flat = oval(0, 4, 4, x=15)
    return [
        np.column_stack([flat[:, 0] * np.cos(t), flat[:, 1], flat[:, 0] * np.sin(t)])
        for t in np.linspace(0, np.pi, 15)
    ]


def fork():
    legs = [c for x in (-6, 6) for c in tube(range(12, 21, 4), a=4.5, b=4, x=x)]
    return tube(range(0, 9, 4)) + legs


def sliced(field, heights):
    """The outlines of the solid in which a function of x, y and z is negative."""
    x = np.linspace(-24, 24, 71) + 0.01
    return [
        np.c_[line[:-1], np.full(len(line) - 1, z)]
        for z in heights
        for line in contour_generator(x, x, field(x, x[:, None], z)).lines(0)
    ]


def smooth_fork(x, y, z):
    return np.hypot(np.abs(x) - np.maximum(z, 0) * 0.6, y - x / 10) - 6 + z / 10


def upright_ring(x, y, z):
    return np.hypot(np.hypot(x, z) - 15, y) - 6


def turned(contours):
    c, s = np.cos(0.7), np.sin(0.7)
    turn = np.array([[c, 0, s], [0, 1, 0], [-s, 0, c]]) @ np.array(
        [[1, 0, 0], [0, c, s], [0, -s, c]]
    )
    return [contour @ turn for contour in contours]


RING = tube() + tube(a=5, b=4)

# name: (contours, the mesh's shells and handles, the STEP file's solids and shells)
SHAPES = {
    "plain": (tube(), (1, 0), (1, 1)),
    "ball": (ball(), (1, 0), (1, 1)),
    "wedge": (wedge(), (1, 0), (1, 1)),
    "lying-cylinder": (lying(ROUND, 1), (1, 0), (1, 1)),
    "lying-cylinder-oblique": (turned(lying(ROUND, 0.7)), (1, 0), (1, 1)),
    "roof": (lying({0: 9, 3: 6, 6: 3, 9: 0}, 1), (1, 0), (1, 1)),
    "bend": (bend(), (1, 0), (1, 1)),
    "ring": (RING, (1, 1), (1, 1)),
    "ring-oblique-rounded": ([c.round(4) for c in turned(RING)], (1, 1), (1, 1)),
    "cup": (tube() + tube([12, 16, 20], a=5, b=4), (1, 0), (1, 1)),
    "cavity": (tube() + tube([8, 12], a=5, b=4), (2, 0), (1, 2)),
    "ring-around-rod": (RING + tube(a=2, b=2), (2, 1), (2, 2)),
    "fork": (fork(), (1, 0), (1, 1)),
    "fork-with-channel": (fork() + tube(a=1.5, b=1.5, x=5.5), (1, 1), (1, 1)),
    "speck-beside": ([*tube(), oval(8, 0.1, 0.1, x=30)], (2, 0), (2, 2)),
}
STACKS = {name: shape[0] for name, shape in SHAPES.items()}


def stem_of(name):
    """The file name of a stack whose name is plain ASCII, and like no other."""
    return re.sub(r"[^A-Za-z0-9.-]+", "_", name).strip("_")
