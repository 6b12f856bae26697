"""What `export` does with names, failed stacks and files that are in the way; and its table."""

import csv
import os
import re
import resource
import shutil

import h5py
import numpy as np
import pytest
from export_shapes import oval, tube
from layouts import load_fitted, save_stacks

NAMES = ["../up", "Heart", "heart", "*", "=1+1", 'a,"b";@c', "x\x1b[2J\nend_header\\", "broken"]
STEMS = ["up", "Heart", "heart~2", "stack", "1_1", "a_b_c", "x_2J_end_header"]


@pytest.fixture(scope="module")
def fitted(stackloft, tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    stacks = {name: tube(a=8 + i) for i, name in enumerate(NAMES)}
    stacks["broken"][1][0, 0] = np.nan
    contours = save_stacks(folder / "contours.h5", stacks, units="mm")
    stackloft("fit", contours, "-o", folder / "surfaces.h5", "--backend", "cpu", expect=3)
    return folder / "surfaces.h5"


@pytest.fixture(scope="module")
def many(stackloft, tmp_path_factory):
    """More than a thread's share of the ring. The first is slow, and every tenth has failed."""
    folder = tmp_path_factory.mktemp("many")
    stacks = {f"s{i}": tube((0, 9), a=5 + i / 9, count=9) * (i % 10 < 9) for i in range(80)}
    stacks["s0"] = [oval(z, a=10 + z % 2, count=200) for z in range(30)]
    contours = save_stacks(folder / "contours.h5", stacks, units="mm")
    stackloft("fit", contours, "-o", folder / "surfaces.h5", "--backend", "cpu", expect=3)
    return folder / "surfaces.h5"


@pytest.fixture
def surfaces(fitted, tmp_path):
    """A copy to change."""
    return shutil.copy(fitted, tmp_path / "surfaces.h5")


@pytest.mark.parametrize("kind", ["stl", "ply", "obj", "vtkhdf", "step"])
def test_one_safe_file_a_stack_and_failures_listed(stackloft, fitted, tmp_path, kind):
    done = stackloft("export", fitted, "--format", kind, "-o", tmp_path / "out", expect=3)
    assert sorted(tmp_path.rglob("*.*")) == sorted(tmp_path / "out" / f"{s}.{kind}" for s in STEMS)
    assert "skipped: stack 7 'broken': it was not fitted" in done.stderr
    assert "7 stacks exported (0 with a warning), 1 skipped" in done.stderr
    hostile = (tmp_path / "out" / f"{STEMS[-1]}.{kind}").read_bytes()
    assert kind != "ply" or hostile.count(b"end_header") == 1
    assert kind != "obj" or b"\no x_[2J_end_header_\nv " in hostile


def test_a_damaged_stack_is_skipped_and_a_warned_one_mentioned(stackloft, surfaces, tmp_path):
    with h5py.File(surfaces, "r+") as file:
        file["surfaces/control_points"][0, 0] = np.inf
        file["stacks/status"][1] = 1
        file["stacks/message"][1] = "odd\x1b[2J"
    arguments = ("export", surfaces, "--format", "stl", "-o", tmp_path / "out", "-q")
    lines = stackloft(*arguments, expect=3).stderr.splitlines()
    assert lines[0].startswith("skipped: stack 0") and "damaged" in lines[0]
    assert lines[1].endswith("Heart.stl: fitted with a warning: odd?[2J")
    assert len(lines) == 4 and len(list((tmp_path / "out").iterdir())) == 6


@pytest.mark.parametrize("kind", ["stl", "vtkhdf", "step"])
def test_any_number_of_threads_gives_the_same_bytes_and_messages(stackloft, many, tmp_path, kind):
    runs = []
    for threads in (1, 5):
        folder = tmp_path / str(threads)
        folder.mkdir()
        options = ("--format", kind, "-o", ".", "--backend", "cpu", "--threads", threads)
        said = stackloft("export", many, *options, expect=3, cwd=folder).stderr
        runs.append((said, {path.name: path.read_bytes() for path in folder.iterdir()}))
    assert runs[0] == runs[1]
    assert re.findall(r"\bs(\d+)\b", said) == [str(i) for i in range(80)]
    assert len(runs[0][1]) == 72


def test_step_files_are_dated_as_their_input(stackloft, surfaces, tmp_path):
    os.utime(surfaces, (0, 86400))
    stackloft("export", surfaces, "--stack", "Heart", "-o", tmp_path / "a.step")
    assert "'1970-01-02T00:00:00Z'" in (tmp_path / "a.step").read_text()


def test_messages_never_reach_a_file_when_stderr_is_closed(stackloft, many, tmp_path):
    def close_all():
        os.closerange(0, 3)

    options = ("--format", "obj", "-o", tmp_path, "--backend", "cpu", "--threads", 4)
    stackloft("export", many, *options, expect=3, preexec_fn=close_all)
    starts = {line[:2] for path in tmp_path.iterdir() for line in path.read_text().splitlines()}
    assert starts == {"# ", "o ", "v ", "f "}


def test_nothing_is_replaced_unasked(stackloft, surfaces, tmp_path):
    arguments = ("export", surfaces, "--format", "obj", "-o", tmp_path)
    (tmp_path / "stack.obj").write_text("mine")
    assert "already exists" in stackloft(*arguments, expect=1).stderr
    assert [path.read_text() for path in tmp_path.glob("*.obj")] == ["mine"]
    stackloft(*arguments, "--force", expect=3)
    assert (tmp_path / "stack.obj").read_text() != "mine"
    done = stackloft("export", surfaces, "--format", "csv", "-o", surfaces, "--force", expect=1)
    assert "would replace the input" in done.stderr and h5py.is_hdf5(surfaces)


def test_choosing_a_stack(stackloft, surfaces, tmp_path):
    def export(stack, name, expect=0):
        return stackloft("export", surfaces, "--stack", stack, "-o", tmp_path / name, expect=expect)

    export("heart", "a.STL")
    export("~2", "b.stl")
    assert (tmp_path / "a.STL").read_bytes() == (tmp_path / "b.stl").read_bytes()
    assert "no stack has the index 8; it has 8" in export("~8", "c.stl", 1).stderr
    assert "no stack is named '~+2'" in export("~+2", "c.stl", 1).stderr
    assert "not fitted" in export("broken", "c.stl", 1).stderr
    with h5py.File(surfaces, "r+") as file:
        file["stacks/name"][1] = "heart"
    assert (
        "2 stacks are named 'heart'; give one by its index, as --stack '~1'"
        in export("heart", "c.stl", 1).stderr
    )
    assert not (tmp_path / "c.stl").exists()


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--format 3mf",
        "--format stl --chord-error 0",
        "--format stl --threads 0",
        "--format stl --backend cpu --device 0",
    ],
)
def test_wrong_usage(stackloft, fitted, tmp_path, options):
    stackloft("export", fitted, "-o", tmp_path / "out", *options.split(), expect=2)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", ["stl", "vtkhdf", "step"])
def test_a_failed_write_leaves_no_file(stackloft, fitted, tmp_path, kind):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    arguments = ("export", fitted, "--format", kind, "-o", tmp_path, "--backend", "cpu")
    assert "cannot write" in stackloft(*arguments, expect=1, preexec_fn=limit).stderr
    assert not list(tmp_path.iterdir())


def test_the_table_is_exact_and_holds_no_formula(stackloft, fitted, tmp_path):
    stackloft("export", fitted, "-o", tmp_path / "table.csv")
    with open(tmp_path / "table.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    shown = [*NAMES[:4], "'=1+1", 'a,"b";\'@c', "x [2J end_header\\", "broken"]
    assert [row["name"] for row in rows] == shown
    for row, stack in zip(rows, load_fitted(fitted).values(), strict=True):
        assert (int(row["status"]), row["message"]) == (stack.status, stack.message)
        assert int(row["control_points"]) == stack.net_size
        keys = ("volume", "area", "centroid_x", "centroid_y", "centroid_z", "residual", "stray")
        stored = [stack.volume, stack.area, *stack.centroid, stack.residual, stack.stray]
        np.testing.assert_array_equal([float(row[key] or "nan") for key in keys], stored)
    assert rows[-1]["volume"] == "" and rows[-1]["causes"] != ""
