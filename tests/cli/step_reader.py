"""The fixture `read_step`: what OpenCASCADE makes of a STEP file."""

import json
import subprocess

import pytest


@pytest.fixture(name="read_step", scope="module")
def read_step_fixture(build):
    checker = build / "tests" / "check_step"
    if not checker.exists():
        pytest.skip("OpenCASCADE was not found")
    return lambda path: json.loads(subprocess.check_output([checker, path], timeout=900))
