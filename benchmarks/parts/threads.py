"""Speed by the number of threads."""

from ..bench import CPU, SOLVERS, Bench
from ..machine import cores
from ..tables import Cell, Plot, Table


def run(bench: Bench) -> list[Table]:
    counts = sorted({2**power for power in range(cores().bit_length())} | {cores()})
    runs = bench.race(
        {
            (solver, n): bench.job(bench.workload, *CPU, "--solver", solver, "--threads", n)
            for solver in SOLVERS
            for n in counts
        }
    )
    gains = {(s, n): runs[s, 1].seconds / run.seconds for (s, n), run in runs.items()}
    rows: list[list[Cell]] = [
        [
            n,
            *(runs[s, n].seconds for s in SOLVERS),
            *(gains[s, n] for s in SOLVERS),
            max(runs[s, n].spread for s in SOLVERS),
        ]
        for n in counts
    ]
    return [
        Table(
            "threads",
            "Threads",
            "CPU-only: seconds, then speed over one thread. `--threads` counts the workers; "
            "reading and writing go on beside them, on a spare core if there is one.",
            ["threads", *(f"{s}, seconds" for s in SOLVERS), *SOLVERS, "spread %"],
            rows,
            Plot("lines", SOLVERS, "speed over one thread"),
        )
    ]
