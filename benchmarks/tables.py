"""What a part finds, and its forms as Markdown and CSV."""

import csv
import math
import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Cell = str | int | float | None


@dataclass(frozen=True)
class Plot:
    """Columns of a table, drawn against its first column."""

    kind: Literal["bars", "stacked", "lines"]
    columns: Sequence[str]
    label: str
    logarithmic: bool = False


@dataclass
class Table:
    name: str  # of its files
    title: str
    note: str
    columns: Sequence[str]
    rows: list[list[Cell]]
    plot: Plot | None = None

    def column(self, name: str) -> list[Cell]:
        return [row[self.columns.index(name)] for row in self.rows]

    def median(self, name: str) -> float:
        numbers = [cell for cell in self.column(name) if isinstance(cell, int | float)]
        return statistics.median(numbers) if numbers else math.nan

    def add_medians(self) -> None:
        """Append a row of medians, which leaves the median of each column as it was."""
        self.rows.append(["median", *map(self.median, self.columns[1:])])

    def markdown(self) -> str:
        cells = [[escape(show(cell)) for cell in row] for row in (self.columns, *self.rows)]
        widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells]
        return "\n".join([f"## {escape(self.title)}", "", self.note, "", *lines, ""])

    def write_csv(self, path: Path) -> None:
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(map(defuse, row) for row in (self.columns, *self.rows))


def show(cell: Cell) -> str:
    """Three significant digits, or all of a whole number; control characters become spaces."""
    if isinstance(cell, str):
        return "".join(c if c.isprintable() else " " for c in cell)
    if cell is None or math.isnan(cell):
        return "-"
    return f"{cell:,.0f}" if isinstance(cell, int) or abs(cell) >= 99.95 else f"{cell:#.3g}"


def escape(text: str) -> str:
    return re.sub(r"([\\`*|<>\[\]&$~]|\b_|_\b)", r"\\\1", text)


def defuse(cell: Cell) -> Cell:
    """Keep a spreadsheet from taking text for a formula, and leave a NaN empty."""
    if isinstance(cell, float) and math.isnan(cell):
        return None
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[-=+@]", cell) else cell
