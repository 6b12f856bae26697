"""CPU-only against each fp64 OpenCL device, by stage, for both solvers."""

from ..bench import SOLVERS, Bench, Run
from ..machine import Device
from ..tables import Cell, Plot, Table

STAGES = ("read", "prepare", "transfer", "kernels", "solve", "loft", "check", "write")
Runs = dict[tuple[str, str], Run]  # by backend and solver


def whole(runs: Runs, devices: list[Device]) -> Table:
    rows: list[list[Cell]] = [
        [
            f"{backend}, {solver}",
            run.seconds,
            run.spread,
            run.cpu,
            run.timings["stacks"] / run.seconds,
            runs["CPU-only", solver].seconds / run.seconds,
            run.timings["rows_solved"],
            run.timings["rows_solved_again"],
        ]
        for (backend, solver), run in runs.items()
    ]
    times, speed = ["run", "seconds", "spread %", "CPU seconds"], "speed over CPU-only"
    return Table(
        "backends",
        "OpenCL against CPU-only",
        "A CPU device runs the kernels on the same cores as the host, and says nothing of a GPU."
        if devices
        else "There is no working OpenCL device with double precision.",
        [*times, "stacks/s", speed, "rows solved", "solved again"],
        rows,
        Plot("bars", ["stacks/s"], "stacks a second"),
    )


def by_stage(runs: Runs) -> Table:
    return Table(
        "stages",
        "Time by stage",
        "Seconds of the same runs as the program counts them, summed over its threads. Stages "
        "overlap, so they need not add up to the whole.",
        ["run", *STAGES],
        [[", ".join(key), *(r.timings["seconds"][s] for s in STAGES)] for key, r in runs.items()],
        Plot("stacked", STAGES, "seconds, summed over threads"),
    )


def run(bench: Bench) -> list[Table]:
    jobs = {
        (backend, solver): bench.job(bench.workload, *options, "--solver", solver)
        for solver in SOLVERS
        for backend, options in bench.backends.items()
    }
    runs = bench.race(jobs)
    devices = [device for device in bench.devices if device.label in bench.backends]
    return [whole(runs, devices), by_stage(runs)]
