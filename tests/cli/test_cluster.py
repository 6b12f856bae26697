"""The examples of docs/examples/cluster, under the real tools where they are installed."""

import os
import shutil
import subprocess

import pytest
from batches import barrels, same_bytes, with_failures
from conftest import ROOT
from layouts import save_stacks


@pytest.fixture
def run_beside_single(stackloft, build, tmp_path):
    """Run a command in a folder that holds contours.h5, and its result as single.h5."""
    contours = save_stacks(tmp_path / "contours.h5", with_failures(barrels(9)))
    stackloft("fit", contours, "-o", tmp_path / "single.h5", expect=3)
    env = {**os.environ, "PATH": f"{build}{os.pathsep}{os.environ['PATH']}"}
    return lambda *command: subprocess.run(command, cwd=tmp_path, env=env, check=True)


@pytest.mark.skipif(not shutil.which("snakemake"), reason="snakemake is not installed")
def test_snakemake(run_beside_single, tmp_path):
    snakefile = ROOT / "docs/examples/cluster/Snakefile"
    run_beside_single("snakemake", "-s", snakefile, "--cores", "2", "--config", "shards=3")
    assert same_bytes(tmp_path / "surfaces.h5", tmp_path / "single.h5")


@pytest.mark.skipif(not os.environ.get("STACKLOFT_SLURM"), reason="STACKLOFT_SLURM is not set")
def test_slurm(build):
    subprocess.run([ROOT / "tests/cluster/slurm.sh", build], check=True)
