"""Time by the number of stacks, of slices a stack and of points a contour."""

from collections.abc import Callable
from pathlib import Path

from ..bench import CPU, Bench
from ..tables import Cell, Plot, Table

FACTORS = (1, 3, 10)
SLICES, POINTS = 34, 175  # of a clinical structure, in the median


def grow(bench: Bench, what: str, least: int, make: Callable[[int], Path], note: str) -> Table:
    runs = bench.race({f: bench.job(make(f * least), *CPU) for f in FACTORS})
    bench.tidy()
    ratios = {f: run.seconds / runs[1].seconds for f, run in runs.items()}
    rows: list[list[Cell]] = [
        [f * least, r.timings["points"], r.timings["control_points"], r.seconds, r.spread]
        for f, r in runs.items()
    ]
    drawn = ["time over the first", "proportional"]
    return Table(
        f"growth-{what}",
        f"Growth in {what}",
        f"CPU-only, start-up included. {note}",
        [what, "input points", "control points", "seconds", "spread %", *drawn],
        [[*row, ratios[f], f] for f, row in zip(FACTORS, rows, strict=True)],
        Plot("lines", drawn, "time over that of the smallest"),
    )


def run(bench: Bench) -> list[Table]:
    count = -(-bench.stacks // 5)
    tenth = -(-bench.stacks // 10)
    same = bench.distinct[:tenth]

    def stacks(n: int) -> Path:
        return bench.write(f"stacks-{n}", same, n)

    def organs(slices: int, points: int) -> Path:
        options = "--shape", "organ", "--slices", slices, "--points", points
        return bench.generate(f"organs-{slices}-{points}", count, *options)

    generated = f"{count:,} generated organs of"
    return [
        grow(bench, "stacks", tenth, stacks, "The same stacks, repeated."),
        grow(bench, "slices", 20, lambda n: organs(n, POINTS), f"{generated} {POINTS} points."),
        grow(bench, "points", 100, lambda n: organs(SLICES, n), f"{generated} {SLICES} slices."),
    ]
