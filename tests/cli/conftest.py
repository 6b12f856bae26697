"""Fixtures for running the program as a user would."""

import os
import subprocess
from pathlib import Path

import pytest
from layouts import load_fitted, save_stacks

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def build():
    """The build folder under test."""
    return Path(os.environ.get("STACKLOFT_BUILD", ROOT / "build")).resolve()


@pytest.fixture(scope="session")
def stackloft(build):
    """Run the program and check its exit status; expect=None accepts any."""

    def run(*arguments, expect=0, env=None, **keywords):
        done = subprocess.run(
            [build / "stackloft", *map(str, arguments)],
            capture_output=True,
            encoding="utf-8",
            env={**os.environ, **(env or {})},
            timeout=900,
            **keywords,
        )
        assert expect is None or done.returncode == expect, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def real_data():
    if not os.environ.get("STACKLOFT_REAL_DATA"):
        pytest.skip("STACKLOFT_REAL_DATA is not set")
    return Path(os.environ["STACKLOFT_REAL_DATA"])


@pytest.fixture
def fitted(stackloft, tmp_path):
    """Fit {name: contours}, by default on the CPU path, and load the result."""

    def run(stacks, *options, expect=0, env=None):
        source, result = save_stacks(tmp_path / "stacks.h5", stacks), tmp_path / "fitted.h5"
        usual = ("--force", "--save-parameters", "--backend", "cpu")
        stackloft("fit", source, "-o", result, *usual, *options, expect=expect, env=env)
        return load_fitted(result, stacks)

    return run
