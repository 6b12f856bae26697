"""The distance to the floor that reading and writing the bytes sets."""

import ctypes
import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from ..bench import CPU, MIB, SOLVERS, Bench, Job, Run
from ..files import flush
from ..tables import Plot, Table

BLOCK = 4 * MIB
LIBC = ctypes.CDLL(None)
SYNC_FILE_RANGE_WRITE = 2


def read(path: Path) -> None:
    block = bytearray(BLOCK)
    with path.open("rb", buffering=0) as file:
        while file.readinto(block):
            pass


def write(path: Path, size: int, block: memoryview, early: bool) -> None:
    """`early` syncs on the way, from a thread of its own, which not every disk gains by."""
    with path.open("wb") as file, ThreadPoolExecutor(1) as pool:
        syncing = None
        for start in range(0, size, len(block)):
            file.write(block[: size - start])
            if early:
                whole = ctypes.c_int64(0)
                LIBC.sync_file_range(file.fileno(), whole, whole, SYNC_FILE_RANGE_WRITE)
                if not syncing or syncing.done():
                    syncing = pool.submit(flush, path)
    flush(path)


def together(copy: Path, *tasks: Callable[[], None]) -> Run:
    with ThreadPoolExecutor(len(tasks)) as pool:
        start = time.perf_counter()
        for future in [pool.submit(task) for task in tasks]:
            future.result()
        seconds = time.perf_counter() - start
    copy.unlink(missing_ok=True)
    flush(copy.parent)
    return Run(seconds)


def run(bench: Bench) -> list[Table]:
    size, copy = bench.time_fit(bench.workload, *CPU).written, bench.scratch / "bytes.bin"
    reading = partial(read, bench.workload)
    writing = partial(write, copy, size, memoryview(os.urandom(BLOCK)))
    floors = {
        f"both at once, {how}": partial(together, copy, reading, partial(writing, early))
        for how, early in (("flushed at the end", False), ("flushed on the way", True))
    }
    jobs: dict[str, Job] = {
        "reading the input": partial(together, copy, reading),
        "writing the output": partial(together, copy, partial(writing, False)),
        **floors,
        **{f"CPU-only, {s}": bench.job(bench.workload, *CPU, "--solver", s) for s in SOLVERS},
    }
    runs = bench.race(jobs)
    floor = min(runs[key].seconds for key in floors)
    return [
        Table(
            "floor",
            "The floor set by the bytes",
            f"Plain reads of the input ({bench.workload.stat().st_size / MIB:,.0f} MiB, from the "
            f"page cache as in every run here) and plain writes of the output's size "
            f"({size / MIB:,.0f} MiB, ending in an fsync as the program's do), with no computing. "
            "The floor is the faster way of doing both at once.",
            ["run", "seconds", "spread %", "time over the floor"],
            [[key, r.seconds, r.spread, r.seconds / floor] for key, r in runs.items()],
            Plot("bars", ["seconds"], "seconds"),
        )
    ]
