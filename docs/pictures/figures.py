"""Diagrams. Those that take a studio show what the program really makes."""

import io
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from PIL import Image
from studio import Array, Studio, keep

BLUE, PALE, AMBER, GREY, INK = "#2b6cb0", "#d6e6f7", "#d9730d", "#9aa5b1", "#1f2933"


def panels(count: int, width: float, height: float) -> tuple[Figure, list[Axes]]:
    figure = plt.figure(figsize=(width, height), dpi=110, layout="constrained")
    made = [figure.add_subplot(1, count, n + 1) for n in range(count)]
    for axes in made:
        axes.set_axis_off()
    return figure, made


def save(figure: Figure, name: str) -> None:
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png")
    keep(Image.open(drawn), name, 64)


def label(axes: Axes, text: str, at: Array, place: tuple[float, float], colour: str) -> None:
    line = {"arrowstyle": "-", "color": colour, "linewidth": 0.8}
    axes.annotate(text, (at[0], at[1]), place, color=colour, va="center", size=12, arrowprops=line)


def draw_cut(axes: Axes, segments: Array, colour: str, width: float = 2) -> None:
    axes.add_collection(LineCollection(list(segments), colors=colour, lw=width, capstyle="round"))


def circle(radius: float, z: float, x: float = 0, count: int = 48) -> Array:
    angle = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([x + radius * np.cos(angle), radius * np.sin(angle), np.full(count, z)])


def wall(_: Studio) -> None:
    """Five rows, of which the upper ones are wavy and so need a patch with more knots."""

    def at(u: Array | float, v: Array | float) -> Array:
        u, angle = np.broadcast_arrays(u, 2 * np.pi * np.asarray(v))
        waves = 0.05 * np.clip(u - 2, 0, None) * np.sin(7 * angle)
        radius = 2 + 0.25 * np.sin(1.3 * u) + waves
        return np.array([-radius * np.cos(angle), u - 0.22 * radius * np.sin(angle)])

    figure, (axes,) = panels(1, 8, 4.2)
    front, whole = np.linspace(0, 0.5, 200), np.linspace(0, 1, 400)
    axes.fill(
        *np.hstack(
            [at(1, front), at(np.linspace(1, 0), 0.5), at(0, front[::-1]), at(np.linspace(0, 1), 0)]
        ),
        color=PALE,
    )
    for first, knots in [(0, 7), (2, 19)]:
        for v in np.linspace(0, 0.5, knots):
            axes.plot(*at(np.linspace(first, first + 2), v), color=GREY, lw=0.8)
    for u, count in enumerate([6, 5, 6, 13, 17]):
        axes.plot(*at(u, whole if u == 4 else front), color=BLUE, lw=3.5 if u == 2 else 1.6)
        axes.plot(*at(u, (np.arange(count) + 0.2 + 0.15 * u) / count / 2), "o", color=INK, ms=4)
    axes.plot(*at(np.linspace(0, 1), 1 / 3), color=AMBER, lw=3)
    label(axes, "a row, through a contour's points", at(3, 0.47), (2.9, 3.3), BLUE)
    label(axes, "a row that two patches share", at(2, 0.47), (2.9, 2.2), BLUE)
    label(axes, "a band", at(0.6, 0.46), (2.9, 0.9), BLUE)
    label(axes, "a rung", at(0.4, 1 / 3), (2.9, 0), AMBER)
    for low, text in [(0, "a patch with\nfew knots"), (2, "a patch with\nmany knots")]:
        axes.plot(
            [-2.5, -2.6, -2.6, -2.5], low + np.array([0.05, 0.05, 1.95, 1.95]), color=INK, lw=1
        )
        axes.text(-2.75, low + 1, text, ha="right", va="center", size=12, color=INK)
    axes.text(0, -0.9, "v → around,  u ↑ across", ha="center", size=12, color=INK)
    axes.set(xlim=(-4.4, 6.8), ylim=(-1, 4.6))
    save(figure, "wall")


def windows(_: Studio) -> None:
    """Each knot is placed as late as may be, and then moved to the middle of what it serves."""
    rows = [
        [0, 0.14, 0.3, 0.42, 0.62, 0.83, 1],
        [0, 0.2, 0.4, 0.52, 0.6, 0.7, 0.9, 1],
        [0, 0.09, 0.19, 0.35, 0.56, 0.79, 1],
    ]
    figure, (axes,) = panels(1, 8, 2.8)
    spans = []
    for height, row in enumerate(rows):
        ends = [(a + b) / 2 for a, b in pairwise(row)]
        for low, high in pairwise(ends):
            axes.add_patch(
                Rectangle((low + 0.003, height - 0.2), high - low - 0.006, 0.4, color=PALE)
            )
            spans.append((high, low))
        axes.plot(row[1:-1], [height] * (len(row) - 2), "o", color=INK, ms=5)
        axes.text(0.03, height, f"row {height}", ha="right", va="center", size=12, color=INK)
    while spans:
        latest = min(spans)[0]
        earliest = max(low for _, low in spans if low < latest)
        axes.plot([(earliest + latest) / 2] * 2, [-0.5, 2.4], color=AMBER, lw=2)
        spans = [(high, low) for high, low in spans if low >= latest]
    label(axes, "a point's parameter", np.array([0.19, 2]), (0.02, 2.85), INK)
    label(axes, "its window", np.array([0.22, 2.15]), (0.27, 2.85), BLUE)
    axes.text(
        0.5,
        -0.9,
        "the fewest knots that put one in every window",
        ha="center",
        size=12,
        color=AMBER,
    )
    axes.text(0.97, -0.9, "v →", ha="right", size=12, color=INK)
    axes.set(xlim=(-0.06, 0.98), ylim=(-1, 3.1))
    save(figure, "windows")


def envelope(studio: Studio) -> None:
    """One side of a turned shape with a shoulder."""
    profile = [(0, 10), (9, 10), (18, 10), (27, 10), (30, 4), (39, 4), (48, 4)]
    studio.take_contours([circle(radius, z) for z, radius in profile])
    figure, (axes,) = panels(1, 8, 2.6)
    for (z0, r0), (z1, r1) in pairwise(profile):
        axes.add_patch(Rectangle((z0, r0), z1 - z0, r1 - r0, color=PALE, lw=7, joinstyle="round"))
    for creases, colour in [("off", AMBER), ("on", BLUE)]:
        studio.fit("--creases", creases, "--caps", "none")
        draw_cut(axes, studio.cut(1, 0.01)[..., ::-1], colour)
    axes.plot(*np.transpose(profile), "o", color=INK, ms=6)
    axes.text(1, 12.2, "a free spline swells beyond its rows (--creases off)", size=12, color=AMBER)
    axes.text(1, 6, "held tangents keep each band\nbetween its rows", size=12, color=BLUE)
    axes.text(48, 6, "u →", ha="right", size=12, color=INK)
    axes.set(xlim=(-1, 49), ylim=(1.5, 13.5), aspect="equal")
    save(figure, "envelope")


def blend(studio: Studio) -> None:
    """The gap from z = 0 to 6, in which a trunk forks."""
    trunk = [circle(6, z) * (1.5 + 0.04 * z, 1, 1) for z in (-12, -6, 0)]
    branches = [circle(4, z, side * (4.5 + 0.4 * z)) for z in (6, 12, 18) for side in (-1, 1)]
    studio.take_contours(trunk + branches)
    figure, (step, beside, above) = panels(3, 9, 2.4)
    for kind, axes in [("step", step), ("blend", beside)]:
        studio.fit("--branches", kind)
        axes.hlines([0, 6], -14, 14, colors=[BLUE, AMBER], lw=1)
        draw_cut(axes, studio.cut(1, 0.01), INK)
        axes.set_title(f"--branches {kind}", color=INK)
        axes.set(xlim=(-15, 15), ylim=(-6, 13), aspect="equal")
    for z in (1, 2, 3, 4, 5):
        draw_cut(above, studio.cut(2, z - 0.01), GREY, 1)
    draw_cut(above, studio.cut(2, 0.001), BLUE)
    draw_cut(above, studio.cut(2, 5.999), AMBER)
    above.set_title("its sections, from above", color=INK)
    above.set(xlim=(-12, 12), ylim=(-7.6, 7.6), aspect="equal")
    save(figure, "blend")


def caps(studio: Studio) -> None:
    """The phantom's lesion: a ball of 6 mm on three slices."""
    studio.take_phantom("Lesion")
    kinds = ["flat", "slab", "round"]
    figure, views = panels(len(kinds), 8, 3.1)
    for kind, axes in zip(kinds, views, strict=True):
        studio.fit("--caps", kind)
        axes.add_patch(Circle((38, 70), 3, color=PALE))
        axes.hlines([68, 70, 72], 34, 42, color=GREY, lw=0.8)
        draw_cut(axes, studio.cut(1, 10.01), BLUE)
        axes.set_title(f"--caps {kind}: {studio.volume():.0f} mm³", color=INK)
        axes.set(xlim=(33.8, 42.2), ylim=(66.5, 73.5), aspect="equal")
    figure.supxlabel("The true ball, shaded, has 113 mm³. The lines are its slices.", color=INK)
    save(figure, "caps")
