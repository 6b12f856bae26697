"""Choosing, caching and losing OpenCL devices, with tests/opencl/mock.c standing in for them."""

import json
import os
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import pytest
from batches import barrel
from layouts import load_fitted, save_stacks
from outlines import blob


@pytest.fixture(scope="module")
def contours(tmp_path_factory):
    stacks = {f"tube {seed}": blob(np.random.default_rng(seed)) for seed in range(8)}
    return save_stacks(tmp_path_factory.mktemp("opencl") / "contours.h5", stacks)


@pytest.fixture(scope="module")
def expected(stackloft, contours):
    """What the CPU path gives, by solver."""
    results = {}
    for solver in ("lapacke", "batched"):
        path = contours.with_name(f"{solver}.h5")
        stackloft("fit", contours, "-o", path, "--backend", "cpu", "--solver", solver)
        results[solver] = load_fitted(path)
    return results


class Machine:
    """Runs the program on mock devices, and keeps the OpenCL calls of the last run."""

    def __init__(self, stackloft, build, contours, folder):
        self.stackloft, self.contours = stackloft, contours
        self.output, self.log = folder / "surfaces.h5", folder / "calls.txt"
        self.cache = folder / "stackloft"
        usual_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self.env = {
            "LD_PRELOAD": str(build / "tests" / "libmock_opencl.so"),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
            "MOCK_LOG": str(self.log),
            "XDG_CACHE_HOME": str(folder),
            "POCL_CACHE_DIR": os.environ.get("POCL_CACHE_DIR", str(usual_cache / "pocl/kcache")),
            "STACKLOFT_OPENCL_SHAPE": "",
        }

    def run(self, *arguments, expect=0, **env):
        self.log.write_text("")
        done = self.stackloft(*arguments, expect=expect, env=self.env | env)
        self.calls = Counter(line.split()[0] for line in self.log.read_text().splitlines())
        return done

    def fit(self, *arguments, **keywords):
        return self.run("fit", self.contours, "-o", self.output, "--force", *arguments, **keywords)

    def ran_on(self):
        with h5py.File(self.output) as file:
            values = [file.attrs[name] for name in ("backend", "device")]
        return tuple(value.decode() if isinstance(value, bytes) else value for value in values)

    def assert_gave(self, expected):
        fitted = load_fitted(self.output)
        assert list(fitted) == list(expected)
        for name, one in fitted.items():
            assert (one.status, one.message) == (expected[name].status, expected[name].message)
            assert one.volume == pytest.approx(expected[name].volume, rel=1e-12)
            np.testing.assert_array_equal(one.surfaces[0].c, expected[name].surfaces[0].c)

    def assert_released_everything(self):
        commands = "MapBuffer", "WriteBuffer", "ReadBuffer", "NDRangeKernel"
        for release, makers in {
            "Context": ["clCreateContext"],
            "Program": ["clCreateProgramWithSource", "clCreateProgramWithBinary"],
            "Kernel": ["clCreateKernel"],
            "CommandQueue": ["clCreateCommandQueue"],
            "MemObject": ["clCreateBuffer"],
            "Event": ["failed-kernel", "skipped", *(f"clEnqueue{command}" for command in commands)],
        }.items():
            assert self.calls[f"clRelease{release}"] == sum(map(self.calls.__getitem__, makers))


@pytest.fixture
def machine(stackloft, build, contours, tmp_path):
    return Machine(stackloft, build, contours, tmp_path)


def test_without_a_platform_only_opencl_fails(machine, tmp_path):
    nothing = {"OCL_ICD_VENDORS": str(tmp_path), "OCL_ICD_FILENAMES": "", "LD_PRELOAD": ""}
    assert "no OpenCL platform" in machine.run("devices", **nothing).stdout
    assert "no OpenCL platform" in machine.fit("--backend", "opencl", expect=1, **nothing).stderr
    assert not list(tmp_path.glob("surfaces*"))
    assert "no OpenCL platform" in machine.fit(**nothing).stderr
    assert machine.ran_on()[0] == "cpu"


def test_the_cpu_backend_makes_no_opencl_call(machine):
    machine.fit("--backend", "cpu", MOCK_DEVICES="gpu")
    assert not machine.calls


def test_devices_lists_each_and_what_the_backends_take(machine):
    listing = machine.run("devices", MOCK_DEVICES="gpu-fp32,cpu,igpu").stdout
    assert listing.startswith("0: Mock 0 gpu-fp32\n")
    assert listing.count("unusable: no double precision") == 1
    assert "--backend auto   takes device 2" in listing
    listing = machine.run("devices", MOCK_DEVICES="gpu-fp32,cpu").stdout
    assert "--backend auto   takes the CPU path" in listing
    assert "--backend opencl takes device 1" in listing


def test_each_device_passed_over_has_its_reason(machine):
    said = machine.fit(MOCK_DEVICES="gpu-fp32,cpu,gpu-busy").stderr
    assert "device 0 (Mock 0 gpu-fp32): no double precision" in said
    assert "device 1 (Mock 1 cpu): not a GPU" in said
    assert "device 2 (Mock 2 gpu-busy): clCreateContext gave CL_OUT_OF_RESOURCES" in said
    assert machine.ran_on()[0] == "cpu"


@pytest.mark.parametrize(
    ("arguments", "env", "words"),
    [
        ([], {"MOCK_DEVICES": "gpu-fp32"}, "no double precision"),
        ([], {"MOCK_DEVICES": "gpu-empty"}, "(Mock 0 gpu-empty): no memory"),
        ([], {"MOCK_SKIP": "sl_grid_entry"}, "its surface points differ from the CPU path's"),
        ([], {"MOCK_DEVICES": ""}, "no OpenCL platform offers a device"),
        (["--device", "7"], {}, "no usable OpenCL device matches '7'"),
        ([], {"MOCK_FAIL": "clBuildProgram:1"}, "FAILURE (-11): b.h:2: error: that"),
        ([], {"STACKLOFT_OPENCL_SHAPE": "wide"}, "must be gpu or cpu"),
    ],
)
def test_opencl_fails_clearly_without_a_usable_device(machine, arguments, env, words):
    assert words in machine.fit("--backend", "opencl", *arguments, expect=1, **env).stderr
    assert not machine.output.exists()
    machine.assert_released_everything()


@pytest.mark.parametrize(
    ("devices", "arguments", "chosen", "flags", "copies"),
    [
        ("cpu,igpu,gpu-fp32,gpu", [], "Mock 3 gpu", "TEAM=64 -DSL_LANES=1", True),
        ("gpu-busy,cpu,igpu", [], "Mock 2 igpu", "TEAM=64 -DSL_LANES=1", False),
        ("gpu,cpu", ["--device", "1"], "Mock 1 cpu", "TEAM=1 -DSL_LANES=4", False),
        ("gpu,gpu-vast", ["--device", "VAST"], "Mock 1 gpu-vast", "TEAM=64 ", True),
    ],
)
def test_the_chosen_device_runs_in_its_shape(
    machine, expected, devices, arguments, chosen, flags, copies
):
    machine.fit(*arguments, MOCK_DEVICES=devices)
    assert machine.ran_on() == ("opencl", chosen)
    assert flags in machine.log.read_text().rpartition("clBuildProgram")[2]
    assert machine.calls["clEnqueueNDRangeKernel"] > 0
    assert (machine.calls["clEnqueueWriteBuffer"] > 0) == copies
    machine.assert_gave(expected["lapacke"])
    machine.assert_released_everything()


def test_a_team_is_halved_until_every_kernel_allows_it(machine):
    """PoCL is spared the second build: test_oclgrind.py fits with such a team."""
    machine.fit(MOCK_DEVICES="gpu-narrow", MOCK_FAIL="clBuildProgram:2")
    assert re.findall(r"-DSL_TEAM=(\d+)", machine.log.read_text()) == ["64", "16"]
    machine.assert_released_everything()


def test_shards_spread_over_the_devices(machine):
    chosen = []
    for shard in range(3):
        machine.fit("--shard", f"{shard}/3", MOCK_DEVICES="gpu,cpu,gpu")
        chosen.append(machine.ran_on()[1])
    assert chosen == ["Mock 0 gpu", "Mock 2 gpu", "Mock 0 gpu"]


def test_kernels_are_compiled_again_only_when_they_must_be(machine, expected):
    def compiles(**env):
        machine.fit("--backend", "opencl", **env)
        machine.assert_gave(expected["lapacke"])
        return machine.calls["clCreateProgramWithSource"] == 1

    assert compiles()
    assert not compiles()
    [entry] = machine.cache.iterdir()
    entry.write_bytes(entry.read_bytes()[:-100])
    assert compiles()
    assert not compiles()
    assert compiles(MOCK_FAIL="clCreateProgramWithBinary:1")
    assert compiles(MOCK_DRIVER="2")
    assert compiles(MOCK_DEVICES="cpu-other")
    assert compiles(STACKLOFT_OPENCL_SHAPE="gpu")
    assert compiles(XDG_CACHE_HOME="", HOME="/dev/null")


def test_runs_may_fill_the_cache_at_once(machine, expected, tmp_path):
    def fit(output):
        arguments = "fit", machine.contours, "-o", output, "--backend", "opencl"
        machine.stackloft(*arguments, env=machine.env)
        return output

    with ThreadPoolExecutor(3) as pool:
        for machine.output in list(pool.map(fit, [tmp_path / f"{i}.h5" for i in range(3)])):
            machine.assert_gave(expected["lapacke"])
    assert len(list(machine.cache.iterdir())) == 1


@pytest.mark.parametrize(
    ("device", "solver", "call"),
    [
        ("gpu", "lapacke", "clCreateBuffer"),
        ("gpu", "lapacke", "clEnqueueWriteBuffer"),
        ("gpu", "lapacke", "clEnqueueReadBuffer"),
        ("gpu", "batched", "clEnqueueMapBuffer"),
        ("gpu", "batched", "kernel"),
        ("gpu", "batched", "clGetEventInfo"),
        ("igpu", "batched", "clCreateBuffer"),
        ("igpu", "batched", "clEnqueueNDRangeKernel"),
        ("igpu", "lapacke", "clEnqueueMapBuffer"),
        ("igpu", "lapacke", "clFinish"),
        ("igpu", "lapacke", "kernel"),
    ],
)
def test_work_that_a_device_fails_at_is_redone(machine, expected, device, solver, call):
    """The first such call fails, in the device's trial; so do a middle one and the last."""
    arguments = "--solver", solver, "--threads", "1"
    machine.fit(*arguments, MOCK_DEVICES=device)
    count = machine.calls[call] - (2 if call == "clFinish" else 0)  # closing finishes again
    assert count > 0
    for first in {1, (count + 1) // 2, count}:
        said = machine.fit(*arguments, MOCK_DEVICES=device, MOCK_FAIL=f"{call}:{first}").stderr
        assert machine.calls[f"failed-{call}"] > 0
        assert "CL_OUT_OF_RESOURCES" in said
        machine.assert_gave(expected[solver])
        machine.assert_released_everything()


def test_a_device_too_small_for_a_stack_loses_nothing(machine, expected):
    machine.fit(MOCK_DEVICES="gpu-small")
    machine.assert_gave(expected["lapacke"])


@pytest.mark.parametrize("kernel", ["solve", "measure", "grid"])
def test_a_device_that_computes_wrongly_yields_to_the_next(machine, expected, kernel):
    machine.fit("--solver", "batched", MOCK_DEVICES="gpu,igpu", MOCK_SKIP=f"sl_{kernel}_entry")
    assert machine.calls["skipped"] > 0
    assert machine.ran_on() == ("opencl", "Mock 1 igpu")
    machine.assert_gave(expected["batched"])
    machine.assert_released_everything()


def test_a_thread_does_not_wait_inside_a_gpus_driver(machine, expected):
    machine.fit(MOCK_DEVICES="gpu-slow")
    assert machine.calls["asked-early"] > 0
    assert machine.calls["spun"] == 0
    machine.assert_gave(expected["lapacke"])


@pytest.mark.parametrize(("device", "most"), [("gpu-tight", 4), ("gpu-vast", 128)])
def test_workers_are_capped_by_device_and_pinned_memory(machine, expected, tmp_path, device, most):
    """Each needs 32 MiB, of half the device and of the 4 GiB that may be pinned."""
    machine.fit("--threads", 200, "--timings", tmp_path / "t.json", MOCK_DEVICES=device)
    assert 4 <= json.loads((tmp_path / "t.json").read_text())["threads"] <= most
    machine.assert_gave(expected["lapacke"])


def test_no_worker_outgrows_its_part_of_the_device(machine, tmp_path):
    def largest_buffer(threads):
        machine.fit("--threads", threads, MOCK_DEVICES="gpu-tight")
        assert load_fitted(machine.output)["long"].status == 0
        return max(map(int, re.findall(r"clCreateBuffer (\d+)", machine.log.read_text())))

    stack = barrel(np.random.default_rng(0), 40, 9000)
    machine.contours = save_stacks(tmp_path / "long.h5", {"long": stack})
    assert largest_buffer(4) <= 32 << 20 < largest_buffer(1) <= 128 << 20
