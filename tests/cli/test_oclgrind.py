"""Whole fits in a GPU's shape on Oclgrind, which simulates a device and watches every access."""

import os
import shutil
import subprocess

import numpy as np
import pytest
from batches import is_sanitized
from layouts import load_fitted, save_stacks

CHECKS = "--data-races", "--uniform-writes", "--check-api", "--max-errors", "5"


def ring(count, radius, z, x=0.0):
    angle = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radius = radius * (1 + 0.2 * np.cos(3 * angle + z))
    return np.c_[x + radius * np.cos(angle), radius * np.sin(angle), 0 * angle + z]


STACKS = {
    "wider than a team": [ring(count, 10, z) for z, count in enumerate([70, 9, 30, 12])],
    "pole and step": [[[0, 0, 0]], *(ring(8, r, z + 1) for z, r in enumerate([3, 3, 12, 12]))],
    "long edges": [[[0, 0, z], [1, 0, z], [2, 0, z], [20, 0, z], [20, 9, z]] for z in range(2)],
    "thin": [
        [[0, 0, z], [30, 0, z], [30, 20, z], [29, 20, z], [29, 1, z], [0, 1, z]] for z in (0, 4)
    ],
    "lone": [ring(6, 4, 0)],
    "rough": [ring(40, 10 + np.arange(40) % 2, z, x=z) for z in range(3)],
}


@pytest.fixture
def simulate(build, tmp_path):
    """Run the program, and return what Oclgrind reports."""
    if not shutil.which("oclgrind"):
        pytest.skip("Oclgrind is not installed")
    if is_sanitized(build):
        pytest.skip("Oclgrind does not run beside a sanitizer")

    def run(*arguments, options=()):
        log = tmp_path / "oclgrind.txt"
        done = subprocess.run(
            ["oclgrind", *CHECKS, *options, "--log", log, build / "stackloft", *arguments],
            env=os.environ | {"STACKLOFT_OPENCL_SHAPE": "gpu", "XDG_CACHE_HOME": str(tmp_path)},
            capture_output=True,
            text=True,
            timeout=900,
        )
        return log.read_text(), done

    return run


def fit_arguments(tmp_path, stacks, name, backend):
    contours = save_stacks(tmp_path / "contours.h5", stacks)
    return "fit", contours, "-o", tmp_path / name, "--backend", backend, "--threads", "1"


@pytest.mark.parametrize(
    ("options", "largest_group"),
    [
        ("--solver lapacke", "1024"),
        ("--solver batched", "1024"),
        ("--solver batched --method park --degree-v 2 --degree-u 2", "1024"),
        ("--solver batched --approximate 0.5", "1024"),
        ("--solver batched --open", "24"),
    ],
)
def test_fits_are_clean(simulate, stackloft, tmp_path, options, largest_group):
    options = options.split()
    arguments = fit_arguments(tmp_path, STACKS, "simulated.h5", "opencl")
    report, done = simulate(*arguments, *options, options=["--max-wgsize", largest_group])
    assert report == ""
    assert done.returncode == 0, done.stderr
    assert "Oclgrind" in done.stderr
    assert " gave " not in done.stderr, "the CPU took over"
    stackloft(*fit_arguments(tmp_path, STACKS, "native.h5", "cpu"), *options)
    simulated, native = (load_fitted(tmp_path / name) for name in ("simulated.h5", "native.h5"))
    for name in STACKS:
        np.testing.assert_allclose(
            simulated[name].surfaces[0].c, native[name].surfaces[0].c, rtol=0, atol=1e-9
        )


def test_kernels_without_their_barriers_are_reported(simulate, tmp_path):
    arguments = fit_arguments(tmp_path, {"lone": STACKS["lone"]}, "racy.h5", "opencl")
    report, _ = simulate(*arguments, options=["--build-options", "-Dbarrier=mem_fence"])
    assert "data race" in report
