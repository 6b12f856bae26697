"""The folder of results: report.md, and a CSV file and a plot for each table."""

import os
import platform
import shlex
import time
from pathlib import Path

from . import machine
from .bench import Bench
from .plots import draw
from .process import timed
from .tables import Cell, Table, escape, show


def setting(bench: Bench) -> Table:
    stacks = f"{bench.contours.name}, repeated or cut to" if bench.contours else "the cohort:"
    devices: list[list[Cell]] = [[d.label, f"{d.name}; {d.platform}"] for d in bench.devices]
    rows: list[list[Cell]] = [
        ["program", timed([bench.program, "--version"])[1].strip()],
        ["date", time.strftime("%Y-%m-%d")],
        ["processor", machine.processor()],
        ["memory", machine.memory()],
        *devices,
        ["system", f"{platform.system()} {platform.machine()}"],
        ["file system", machine.file_system(bench.scratch)],
        ["load before the run", os.getloadavg()[0]],
        ["input", f"{stacks} {bench.stacks:,} stacks"],
        ["options of every fit", shlex.join(bench.fit_options) or "none"],
        ["repeats", bench.repeats],
    ]
    note = (
        "Times are of whole processes from file to file: the median of interleaved repeats, with "
        "the kernel cache warm. The spread is the slowest repeat less the fastest. CPU "
        "seconds are those of the user and the system, over all threads."
    )
    if bench.quick:
        note += " A quick run only shows that the benchmark works: start-up fills its times."
    return Table("setting", "Setting", note, ["what", "value"], rows)


class Report:
    """Written again after each part, so that a run that is stopped keeps what it has."""

    def __init__(self, bench: Bench, folder: Path) -> None:
        self.bench, self.folder = bench, folder
        self.setting = setting(bench)
        self.tables: list[Table] = []

    @property
    def remarks(self) -> str:
        return "".join(f"- {escape(show(remark))}\n" for remark in sorted(self.bench.remarks))

    def add(self, tables: list[Table]) -> None:
        self.tables += tables
        for table in tables:
            if table.plot:
                hardware = machine.caption(self.bench.devices)
                draw(table, table.plot, hardware, self.folder / f"{table.name}.png")
        sections = ["# stackloft benchmark\n", self.remarks]
        for table in self.setting, *self.tables:
            table.write_csv(self.folder / f"{table.name}.csv")
            sections += [table.markdown(), f"![]({table.name}.png)\n" if table.plot else ""]
        (self.folder / "report.md").write_text("\n".join(filter(None, sections)), encoding="utf-8")
