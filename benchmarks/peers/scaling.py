"""Timing a peer on a share of the stacks."""

from ..bench import Bench, Run
from ..files import BenchmarkError, Stack
from ..polygons import tube


def plain_tubes(bench: Bench, most: int) -> list[Stack]:
    """Up to `most` stacks, evenly spread, of the only kind that the peers take."""
    stacks = [stack for stack in bench.distinct if tube(stack)]
    if not stacks:
        raise BenchmarkError("no stack is a plain tube, and the peers take nothing else")
    if others := len(bench.distinct) - len(stacks):
        bench.remarks.add(f"Stacks left out of the peers' tables, not being plain tubes: {others}")
    count = min(most, len(stacks))
    return [stacks[(2 * i + 1) * len(stacks) // (2 * count)] for i in range(count)]


def scaled(seconds: float, start_up: float, factor: float) -> float:
    """The time of a process with `factor` times the work, but only one start-up."""
    return seconds + (factor - 1) * max(0, seconds - start_up)


def where(run: Run) -> str:
    place = "CPU-only" if run.timings["backend"] == "cpu" else "through OpenCL"
    return f"{place} on {run.timings['threads']} threads"
