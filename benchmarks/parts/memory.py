"""Peak memory of a short run and of one ten times as long."""

import shutil

from ..bench import CPU, MIB, Bench
from ..files import BenchmarkError
from ..machine import GIB
from ..tables import Cell, Plot, Table

POINT_BYTES = 24


def run(bench: Bench) -> list[Table]:
    few = -(-bench.stacks // 2)
    many = 10 * few
    runs = {few: bench.time_fit(bench.write("long", bench.distinct, few), *CPU)}
    # The journal of an unfinished run can be as large as its output.
    needed = many / few * (POINT_BYTES * runs[few].timings["points"] + 2 * runs[few].written)
    if needed > shutil.disk_usage(bench.scratch).free:
        raise BenchmarkError(f"{many:,} stacks need {needed / GIB:.0f} GiB of disk; see --scratch")
    runs[many] = bench.time_fit(bench.write("long", bench.distinct, many), *CPU)
    peaks = {count: run.timings["peak_memory_bytes"] / MIB for count, run in runs.items()}
    rows: list[list[Cell]] = [[n, peaks[n], r.seconds, r.written / MIB] for n, r in runs.items()]
    return [
        Table(
            "memory",
            "Peak memory",
            "The largest resident set of one CPU-only run.",
            ["stacks", "peak MiB", "seconds", "MiB written"],
            rows,
            Plot("bars", ["peak MiB"], "peak resident memory, MiB"),
        )
    ]
