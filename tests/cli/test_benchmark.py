"""The benchmark from end to end, at small sizes. What it times is never judged here."""

import csv
import subprocess
import sys
from pathlib import Path

import nibabel
import numpy as np
import pytest
from layouts import save_stacks

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def benchmark(build, tmp_path):
    def run(*arguments, expect=0):
        command = ["-m", "benchmarks", "--program", build / "stackloft", "--out", tmp_path / "out"]
        done = subprocess.run(
            [sys.executable, *command, "--quick", *map(str, arguments)],
            cwd=ROOT,
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == expect, done.stdout + done.stderr
        return done

    return run


@pytest.fixture
def table(tmp_path):
    def read(name):
        with (tmp_path / "out" / f"{name}.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    return read


def rings(radii, count=64):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return [
        np.c_[r * np.cos(angles), r * np.sin(angles), np.full(count, z)]
        for z, r in enumerate(radii)
    ]


def test_the_timed_parts_write_tables_and_plots(benchmark, table, tmp_path):
    contours = save_stacks(tmp_path / "in.h5", {"a": rings([5, 6, 5, 4]), "b": rings([3, 3], 20)})
    parts = "backends", "scipy", "threads", "batch", "growth", "floor", "memory"
    benchmark(*parts, "--contours", contours, "--stacks", 5)
    out = tmp_path / "out"
    assert {path.suffix for path in out.iterdir()} == {".md", ".csv", ".png"}
    report = (out / "report.md").read_text()
    for name in "backends", "stages", "scipy", "threads", "batch", "growth-points", "floor":
        assert f"({name}.png)" in report
        assert (out / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    runs = {row["run"]: row for row in table("backends")}
    assert {"CPU-only, lapacke", "CPU-only, batched"} < set(runs)
    assert all(int(row["rows solved"]) >= 3 * 4 + 2 * 2 for row in runs.values())
    assert [row["input points"] for row in table("growth-stacks")] == ["256", "768", "2560"]
    assert [row["stacks timed"] for row in table("scipy")] == ["1", "5", "5"]
    assert "scaled" in table("scipy")[0]["run"]
    assert all(1 < float(row["peak MiB"]) < 4096 for row in table("memory"))


def test_the_cohort_is_timed_by_kind_and_beside_another_build(benchmark, table, build):
    benchmark("cohort", "earlier", "--stacks", 4, "--earlier", build / "stackloft")
    kinds = table("cohort")
    assert [row["kind"] for row in kinds] == ["organ", "rough", "branched", "voxels", "all"]
    assert sum(int(row["points"]) for row in kinds[:-1]) == int(kinds[-1]["points"])
    assert all(0 < float(row["on the host %"]) < 100 for row in kinds)
    *fits, export = table("earlier")
    assert [row["work"] for row in fits] == [f"fit, {row['kind']}" for row in kinds[:-1]]
    assert float(export["earlier, MiB"]) == float(export["now, MiB"]) > 0


def test_meshes_are_counted_and_held_to_their_voxels(benchmark, table, tmp_path):
    x, y, z = np.indices((30, 24, 20))
    ball = (x - 11) ** 2 + (y - 11) ** 2 + (z - 9) ** 2 < 64
    labels = np.where((x > 22) & (y < 10), 7, ball).astype(np.uint8)
    nibabel.save(nibabel.Nifti1Image(labels, np.diag([1, 2, 3, 1])), tmp_path / "two.nii")
    contours = save_stacks(tmp_path / "in.h5", {"a": rings([5, 6, 5, 4])})
    parts = "export", "masks", "earlier"
    done = benchmark(*parts, "--contours", contours, "--labels", tmp_path / "two.nii")
    assert "earlier was not measured: it needs --earlier" in done.stdout
    assert all(float(row["MiB written"]) > 0 for row in table("export"))
    vtk, ours, *steps = table("masks")
    assert float(ours["worst"]) < 3 and float(vtk["worst"]) < 20
    assert int(ours["triangles"]) > 100 and int(vtk["triangles"]) > 1000
    assert float(ours["CPU seconds"]) == pytest.approx(sum(float(s["CPU seconds"]) for s in steps))


def test_left_out_slices_miss_by_what_was_left_out(benchmark, table, tmp_path):
    stacks = {"$ribs|": rings([10, 11, 10, 11, 10]), "short": rings([3, 3])}
    benchmark("left-out", "compact", "--contours", save_stacks(tmp_path / "in.h5", stacks))
    for name in "left-out-space", "left-out-plane":
        ribs, median = table(name)
        assert (ribs["stack"], median["stack"]) == ("$ribs|", "median")
        for loft in "stackloft", "degree-u 1", "plain linear":
            assert float(ribs[loft]) == pytest.approx(1, abs=0.02)
    short = table("compact-minimal")[1]
    assert int(short["park"]) == 2 * (64 + 3)
    assert float(short["ratio"]) == int(short["minimal"]) / int(short["park"])


def test_the_papers_tables_have_the_papers_sizes(benchmark, table):
    benchmark("paper")
    for row in table("paper-3"):
        least = int(row["most points"]) + int(row["degree_v"])
        assert least <= int(row["minimal"]) <= int(row["park"]) < int(row["traditional"])
    head = {(row["method"], row["per"]): int(row["92 rows"]) for row in table("paper-4")}
    assert head["most points", ""] + 3 <= head["park", "1.0"] < head["park", "0.5"]


def test_failures_are_named_and_stop_nothing_else(benchmark, table, tmp_path):
    broken = rings([3, 3, 3])
    broken[1][0, 0] = np.nan
    contours = save_stacks(tmp_path / "in.h5", {"broken": broken, "lone": rings([3])})
    done = benchmark("left-out", "compact", "--contours", contours, expect=3)
    assert "left-out was not measured: no stack is a plain tube" in done.stdout
    assert "failed stacks: 1; the first: broken" in (tmp_path / "out/report.md").read_text()
    assert table("compact-minimal")[0]["ratio"] == ""


def test_bad_requests_are_refused(benchmark, tmp_path):
    assert "is not one of" in benchmark("speed", expect=2).stderr
    assert "not a contours file" in benchmark("--contours", __file__, expect=1).stderr
    (tmp_path / "out").mkdir()
    (tmp_path / "out/report.md").write_text("mine")
    assert "exists" in benchmark("paper", expect=2).stderr
    assert (tmp_path / "out/report.md").read_text() == "mine"
