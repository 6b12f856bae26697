"""Park and Wang's method against the same method in SciPy."""

import sys
from functools import partial
from importlib.metadata import version
from pathlib import Path

from ..bench import SOLVERS, WRITTEN, Bench, Job, Run
from ..files import BenchmarkError, read_failures
from ..peers.scaling import plain_tubes, scaled, where
from ..process import timed
from ..tables import Cell, Plot, Table

MODULE = "benchmarks.peers.scipy_fit"
PARK = ("--method", "park", "--tolerance", "off")
KIB = 1024
SHARE = 10  # the peer is timed on a tenth of the stacks


def time_peer(bench: Bench, contours: Path) -> Run:
    seconds, _ = timed([sys.executable, "-m", MODULE, contours, bench.output], WRITTEN)
    if failures := read_failures(bench.output):
        raise BenchmarkError(f"the SciPy peer failed, so its time is no measure: {failures[0]}")
    return Run(seconds, bench.take_output("SciPy"))


def run(bench: Bench) -> list[Table]:
    share = bench.stacks if bench.whole_peers else -(-bench.stacks // SHARE)
    stacks = plain_tubes(bench, share)
    fewer = share // len(stacks) * len(stacks)
    count = bench.stacks // fewer * fewer
    contours = bench.write("tubes", stacks, count)
    jobs: dict[str, Job] = {
        "start-up": lambda: Run(timed([sys.executable, "-c", f"import {MODULE}"])[0]),
        "peer": partial(time_peer, bench, bench.write("fewer", stacks, fewer)),
        **{solver: bench.job(contours, *PARK, "--solver", solver) for solver in SOLVERS},
    }
    jobs["start-up"]()  # so that no timed run finds the libraries cold
    runs = bench.race(jobs)
    peer, start_up = runs["peer"], runs["start-up"].seconds
    total = scaled(peer.seconds, start_up, count / fewer)
    name = f"SciPy {version('scipy')}" + (", scaled" if fewer < count else "")
    rows: list[list[Cell]] = [
        [name, fewer, peer.written / fewer / KIB, peer.seconds, peer.spread, total, 1]
    ]
    for solver in SOLVERS:
        ours = runs[solver]
        gain = total / ours.seconds
        times = ours.seconds, ours.spread, ours.seconds
        rows.append([f"stackloft, {solver}", count, ours.written / count / KIB, *times, gain])
    note = (
        f"`{' '.join(PARK)}`, {where(runs['lapacke'])} with all checks and measures, against "
        "one SciPy process that checks only the residual. The sizes are of the outputs."
    )
    if fewer < count:
        note += (
            f" The peer's time is scaled from {fewer:,} of the same stacks, all but its start-up "
            f"of {start_up:.2f} s; `--whole-peers` gives it them all."
        )
    full = f"seconds for {count:,}"
    columns = ["run", "stacks timed", "KiB a stack", "seconds", "spread %", full, "speed over it"]
    plot = Plot("bars", [full], f"{full} stacks")
    return [Table("scipy", "Against SciPy", note, columns, rows, plot)]
