"""The defaults against OpenCASCADE, if that is installed."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..bench import SAMPLE, Bench
from ..files import BenchmarkError, Stack, UnavailableError
from ..peers.scaling import plain_tubes, scaled, where
from ..polygons import aligned, tube
from ..process import ROOT, timed
from ..tables import Cell, Plot, Table

LOFTED, STOPPED = "lofted", "stopped: a lower bound"


@dataclass(frozen=True)
class Loft:
    stack: Stack
    outcome: str
    seconds: float | None = None  # beyond the start-up; None if it failed
    control_points: int | None = None


def build(folder: Path) -> Path:
    try:
        timed(["cmake", "-S", ROOT / "benchmarks/peers", "-B", folder])
    except BenchmarkError as error:
        if "Could not find OCCT_" in str(error):
            raise UnavailableError("it needs libocct-modeling-algorithms-dev") from error
        raise
    timed(["cmake", "--build", folder])
    return folder / "opencascade"


def loft(peer: Path, stack: Stack, start_up: float, limit: float) -> Loft:
    """One process a stack, so that a crash or a time-out costs only that stack."""
    rings, shape = peer.with_name("rings.bin"), peer.with_name("shape.brep")
    prepared = aligned(tube(stack) or [])
    np.concatenate([np.r_[len(ring), ring.ravel()] for ring in prepared]).tofile(rings)
    try:
        seconds, printed = timed([peer, rings, shape], limit=limit)
        return Loft(stack, LOFTED, max(0, seconds - start_up), int(printed))
    except subprocess.TimeoutExpired:
        return Loft(stack, STOPPED, max(0, limit - start_up))
    except BenchmarkError as error:
        return Loft(stack, f"failed, not counted: {error}")
    finally:
        shape.unlink(missing_ok=True)


def by_stack(bench: Bench, lofts: list[Loft], name: str) -> Table:
    ours = bench.surfaces(bench.write("tubes", [one.stack for one in lofts], len(lofts)))
    nets = ["OpenCASCADE", "stackloft"]
    return Table(
        "opencascade-stacks",
        f"{name}, stack by stack",
        "Periodic `GeomAPI_Interpolate`, then `BRepOffsetAPI_ThruSections`, on one thread. Each "
        f"stack is lofted once, and stopped after {bench.peer_limit:g} s. Cleaning, ordering and "
        "aligning are done for the peer and not timed. The last columns count control points.",
        ["stack", "points", "seconds", "outcome", *nets],
        [
            [x.stack.name, x.stack.points, x.seconds, x.outcome, x.control_points, y.control_points]
            for x, y in zip(lofts, ours, strict=True)
        ],
        Plot("bars", nets, "control points", logarithmic=True),
    )


def totals(bench: Bench, lofts: list[Loft], start_up: float, name: str) -> Table:
    stacks = [one.stack for one in lofts if one.seconds is not None]
    if not stacks:
        raise BenchmarkError(f"{name} lofted no stack: {lofts[0].outcome}")
    once = start_up + sum(one.seconds or 0 for one in lofts)
    bound = any(one.outcome == STOPPED for one in lofts)
    counts = {len(stacks), bench.stacks // len(stacks) * len(stacks)}
    runs = bench.race({n: bench.job(bench.write(f"tubes-{n}", stacks, n)) for n in sorted(counts)})
    rows: list[list[Cell]] = []
    for count, ours in runs.items():
        peer = scaled(once, start_up, count / len(stacks))
        what = f"{count:,} stacks" + (", peer scaled" if count > len(stacks) else ", each once")
        gain = peer / ours.seconds
        rows.append([what, peer, ours.seconds, ours.spread, gain])
    note = (
        f"The defaults, {where(ours)}. The peer's time is the sum of those above, times the "
        f"repeats, plus one start-up of {start_up:.3f} s."
        + (" Some stacks were stopped, so its times and the ratios are lower bounds." * bound)
    )
    columns = ["run", "OpenCASCADE, seconds", "stackloft, seconds", "spread %", "speed over it"]
    return Table("opencascade", f"Against {name}", note, columns, rows)


def run(bench: Bench) -> list[Table]:
    stacks = plain_tubes(bench, bench.stacks if bench.whole_peers else 2 if bench.quick else SAMPLE)
    peer = build(bench.scratch / "peers")
    start_up, version = sorted(timed([peer]) for _ in range(5))[2]
    name = f"OpenCASCADE {version.strip()}"
    lofts = [loft(peer, stack, start_up, bench.peer_limit) for stack in stacks]
    return [by_stack(bench, lofts, name), totals(bench, lofts, start_up, name)]
