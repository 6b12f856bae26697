"""Fitting and export against another build, which --earlier names."""

from dataclasses import replace
from functools import partial

from ..bench import CPU, MIB, Bench, Job
from ..files import UnavailableError
from ..process import timed
from ..tables import Cell, Plot, Table

GAIN = "speed over earlier"


def run(bench: Bench) -> list[Table]:
    if not bench.earlier:
        raise UnavailableError("it needs --earlier")
    version = timed([bench.earlier, "--version"])[1].strip()
    builds = {"earlier": replace(bench, program=bench.earlier), "now": bench}
    builds["earlier"].source = bench.source  # which that build may be unable to generate
    jobs: dict[tuple[str, str], Job] = {}
    for kind, contours in bench.write_kinds().items():
        for build, its in builds.items():
            jobs[f"fit, {kind}", build] = its.job(contours, *CPU)
    for build, its in builds.items():
        work = f"export of {len(bench.sample)} stacks to STL"
        jobs[work, build] = partial(its.time_export, its.fit_sample(build), "stl")
    runs = bench.race(jobs)
    rows: list[list[Cell]] = []
    for work in dict.fromkeys(work for work, _ in jobs):
        then, now = runs[work, "earlier"], runs[work, "now"]
        sizes = then.written / MIB, now.written / MIB
        rows.append([work, then.cpu, now.cpu, then.cpu / now.cpu, *sizes])
    return [
        Table(
            "earlier",
            f"Against {version}",
            "CPU-only, with each build's own defaults. Each exports the surfaces that it fitted.",
            ["work", "earlier, CPU seconds", "now, CPU seconds", GAIN, "earlier, MiB", "now, MiB"],
            rows,
            Plot("bars", [GAIN], "speed over the earlier build, by CPU time"),
        )
    ]
