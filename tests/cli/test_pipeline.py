"""`fit` as a batch: its options and records, its messages, its threads and its memory."""

import contextlib
import fcntl
import json
import os
import pty
import re
import resource
import struct
import subprocess
import termios

import h5py
import numpy as np
import pytest
from batches import (
    CPU,
    SOAK,
    barrel,
    barrels,
    is_sanitized,
    names_in,
    same_bytes,
    with_failures,
)
from layouts import load_fitted, save_stacks


@pytest.fixture(scope="module")
def contours(tmp_path_factory):
    path = tmp_path_factory.mktemp("pipeline") / "in.h5"
    return save_stacks(path, barrels(12), units="mm", tolerance=0.25, caps="slab")


def attributes(path):
    with h5py.File(path) as file:
        return dict(file.attrs)


def test_every_option_is_recorded(stackloft, contours, tmp_path):
    given = {
        "method": "park",
        "degree_u": 2,
        "degree_v": 4,
        "per": 0.75,
        "alpha": 0.5,
        "beta": 0.1,
        "exponent": 0.5,
        "tolerance": "off",
        "align": "none",
        "creases": "off",
        "caps": "none",
        "solver": "batched",
        "backend": "cpu",
    }
    words = [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]
    more = ["--open", "--save-parameters", "--stack-memory", "1.5GiB"]
    stackloft("fit", contours, "-o", tmp_path / "out.h5", *words, *more)
    given |= {"open": 1, "save_parameters": 1, "stack_memory": 3 << 29, "approximate": "off"}
    given |= {"format": "stackloft-surfaces", "version": 1, "units": "mm"}
    given["program_version"] = stackloft("--version").stdout.split()[1]
    found = attributes(tmp_path / "out.h5")
    assert {name: found[name] for name in given} == given
    assert found["device"]
    assert names_in(tmp_path) == ["out.h5"]


def test_the_file_gives_the_defaults_for_tolerance_and_caps(stackloft, contours, tmp_path):
    done = stackloft("fit", contours, "-o", tmp_path / "out.h5", *CPU)
    found = attributes(tmp_path / "out.h5")
    assert (found["tolerance"], found["caps"]) == (0.25, "slab")
    assert done.stderr.startswith("backend cpu") and not done.stdout
    assert "12 stacks: 12 fine, 0 warned, 0 failed" in done.stderr
    assert "\r" not in done.stderr and "\033" not in done.stderr


@pytest.mark.parametrize(
    "words",
    [
        "--tolerance 0",
        "--tolerance -1",
        "--tolerance nan",
        "--per -1",
        "--per 1.5",
        "--approximate 0",
        "--alpha 0 --beta 0",
        "--degree-v 1",
        "--threads 0",
        "--stack-memory 5X",
        "--stack-memory G",
        "--shard 2/2",
        "--device 0 --backend cpu",
        "--output {shard}.h5",
        "--timings out.h5",
    ],
)
def test_wrong_usage_names_the_option(stackloft, contours, tmp_path, words):
    done = stackloft("fit", contours, "-o", "out.h5", *words.split(), expect=2, cwd=tmp_path)
    assert words.split()[0][2:] in done.stderr.splitlines()[0]
    assert not names_in(tmp_path)


def test_any_threads_and_batches_give_the_same_bytes(stackloft, tmp_path):
    path = save_stacks(tmp_path / "in.h5", with_failures(barrels(40)))
    ways = ["--threads 1", "--threads 3", "--threads 64", "--batch-points 1", "--batch-points 2000"]
    for i, way in enumerate(ways):
        out = tmp_path / f"{i}.h5"
        stackloft("fit", path, "-o", out, *CPU, "--save-parameters", *way.split(), expect=3)
        assert same_bytes(out, tmp_path / "0.h5"), way


def test_bad_stacks_are_named_and_the_rest_keep_their_places(stackloft, tmp_path):
    stacks = with_failures(barrels(7))
    stacks["bell\a\033[2J"] = stacks["s1"]
    stacks["last"] = stacks["s0"]
    path, out = save_stacks(tmp_path / "in.h5", stacks), tmp_path / "out.h5"
    done = stackloft("fit", path, "-o", out, *CPU, "--save-parameters", "--quiet", expect=3)
    assert [line.split(": failed: ")[0] for line in done.stderr.splitlines()] == [
        f"{path}: stack {label}" for label in ("1 's1'", "4 's4'", "7 'bell??[2J'")
    ]
    fitted = load_fitted(out, stacks)
    assert list(fitted) == list(stacks)
    assert [one.status for one in fitted.values()] == [0, 2, 0, 0, 2, 0, 0, 2, 0]
    assert (fitted["s1"].on == -1).all() and not fitted["s1"].surfaces
    for name in ("s2", "s5", "last"):
        one = fitted[name]
        assert (one.on == 0).all()
        assert np.abs(one.surfaces[0](one.uv) - np.vstack(stacks[name])).max() < 1e-8


def test_a_flood_of_failures_is_cut_short_and_counted(stackloft, tmp_path):
    path = save_stacks(tmp_path / "in.h5", {f"e{i}": [] for i in range(3000)})
    done = stackloft("fit", path, "-o", tmp_path / "out.h5", *CPU, expect=3)
    assert done.stderr.count(": failed: ") == 3
    assert "failed: 3000 empty" in done.stderr


def test_a_stack_over_its_memory_budget_fails_alone(stackloft, tmp_path):
    stacks = barrels(4)
    stacks["s2"] = barrel(np.random.default_rng(1), 100, 2000)
    path, out = save_stacks(tmp_path / "in.h5", stacks), tmp_path / "out.h5"
    done = stackloft("fit", path, "-o", out, *CPU, "--stack-memory", "4M", expect=3)
    assert [one.status for one in load_fitted(out).values()] == [0, 0, 2, 0]
    assert "failed: 1 memory" in done.stderr


def test_a_stack_beyond_a_limit_fails_alone(stackloft, tmp_path):
    stacks = barrels(3)
    stacks["s1"] = [np.zeros((1_000_001, 3))]
    path, out = save_stacks(tmp_path / "in.h5", stacks), tmp_path / "out.h5"
    done = stackloft("fit", path, "-o", out, *CPU, "--save-parameters", expect=3)
    assert "failed: 1 limit" in done.stderr
    fitted = load_fitted(out, stacks)
    assert (fitted["s1"].on == -1).all() and (fitted["s2"].on == 0).all()


def test_outputs_replace_nothing_unasked(stackloft, contours, tmp_path):
    out, before = tmp_path / "out.h5", contours.read_bytes()
    out.write_text("mine")
    out.chmod(0o600)
    assert "--force" in stackloft("fit", contours, "-o", out, expect=1).stderr
    stackloft("fit", contours, "-o", tmp_path / "new.h5", "--timings", out, expect=1)
    assert out.read_text() == "mine"
    stackloft("fit", contours, "-o", contours, "--force", expect=1)
    stackloft("fit", contours, "-o", out, "--timings", contours, "--force", expect=1)
    assert contours.read_bytes() == before
    stackloft("fit", contours, "-o", out, *CPU, "--force")
    assert len(load_fitted(out)) == 12 and out.stat().st_mode & 0o777 == 0o600
    assert names_in(tmp_path) == ["out.h5"]


def test_closed_standard_streams_do_no_harm(stackloft, contours, tmp_path):
    stackloft("fit", contours, "-o", tmp_path / "a.h5", *CPU)
    stackloft(
        "fit", contours, "-o", tmp_path / "b.h5", *CPU, preexec_fn=lambda: os.closerange(0, 3)
    )
    assert same_bytes(tmp_path / "a.h5", tmp_path / "b.h5")


def test_the_longest_name_can_be_an_output(stackloft, contours, tmp_path):
    stackloft("fit", contours, "-o", tmp_path / ("n" * 255), *CPU)
    assert names_in(tmp_path) == ["n" * 255]


def test_damage_met_half_way_leaves_nothing(stackloft, tmp_path):
    path = save_stacks(tmp_path / "in.h5", barrels(60))
    with h5py.File(path, "r+") as file:
        points = file.pop("points")[()]
        packed = file.create_dataset("points", data=points, chunks=(500, 3), compression="gzip")
        last = packed.id.get_chunk_info(packed.id.get_num_chunks() - 2)
    with path.open("r+b") as raw:
        raw.seek(last.byte_offset)
        raw.write(bytes(64))
    done = stackloft("fit", path, "-o", tmp_path / "out.h5", *CPU, "-q", expect=1)
    assert len(done.stderr.splitlines()) == 1 and "/points" in done.stderr
    assert names_in(tmp_path) == ["in.h5"]


def timings(stackloft, path, folder, *options, backend=CPU, **keywords):
    record = folder / "timings.json"
    arguments = ("-o", folder / "out.h5", "--timings", record, "--force", *backend, *options)
    stackloft("fit", path, *arguments, **keywords)
    return json.loads(record.read_text())


def test_timings_count_the_work(stackloft, contours, tmp_path):
    found = timings(stackloft, contours, tmp_path, "--threads", 3)
    with h5py.File(contours) as given, h5py.File(tmp_path / "out.h5") as made:
        assert found["points"] == len(given["points"])
        assert found["control_points"] == len(made["surfaces/control_points"])
        assert found["device"] == made.attrs["device"]
    assert (found["stacks"], found["threads"], found["backend"]) == (12, 3, "cpu")
    assert found["rows_solved"] >= 12 * 6 and found["device_failures"] == 0
    stages = ["read", "prepare", "transfer", "kernels", "solve", "loft", "check", "write"]
    assert list(found["seconds"]) == stages
    assert min(found["wall"], found["seconds"]["read"], found["seconds"]["write"]) > 0


def test_threads_follow_the_affinity_and_slurm(stackloft, contours, tmp_path):
    def pin():
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])

    assert timings(stackloft, contours, tmp_path, preexec_fn=pin)["threads"] == 1
    assert timings(stackloft, contours, tmp_path, env={"SLURM_CPUS_PER_TASK": "1"})["threads"] == 1


@pytest.mark.parametrize("asked, threads", [((), 2), (("--threads", 1), 1)])
def test_opencl_gets_a_spare_thread_by_default(stackloft, contours, tmp_path, asked, threads):
    opencl, one_core = ("--backend", "opencl"), {"SLURM_CPUS_PER_TASK": "1"}
    found = timings(stackloft, contours, tmp_path, *asked, backend=opencl, env=one_core)
    assert found["threads"] == threads


def test_threads_that_cannot_all_start_do_not_stop_the_run(stackloft, build, contours, tmp_path):
    if is_sanitized(build):
        pytest.skip("sanitizers need more address space than the cap")

    def cap():
        resource.setrlimit(resource.RLIMIT_STACK, (4 << 30, resource.RLIM_INFINITY))
        resource.setrlimit(resource.RLIMIT_AS, (15 << 30,) * 2)

    stackloft("fit", contours, "-o", tmp_path / "out.h5", *CPU, "--threads", 12, preexec_fn=cap)
    assert [one.status for one in load_fitted(tmp_path / "out.h5").values()] == [0] * 12


@pytest.mark.parametrize("mebibytes, fits", [(160, False), (400, True), (1024, True)])
def test_a_cap_on_address_space_means_fewer_threads_and_no_hang(
    stackloft, build, contours, tmp_path, mebibytes, fits
):
    if is_sanitized(build):
        pytest.skip("sanitizers need more address space than the cap")

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (mebibytes << 20,) * 2)

    words = ("-o", tmp_path / "out.h5", *CPU, "--threads", 12)
    said = stackloft("fit", contours, *words, expect=int(not fits), preexec_fn=cap).stderr
    assert ("12 fine" if fits else "ulimit") in said and "12 threads" not in said
    assert names_in(tmp_path) == ["out.h5"] * fits


def test_memory_is_flat(stackloft, build, tmp_path):
    if is_sanitized(build):
        pytest.skip("sanitizers hold freed memory back")
    shapes, peaks = list(barrels(50, 8, 16).values()), []
    for count in (2000, 50000 if SOAK else 8000):
        path = save_stacks(tmp_path / "in.h5", {f"s{i}": shapes[i % 50] for i in range(count)})
        found = timings(stackloft, path, tmp_path, "--threads", 2)
        assert found["stacks"] == count
        peaks.append(found["peak_memory_bytes"])
        path.unlink()
        (tmp_path / "out.h5").unlink()
    assert 0 < peaks[1] < min(1.2 * peaks[0], 512 << 20)


@pytest.mark.parametrize("columns", [100, 30])
def test_a_terminal_gets_a_bar_that_fits(build, tmp_path, columns):
    path = save_stacks(tmp_path / "in.h5", with_failures(barrels(12)))
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    command = [build / "stackloft", "fit", path, "-o", tmp_path / "out.h5", *CPU]
    screen = b""
    with subprocess.Popen(command, stderr=theirs, env={**os.environ, "TERM": "xterm"}):
        os.close(theirs)
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                screen += chunk
    os.close(ours)
    bars = re.findall("\r([^\r\n\033]+)\033\\[K", screen.decode())
    assert "0%, 0/12 stacks" in bars[0] and "100%, 12/12 stacks" in bars[-1]
    assert max(map(len, bars)) < columns
    assert columns < 80 or re.fullmatch(r"\[#+\] .* stacks/s, 0:00:00 left", bars[-1])
    left_on_screen = [line.split("\033[K")[-1] for line in screen.decode().split("\r\n")]
    assert left_on_screen[1].startswith(f"{path}: stack 1 's1': failed")
    assert left_on_screen[3] == "12 stacks: 10 fine, 0 warned, 2 failed"
