"""What every part works with: the program, the stacks and a scratch folder."""

import json
import math
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from . import files
from .files import BenchmarkError, Fitted, Stack, UnavailableError
from .machine import Device, find_devices
from .process import Key, children_cpu, interleave, timed

WRITTEN = (0, 3)  # the exit statuses of a fit that has a result
SAMPLE = 12  # stacks, where a part takes only a few
SOLVERS = ("lapacke", "batched")
CPU = ("--backend", "cpu")
MIB = 2**20


@dataclass(frozen=True)
class Run:
    seconds: float
    written: int = 0  # bytes
    timings: dict[str, Any] = field(default_factory=dict)  # of `fit --timings`
    spread: float = 0  # the slowest of its repeats less the fastest, as a percentage of it
    cpu: float = 0  # seconds


Job = Callable[[], Run]


def middle(runs: list[Run]) -> Run:
    """The median run; of an even number, the slower of the middle two. Its CPU time is a median
    of its own."""
    ranked = sorted(runs, key=lambda run: run.seconds)
    run = ranked[len(ranked) // 2]
    spread = 100 * (ranked[-1].seconds - ranked[0].seconds) / run.seconds
    cpu = sorted(one.cpu for one in runs)[len(runs) // 2]
    return replace(run, spread=spread if len(runs) > 1 else math.nan, cpu=cpu)


def with_cpu(job: Job) -> Job:
    """The job, with the CPU time of the processes that it runs."""

    def run() -> Run:
        before = children_cpu()
        return replace(job(), cpu=children_cpu() - before)

    return run


@dataclass
class Bench:
    program: Path
    scratch: Path
    contours: Path | None
    labels: Path | None
    earlier: Path | None  # another build
    stacks: int
    repeats: int
    quick: bool
    whole_peers: bool
    peer_limit: float
    fit_options: Sequence[str]
    remarks: set[str] = field(default_factory=set)  # what a reader of the figures must know
    complete: bool = True

    @cached_property
    def devices(self) -> list[Device]:
        return find_devices(self.program)

    @cached_property
    def backends(self) -> dict[str, tuple[object, ...]]:
        """The options of each backend that works, by its label; CPU-only is first."""
        working: dict[str, tuple[object, ...]] = {"CPU-only": CPU}
        for device in self.devices:
            options = "--backend", "opencl", "--device", device.index
            try:
                self.warm_up(*options)
                working[device.label] = options
            except BenchmarkError as error:
                self.give_up(device.label, error)
        return working

    def give_up(self, what: str, error: Exception) -> None:
        self.remarks.add(f"{what} was not measured: {error}")
        self.complete &= isinstance(error, UnavailableError)

    @cached_property
    def source(self) -> Path:
        return self.contours or self.generate("source", self.stacks, "--shape", "cohort")

    @cached_property
    def distinct(self) -> list[Stack]:
        return files.read_stacks(self.source, self.stacks)

    @property
    def sample(self) -> list[Stack]:
        """The stacks of a table with a row a stack."""
        return self.distinct if self.contours else self.distinct[:SAMPLE]

    @cached_property
    def workload(self) -> Path:
        return self.write("workload", self.distinct, self.stacks) if self.contours else self.source

    def generate(self, name: str, stacks: int, *options: object) -> Path:
        path = self.scratch / f"{name}.h5"
        timed([self.program, "generate", "-o", path, "--force", "--stacks", stacks, *options])
        return path

    def write(self, name: str, stacks: Sequence[Stack], count: int) -> Path:
        """A contours file of `stacks` repeated to `count`, with the source's attributes."""
        attributes = files.read_attributes(self.source)
        return files.write_stacks(self.scratch / f"{name}.h5", stacks, count, attributes)

    def write_kinds(self) -> dict[str, Path]:
        """The workload, as a file for each kind of generated stack."""
        if self.contours:
            return {self.contours.name: self.workload}
        kinds: dict[str, list[Stack]] = {}
        for stack in self.distinct:
            kinds.setdefault(stack.name.split("-")[0], []).append(stack)
        return {kind: self.write(kind, stacks, len(stacks)) for kind, stacks in kinds.items()}

    def tidy(self) -> None:
        """Delete all scratch files but those that the parts share."""
        for path in self.scratch.iterdir():
            if path.is_dir():
                shutil.rmtree(path)
            elif path.name not in ("source.h5", "workload.h5"):
                path.unlink()

    @property
    def output(self) -> Path:
        return self.scratch / "surfaces.h5"

    @property
    def meshes(self) -> Path:
        return self.scratch / "meshes"

    def fit(self, contours: Path, *options: object) -> float:
        """A part's own options come last, and so prevail over the user's."""
        command = [self.program, "fit", contours, "-o", self.output, "--quiet", *self.fit_options]
        return timed([*command, *options], WRITTEN)[0]

    def take_output(self, who: str) -> int:
        """Delete the output and return its size, remarking on stacks that failed."""
        if failures := files.read_failures(self.output):
            self.remarks.add(f"{who}: failed stacks: {len(failures)}; the first: {failures[0]}")
        size = self.output.stat().st_size
        self.output.unlink()
        files.flush(self.scratch)
        return size

    def surfaces(self, contours: Path, *options: object) -> list[Fitted]:
        self.fit(contours, *options)
        fitted = files.read_fitted(self.output)
        self.take_output(describe(contours, options))
        return fitted

    def time_fit(self, contours: Path, *options: object) -> Run:
        record = self.scratch / "timings.json"
        seconds = self.fit(contours, "--timings", record, *options)
        timings = json.loads(record.read_text())
        record.unlink()
        written = self.take_output(describe(contours, options))
        if timings["device_failures"]:
            raise BenchmarkError(f"{timings['device']} failed, so the CPU did some of its work")
        return Run(seconds, written, timings)

    def time_export(self, surfaces: Path, form: str) -> Run:
        """Leaves the files in the folder `meshes`, which is first emptied."""
        if self.meshes.exists():
            shutil.rmtree(self.meshes)
        command = [self.program, "export", surfaces, "-o", self.meshes, "--format", form, "--quiet"]
        seconds = timed([*command, *CPU], WRITTEN)[0]
        return Run(seconds, sum(path.stat().st_size for path in self.meshes.iterdir()))

    def fit_sample(self, name: str) -> Path:
        """A surfaces file of the sample."""
        self.fit(self.write("sample", self.sample, len(self.sample)), *CPU)
        return self.output.rename(self.scratch / f"{name}.h5")

    def warm_up(self, *options: object) -> None:
        """A small fit, which leaves the kernels for these options compiled and cached."""
        few = self.distinct[:SAMPLE]
        self.time_fit(self.write("warm-up", few, len(few)), *options)

    def job(self, contours: Path, *options: object) -> Job:
        if options[: len(CPU)] != CPU:
            self.warm_up(*options)
        return lambda: self.time_fit(contours, *options)

    def race(self, jobs: Mapping[Key, Job]) -> dict[Key, Run]:
        all_runs = interleave({key: with_cpu(job) for key, job in jobs.items()}, self.repeats)
        return {key: middle(runs) for key, runs in all_runs.items()}


def describe(contours: Path, options: Sequence[object]) -> str:
    return " ".join(map(str, ["fit", contours.name, *options]))
