"""Control points: minimal against park, and an approximation against the default."""

from collections.abc import Mapping

from ..bench import Bench
from ..tables import Cell, Plot, Table, Target

RATIO = "ratio"


def compare(bench: Bench, name: str, note: str, fits: Mapping[str, tuple[object, ...]]) -> Table:
    """The net of the second fit over that of the first. A stack that fails either has no ratio."""
    contours = bench.write("sample", bench.sample, len(bench.sample))
    nets = [[one.control_points for one in bench.surfaces(contours, *o)] for o in fits.values()]
    rows: list[list[Cell]] = [
        [stack.name, stack.points, a or None, b or None, b / a if a and b else None]
        for stack, a, b in zip(bench.sample, *nets, strict=True)
    ]
    over = " over ".join(reversed(list(fits)))
    columns = ["stack", "points", *fits, RATIO]
    plot = Plot("bars", [RATIO], f"control points, {over}")
    table = Table(name, f"Control points, {over}", note, columns, rows, plot)
    table.add_medians()
    return table


def run(bench: Bench) -> list[Table]:
    methods = {method: ("--method", method, "--tolerance", "off") for method in ("park", "minimal")}
    exact = compare(bench, "compact-minimal", "Stored nets, with `--tolerance off`.", methods)
    median = exact.median(RATIO)
    exact.targets = [Target("control points, minimal over park: median", median, "at most", 0.83)]
    fits = {"default": (), "approximate": ("--approximate", 0.5)}
    note = "Stored nets, with `--approximate 0.5` in the input's units."
    return [exact, compare(bench, "compact-approximate", note, fits)]
