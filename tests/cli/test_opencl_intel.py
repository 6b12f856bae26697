"""A few fits on Intel's runtime for CPUs, whose compiler shares nothing with PoCL's but LLVM."""

import json
import os

import numpy as np
import pytest
from layouts import load_fitted, save_stacks
from outlines import blob

RUNTIME = os.environ.get("STACKLOFT_INTEL_OPENCL")
pytestmark = pytest.mark.skipif(not RUNTIME, reason="STACKLOFT_INTEL_OPENCL is not set")


@pytest.mark.parametrize("options", ["lapacke", "batched", "batched --approximate 0.2"])
@pytest.mark.parametrize("shape", ["cpu", "gpu"])
def test_it_gives_the_nets_of_the_cpu_path(stackloft, tmp_path, shape, options):
    """Points are spaced so unevenly that rows of one task take different numbers of rounds."""
    random = np.random.default_rng(1)
    stacks = {f"blob {i}": blob(random, points=(20, 150), spread=40) for i in range(12)}
    contours = save_stacks(tmp_path / "in.h5", stacks)
    env = {"OCL_ICD_VENDORS": RUNTIME, "OCL_ICD_FILENAMES": "", "STACKLOFT_OPENCL_SHAPE": shape}

    def fit(backend, *more):
        out, timings = tmp_path / f"{backend}.h5", tmp_path / f"{backend}.json"
        words = "-o", out, "--timings", timings, "--backend", backend, "--solver", *options.split()
        stackloft("fit", contours, *words, *more, env=env)
        return load_fitted(out), json.loads(timings.read_text())

    (device, counts), (cpu, cpu_counts) = fit("opencl", "--device", "Intel(R) OpenCL"), fit("cpu")
    for key in ("rows_solved", "rows_solved_again", "device_failures"):
        assert counts[key] == cpu_counts[key], key
    for name, one in cpu.items():
        assert (device[name].status, device[name].message) == (one.status, one.message)
        assert device[name].volume == pytest.approx(one.volume, rel=1e-12)
        for found, expected in zip(device[name].surfaces, one.surfaces, strict=True):
            np.testing.assert_array_equal(found.c, expected.c)
