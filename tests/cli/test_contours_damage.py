"""Damaged copies of valid files end in a result or in one line, never in a crash or a hang."""

import os
import struct

import numpy as np
import pytest
from dialects import flat_arrays, grouped, padded, save, save_matlab, tube

STACKS = {"a": tube([5, 6]), "b": tube([5, 5])}
COPIES = int(os.environ.get("STACKLOFT_DAMAGED_COPIES", 50))  # of each file
WRITERS = {
    "flat": lambda path: save(path, flat_arrays(STACKS)),
    "gzip": lambda path: save(path, flat_arrays(STACKS), compression="gzip"),
    "groups": lambda path: save(path, grouped(STACKS)),
    "dense": lambda path: save(path, {"a": padded(STACKS["a"])}, compression="lzf", shuffle=True),
    "matlab": lambda path: save_matlab(path, c=list(STACKS.values()), names=list(STACKS)),
}


@pytest.fixture
def fit(stackloft, tmp_path):
    """Under a sanitizer, HDF5's own overruns and leaks on such files are not ours to report."""
    rules = tmp_path / "suppressions"
    rules.write_text("interceptor_via_lib:libhdf5\n")
    env = {"ASAN_OPTIONS": f"suppressions={rules}:detect_leaks=0:allocator_may_return_null=1"}

    def run(path):
        out = path.with_suffix(".out")
        options = ["--backend", "cpu", "--threads", 1, "--quiet"]
        done = stackloft("fit", path, "-o", out, *options, expect=None, env=env)
        assert done.returncode in (0, 1, 3), (path, done.stderr)
        assert out.exists() == (done.returncode != 1)
        if done.returncode == 1:
            assert done.stderr.count("\n") == 1 and path.name in done.stderr, done.stderr
        return done

    return run


@pytest.mark.parametrize("kind", WRITERS)
def test_random_damage(fit, tmp_path, kind):
    whole = np.fromfile(WRITERS[kind](tmp_path / "whole.h5"), "u1")
    random, statuses = np.random.default_rng(6), set()
    for copy in range(COPIES):
        # Most of a small file is unused zeros, so aim at and just after the bytes that are not.
        places = random.choice(np.flatnonzero(whole[:-4]), 1 + copy % 3)
        places += random.integers(4, size=len(places))
        damaged = whole.copy()
        damaged[places] = random.integers(256, size=len(places))
        damaged.tofile(tmp_path / f"{copy}.h5")
        statuses.add(fit(tmp_path / f"{copy}.h5").returncode)
    assert {0, 1} <= statuses


@pytest.mark.parametrize("size", [2**40, 2**64 - 16], ids=["overrun", "endless"])
def test_damage_that_defeats_hdf5(fit, tmp_path, size):
    """HDF5 1.10 trusts the size of the first string in its heap."""
    path = WRITERS["flat"](tmp_path / "in.h5")
    content = bytearray(path.read_bytes())
    struct.pack_into("<Q", content, content.index(b"GCOL") + 24, size)
    path.write_bytes(content)
    assert fit(path).returncode == 1
