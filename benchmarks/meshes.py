"""Binary STL files."""

from pathlib import Path

import numpy as np

from .files import Array

HEADER_BYTES = 84
FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def read_triangles(path: Path) -> Array:
    """[triangles, corners, 3]"""
    return np.asarray(np.fromfile(path, FACET, offset=HEADER_BYTES)["corners"], dtype=np.float64)


def volume(triangles: Array) -> float:
    """What a closed mesh encloses, whichever way it faces."""
    if not len(triangles):
        return 0
    a, b, c = (triangles - triangles[0, 0]).transpose(1, 0, 2)
    return abs(float(np.sum(a * np.cross(b, c)))) / 6
