"""Peak memory of a short run and of one ten times as long."""

import shutil

from ..bench import CPU, MIB, Bench
from ..files import BenchmarkError
from ..machine import GIB
from ..tables import Cell, Plot, Table, Target

POINT_BYTES = 24


def run(bench: Bench) -> list[Table]:
    few, many = (20, 200) if bench.quick else (2_000, 20_000)
    runs = {few: bench.time_fit(bench.write("long", bench.distinct, few), *CPU)}
    # The journal of an unfinished run can be as large as its output.
    needed = many / few * (POINT_BYTES * runs[few].timings["points"] + 2 * runs[few].written)
    if needed > shutil.disk_usage(bench.scratch).free:
        raise BenchmarkError(f"{many:,} stacks need {needed / GIB:.0f} GiB of disk; see --scratch")
    runs[many] = bench.time_fit(bench.write("long", bench.distinct, many), *CPU)
    peaks = {count: run.timings["peak_memory_bytes"] / MIB for count, run in runs.items()}
    rows: list[list[Cell]] = [[n, peaks[n], r.seconds, r.written / MIB] for n, r in runs.items()]
    peak = f"peak memory at {many:,} stacks"
    return [
        Table(
            "memory",
            "Peak memory",
            "The largest resident set of one CPU-only run.",
            ["stacks", "peak MiB", "seconds", "MiB written"],
            rows,
            Plot("bars", ["peak MiB"], "peak resident memory, MiB"),
            [
                Target(f"{peak}, MiB", peaks[many], "under", 512),
                Target(f"{peak} over that at {few:,}", peaks[many] / peaks[few], "at most", 1.2),
            ],
        )
    ]
