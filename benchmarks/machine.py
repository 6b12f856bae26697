"""The hardware that a run is made on."""

import os
import platform
import re
from dataclasses import dataclass
from pathlib import Path

from .process import timed

GIB = 2**30
CPU_RUNTIMES = {"Portable Computing Language": "PoCL", "Intel": "Intel"}  # by words of the platform


@dataclass(frozen=True)
class Device:
    """An OpenCL device with double precision."""

    index: int
    name: str
    kind: str  # as `stackloft devices` says it: CPU, accelerator, integrated GPU or GPU
    platform: str

    @property
    def label(self) -> str:
        """Several runtimes can stand for one processor, so those are named."""
        label = f"OpenCL, {self.kind} device {self.index}"
        for words, runtime in CPU_RUNTIMES.items():
            if self.kind == "CPU" and words in self.platform:
                return f"{label} ({runtime})"
        return label


def parse_devices(listing: str) -> list[Device]:
    entries = re.findall(r"^(\d+): (.*)\n +([^,\n]*),.*\n +(.*)\n +usable", listing, re.MULTILINE)
    return [Device(int(index), *words) for index, *words in entries]


def find_devices(program: Path) -> list[Device]:
    return parse_devices(timed([program, "devices"])[1])


def cores() -> int:
    return len(os.sched_getaffinity(0))


def processor() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return f"{model[1] if model else platform.machine()}, {cores()} logical cores"


def memory() -> str:
    return f"{os.sysconf('SC_PAGE_SIZE') * os.sysconf('SC_PHYS_PAGES') / GIB:.0f} GiB"


def file_system(folder: Path) -> str:
    return timed(["df", "--output=fstype", folder])[1].split()[-1]


def caption(devices: list[Device]) -> str:
    """The hardware in a line a part, to stand under a plot."""
    return "\n".join([f"{processor()}, {memory()}", *(f"{d.label}: {d.name}" for d in devices)])
