"""The Python package as the build folder holds it, and what its tests share."""

import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest
from conftest import BUILD, ROOT, sanitizer_flags

if sanitizer_flags(BUILD):
    pytest.skip("an interpreter cannot load a library with sanitizers", allow_module_level=True)
sys.path.insert(0, str(BUILD / "python"))

import stackloft as sl

SAMPLE = ROOT / "datasets/small.h5"
AFFINE = np.array([[0, -1.5, 0, 30], [1.2, 0, 0, -7], [0, 0, 2.5, 100], [0, 0, 0, 1]])
ENVIRONMENT = os.environ | {"PYTHONPATH": f"{BUILD / 'python'}:{ROOT / 'tests/cli'}"}


def circle(z, radius=10.0, count=48, x=0.0):
    turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.c_[x + radius * np.cos(turn), radius * np.sin(turn), np.full(count, float(z))]


def cylinder(radius=10.0, **shape):
    """Ten high."""
    return [circle(z, radius, **shape) for z in range(0, 11, 2)]


def two_labels():
    i, j, k = np.ogrid[:30, :24, :12]
    ball = (i - 9) ** 2 + (j - 11) ** 2 + 4 * (k - 5.5) ** 2 < 60
    return (3 * ball + 7 * ((abs(i - 24) < 4) & (abs(j - 9) < 6) & (abs(k - 6) < 3))).astype("u1")


def fit(contours, **options):
    return sl.fit(contours, backend="cpu", **options)


def run_python(code, *arguments, **env):
    """What a fresh interpreter prints. It must succeed, and write nothing to stderr."""
    command = [sys.executable, "-X", "dev", "-c", textwrap.dedent(code), *map(str, arguments)]
    done = subprocess.run(
        command, env=ENVIRONMENT | env, capture_output=True, text=True, timeout=600
    )
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout.strip()


def assert_same_solid(found, expected):
    for name in ("status", "message", "causes", "volume", "area", "centroid", "residual", "stray"):
        np.testing.assert_equal(getattr(found, name), getattr(expected, name), name)
    for one, other in zip(found.surfaces, expected.surfaces, strict=True):
        for name in ("degree", "knots_u", "knots_v", "control_points", "sign", "end_extension"):
            np.testing.assert_equal(getattr(one, name), getattr(other, name), name)
