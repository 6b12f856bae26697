"""Tasks of a cluster, and its examples under the real tools where those are installed."""

import os
import shutil
import subprocess

import pytest
from batches import CPU, barrels, same_bytes, with_failures
from conftest import ROOT
from layouts import save_stacks


@pytest.fixture
def run_beside_single(stackloft, build, tmp_path):
    """Run a command in a folder that holds contours.h5, and its result as single.h5."""
    contours = save_stacks(tmp_path / "contours.h5", with_failures(barrels(9)))
    stackloft("fit", contours, "-o", tmp_path / "single.h5", expect=3)
    env = {**os.environ, "PATH": f"{build}{os.pathsep}{os.environ['PATH']}"}
    return lambda *command: subprocess.run(command, cwd=tmp_path, env=env, check=True)


def rank(index, count):
    return {"OMPI_COMM_WORLD_RANK": str(index), "OMPI_COMM_WORLD_SIZE": str(count)}


def array_task(number, first, last):
    values = {"ID": number, "MIN": first, "MAX": last}
    return {f"SLURM_ARRAY_TASK_{name}": str(value) for name, value in values.items()}


def test_exit_zero_hides_failed_stacks_from_a_launcher_and_nothing_else(stackloft, tmp_path):
    contours = save_stacks(tmp_path / "in.h5", with_failures(barrels(6)))
    fit = "fit", contours, "-o", tmp_path / "{shard}.h5", *CPU, "--shard", "auto", "--reuse"
    for index in (0, 1, 0):
        assert "1 failed" in stackloft(*fit, "--exit-zero", env=rank(index, 2)).stderr
    stackloft(*fit, env=rank(0, 2), expect=3)
    merge = "merge", "-o", tmp_path / "all.h5", "--exit-zero", tmp_path / "0.h5"
    stackloft(*merge, expect=1)
    assert "2 failed" in stackloft(*merge, tmp_path / "1.h5").stderr
    stackloft("fit", tmp_path / "missing.h5", "-o", tmp_path / "out.h5", "--exit-zero", expect=1)


@pytest.mark.parametrize(
    ("name", "shard", "env", "warns"),
    [
        ("all.h5", "auto", rank(1, 2), True),
        ("all.h5", "auto", rank(5, 8), True),
        ("run-12.h5", "auto", array_task(1, 0, 3), True),
        ("part-7.h5", "auto", array_task(7, 5, 8) | rank(1, 2), True),
        ("all.h5", "auto", rank(0, 1), False),
        ("part-{shard}.h5", "auto", rank(1, 2), False),
        ("part-001.h5", "auto", rank(1, 2), False),
        ("part-7.h5", "auto", array_task(7, 5, 8), False),
        ("first.h5", "0/2", {}, False),
    ],
)
def test_a_part_under_the_name_of_the_whole_is_warned_of(
    stackloft, tmp_path, name, shard, env, warns
):
    contours = save_stacks(tmp_path / "in.h5", barrels(2))
    words = "fit", contours, "-o", name, *CPU, "--shard", shard, "--quiet"
    said = stackloft(*words, env=env, cwd=tmp_path).stderr
    assert f"warning: {name} will hold only a part" in said if warns else said == ""


@pytest.mark.skipif(not shutil.which("snakemake"), reason="snakemake is not installed")
def test_snakemake(run_beside_single, tmp_path):
    snakefile = ROOT / "docs/examples/cluster/Snakefile"
    run_beside_single("snakemake", "-s", snakefile, "--cores", "2", "--config", "shards=3")
    assert same_bytes(tmp_path / "surfaces.h5", tmp_path / "single.h5")


@pytest.mark.skipif(not os.environ.get("STACKLOFT_SLURM"), reason="STACKLOFT_SLURM is not set")
def test_slurm(build):
    subprocess.run([ROOT / "tests/cluster/slurm.sh", build], check=True)
