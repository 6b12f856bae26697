"""Tables as pictures."""

import math
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .files import Array
from .tables import Plot, Table, show

MOST_ROWS = 30  # of a longer table, the last rows are drawn: they hold its medians
LONGEST_NAME = 48


def numbers(table: Table, name: str) -> Array:
    cells = table.column(name)[-MOST_ROWS:]
    return np.array([c if isinstance(c, int | float) and c < math.inf else math.nan for c in cells])


def draw_lines(axes: Axes, table: Table, plot: Plot) -> None:
    x = numbers(table, table.columns[0])
    for name in plot.columns:
        axes.plot(x, numbers(table, name), "o-", label=name)
    axes.set(xlabel=table.columns[0], ylabel=plot.label, xticks=x)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.grid(alpha=0.3)


def draw_bars(axes: Axes, table: Table, plot: Plot) -> None:
    names = [show(row[0])[-LONGEST_NAME:] for row in table.rows[-MOST_ROWS:]]
    y, left, height = np.arange(len(names)), np.zeros(len(names)), 0.8 / len(plot.columns)
    for i, name in enumerate(plot.columns):
        values = numbers(table, name)
        if plot.kind == "stacked":
            axes.barh(y, values, left=left, label=name)
            left = left + values
        else:
            bars = axes.barh(y - 0.4 + (i + 0.5) * height, values, height, label=name)
            labels = [show(cell) for cell in table.column(name)[-MOST_ROWS:]]
            axes.bar_label(bars, labels, padding=3, fontsize=8)
    axes.set_yticks(y, names)
    axes.set(xlabel=plot.label, ylabel=table.columns[0], ylim=(len(names) - 0.4, -0.6))
    if plot.logarithmic:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.xaxis.set_minor_formatter("")
    axes.margins(x=0.1)


def draw(table: Table, plot: Plot, hardware: str, path: Path) -> None:
    lanes = min(len(table.rows), MOST_ROWS) * (len(plot.columns) if plot.kind == "bars" else 2)
    height = 4.5 if plot.kind == "lines" else max(3.2, 2 + 0.18 * lanes)
    with matplotlib.rc_context({"text.parse_math": False}):
        figure = Figure((9, height), dpi=110, layout="constrained")
        axes = figure.subplots()
        (draw_lines if plot.kind == "lines" else draw_bars)(axes, table, plot)
        axes.set_title(table.title)
        axes.spines[["top", "right"]].set_visible(False)
        if len(plot.columns) > 1:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
        figure.supxlabel(hardware, x=0.01, ha="left", fontsize=8, color="dimgray")
        figure.savefig(path)
