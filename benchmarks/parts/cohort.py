"""Time and size by the kind of stack, and the share of the work that a device could take."""

from ..bench import CPU, SOLVERS, Bench, Run
from ..tables import Cell, Plot, Table

COST = "CPU µs a point"


def row(name: str, runs: list[Run], batched: list[Run]) -> list[Cell]:
    stacks, points, net = (
        sum(run.timings[key] for run in runs) for key in ("stacks", "points", "control_points")
    )
    cpu = sum(run.cpu for run in runs)
    # Both are elapsed times, so other work on the machine stretches them alike.
    in_kernels = sum(run.timings["kernel_seconds"] for run in batched)
    in_stages = sum(sum(run.timings["seconds"].values()) for run in batched)
    on_host = 100 * (1 - in_kernels / in_stages)
    cost, size = (1e6 * cpu / points, net / points) if points else (None, None)
    return [name, stacks, points, cpu, stacks / cpu, cost, size, on_host]


def run(bench: Bench) -> list[Table]:
    kinds, jobs = bench.write_kinds(), {}
    for kind, contours in kinds.items():
        for solver in SOLVERS:
            jobs[kind, solver] = bench.job(contours, *CPU, "--threads", 1, "--solver", solver)
    runs = bench.race(jobs)
    groups = {kind: [kind] for kind in kinds}
    if len(groups) > 1:
        groups["all"] = list(kinds)
    heads = ["kind", "stacks", "points", "CPU seconds", "stacks a CPU second", COST]
    return [
        Table(
            "cohort",
            "Time and size by kind",
            "CPU-only on one thread, with `lapacke`. The last column is with `batched`: the share "
            "of all stages, reading and writing among them, that is not spent in kernels.",
            [*heads, "net over points", "on the host %"],
            [
                row(name, *([runs[kind, solver] for kind in group] for solver in SOLVERS))
                for name, group in groups.items()
            ],
            Plot("bars", [COST], COST),
        )
    ]
