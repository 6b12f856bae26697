"""Fixtures for running the program as a user would."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from layouts import load_fitted, save_stacks

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("STACKLOFT_BUILD", ROOT / "build")).resolve()

# PoCL would compile each kernel once for our cache, and again for each kind of launch. The demo and
# tests/unit/test_opencl_queue.c run it as users do.
os.environ.setdefault("POCL_WORK_GROUP_SPECIALIZATION", "0")


def output(*command, **env):
    """What a command prints. It must succeed."""
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | env)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sanitizer_flags(build):
    """What a program needs in order to load this build's library."""
    names = re.search("STACKLOFT_SANITIZE:STRING=(.*)", (build / "CMakeCache.txt").read_text())[1]
    return [f"-fsanitize={names}"] if names else []


def pytest_collection_modifyitems(config, items):
    """Sanitizers add nothing to a test that runs none of the build, such as those of the peers."""
    if (BUILD / "CMakeCache.txt").exists() and sanitizer_flags(BUILD):
        config.hook.pytest_deselected(items=[i for i in items if "build" not in i.fixturenames])
        items[:] = [item for item in items if "build" in item.fixturenames]


@pytest.fixture(scope="session")
def build():
    """The build folder under test."""
    return BUILD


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
