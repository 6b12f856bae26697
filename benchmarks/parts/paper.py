"""Tables like the paper's 3 to 7, on generated shapes of the same sizes."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..bench import Bench
from ..files import Array, BenchmarkError, Stack, read_stacks, write_stacks
from ..polygons import following, lengths
from ..tables import Cell, Plot, Table

METHODS = ("traditional", "piegl", "park", "minimal")
PLAIN = ("--tolerance", "off", "--creases", "off")
NOTE = (
    "Columns of the stored net, which include `degree_v` wrapped ones as the paper's do, with "
    f"`{' '.join(PLAIN)}`. The shapes are generated, so only the sizes are the paper's."
)


@dataclass(frozen=True)
class Model:
    name: str
    shape: str
    degree: int
    sizes: dict[int, tuple[int, int]]  # the fewest and the most points of the first so many rows


SMALL = (
    Model("jaw", "organ", 2, {9: (111, 136)}),
    Model("blade A", "blade", 3, {11: (140, 160)}),
    Model("blade B", "blade", 4, {5: (106, 110)}),
    Model("wineglass", "bottle", 5, {8: (19, 54)}),
    Model("bottle", "bottle", 6, {12: (54, 80)}),
)
HEAD = Model(
    "head",
    "organ",
    3,
    {6: (92, 99), 11: (92, 99), 21: (92, 101), 41: (92, 180), 81: (91, 180), 92: (91, 180)},
)
LIVER = Model(
    "liver", "organ", 5, {6: (48, 81), 11: (48, 81), 21: (41, 88), 41: (41, 91), 48: (41, 91)}
)


def thin(ring: Array, count: int) -> Array:
    """`count` points at even steps of the index, which keeps the ring's uneven spacing."""
    ring = ring[lengths(following(ring) - ring) > 0]
    at, index = np.arange(count) * len(ring) / count, np.arange(len(ring))
    return np.stack([np.interp(at, index, x, period=len(ring)) for x in ring.T], axis=1)


def sections(bench: Bench, model: Model) -> list[Array]:
    """The model's rows. Within each range of sizes, a longer outline gets more points."""
    rows = max(model.sizes)
    options = "--shape", model.shape, "--slices", rows, "--points", 400, "--seed", rows
    rings = read_stacks(bench.generate("shape", 1, *options), 1)[0].contours
    perimeters = np.array([lengths(following(ring) - ring).sum() for ring in rings])
    counts: list[int] = []
    for end, limits in model.sizes.items():
        ranks = perimeters[len(counts) : end].argsort().argsort()
        counts += np.linspace(*limits, len(ranks)).round().astype(int)[ranks].tolist()
    return [thin(ring, count) for ring, count in zip(rings, counts, strict=True)]


def write(bench: Bench, model: Model, row_counts: list[int]) -> Path:
    rings = sections(bench, model)
    stacks = [Stack(f"{model.name}, {rows} rows", rings[:rows]) for rows in row_counts]
    return write_stacks(bench.scratch / f"{model.name}.h5", stacks, len(stacks), {})


def columns(bench: Bench, contours: Path, method: str, degree: int, per: float = 1) -> list[int]:
    fits = bench.surfaces(contours, *PLAIN, "--method", method, "--degree-v", degree, "--per", per)
    if any(len(one.surfaces) != 1 for one in fits):
        raise BenchmarkError(f"{method} did not make one surface of the {contours.stem}")
    return [one.surfaces[0].net.shape[1] for one in fits]


def by_model(bench: Bench) -> Table:
    rows: list[list[Cell]] = []
    for model in SMALL:
        ((count, limits),) = model.sizes.items()
        contours = write(bench, model, [count])
        nets = [columns(bench, contours, method, model.degree)[0] for method in METHODS]
        rows.append([model.name, count, *limits, model.degree, *nets])
    heads = ["model", "rows", "fewest points", "most points", "degree_v", *METHODS]
    plot = Plot("bars", METHODS, "columns of the net", logarithmic=True)
    return Table("paper-3", "Like Table 3: five models, per 1", NOTE, heads, rows, plot)


def by_rows(bench: Bench, model: Model, number: int) -> Table:
    contours = write(bench, model, list(model.sizes))
    rows: list[list[Cell]] = [
        ["fewest points", None, *(fewest for fewest, _ in model.sizes.values())],
        ["most points", None, *(most for _, most in model.sizes.values())],
        [METHODS[0], None, *columns(bench, contours, METHODS[0], model.degree)],
    ]
    for method in METHODS[1:]:
        for per in (1.0, 0.5) if bench.quick else (1.0, 0.75, 0.5, 0.25):
            rows.append([method, per, *columns(bench, contours, method, model.degree, per)])
    title = f"Like Table {number}: a {model.name} of degree {model.degree}, by rows and per"
    heads = ["method", "per", *(f"{count} rows" for count in model.sizes)]
    return Table(f"paper-{number}", title, NOTE, heads, rows)


def by_degree(bench: Bench, model: Model, number: int) -> Table:
    contours = write(bench, model, [max(model.sizes)])
    rows: list[list[Cell]] = [
        [degree, *(columns(bench, contours, method, degree)[0] for method in METHODS)]
        for degree in range(2, 4 if bench.quick else 7)
    ]
    title = f"Like Table {number}: a {model.name} of {max(model.sizes)} rows by degree, per 1"
    return Table(f"paper-{number}", title, NOTE, ["degree_v", *METHODS], rows)


def run(bench: Bench) -> list[Table]:
    return [
        by_model(bench),
        by_rows(bench, HEAD, 4),
        by_rows(bench, LIVER, 5),
        by_degree(bench, HEAD, 6),
        by_degree(bench, LIVER, 7),
    ]
