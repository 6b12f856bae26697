"""Control points: minimal against park, and an approximation against the default."""

from collections.abc import Mapping

from ..bench import Bench
from ..files import Fitted, Stack
from ..tables import Cell, Plot, Table

RATIO = "ratio"


def row(stack: Stack, first: Fitted, second: Fitted) -> list[Cell]:
    a, b = first.control_points, second.control_points
    if not a or not b:
        return [stack.name, stack.points, a or None, b or None, None, None]
    wide, narrow = (sum(s.net.shape[1] for s in one.surfaces) for one in (first, second))
    return [stack.name, stack.points, a, b, b / a, narrow / wide]


def compare(bench: Bench, name: str, note: str, fits: Mapping[str, tuple[object, ...]]) -> Table:
    """The net of the second fit over that of the first. A stack that fails either has no ratio."""
    contours = bench.write("sample", bench.sample, len(bench.sample))
    results = zip(bench.sample, *(bench.surfaces(contours, *o) for o in fits.values()), strict=True)
    rows = [row(*result) for result in results]
    over = " over ".join(reversed(list(fits)))
    columns = ["stack", "points", *fits, RATIO, "ratio of columns"]
    plot = Plot("bars", [RATIO], f"control points, {over}")
    table = Table(name, f"Control points, {over}", note, columns, rows, plot)
    table.add_medians()
    return table


def run(bench: Bench) -> list[Table]:
    methods = {method: ("--method", method, "--tolerance", "off") for method in ("park", "minimal")}
    note = "Stored nets, with `--tolerance off`. Creases add rows, but not columns."
    exact = compare(bench, "compact-minimal", note, methods)
    fits = {"default": (), "approximate": ("--approximate", 0.5)}
    note = "Stored nets, with `--approximate 0.5` in the input's units."
    return [exact, compare(bench, "compact-approximate", note, fits)]
