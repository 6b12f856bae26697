"""The error on slices left out of the fit, beside linear lofting."""

import math

import numpy as np

from ..bench import Bench
from ..distance import Gauge
from ..files import Array, BenchmarkError, Fitted, Stack, Surface
from ..polygons import best_shifts, resample, tube
from ..tables import Cell, Plot, Table

RESAMPLED = 1024  # points a ring of the plain linear loft
BASELINES = ("degree-u 1", "plain linear")
LOFTS = ("stackloft", *BASELINES)
RATIOS = tuple(f"over {baseline}" for baseline in BASELINES)
MEASURES = (("space", "to the surface"), ("plane", "in the slice's plane"))


def split(rings: list[Array]) -> tuple[list[Array], list[Array]]:
    """The rings to fit, which include both ends, and the rest."""
    return [*rings[:-1:2], rings[-1]], rings[1:-1:2]


def linear_knots(count: int) -> Array:
    return np.concatenate([[0], np.linspace(0, 1, count), [1]])


def plain_linear(rings: list[Array]) -> Surface:
    samples = np.array([resample(ring, RESAMPLED) for ring in rings])
    starts = (best_shifts(samples) * RESAMPLED).round().astype(int)
    columns = (starts[:, None] + np.arange(RESAMPLED + 1)) % RESAMPLED
    net = np.take_along_axis(samples, columns[..., None], axis=1)
    return Surface((1, 1), linear_knots(len(rings)), linear_knots(RESAMPLED + 1), net)


def walls(fitted: Fitted) -> list[Surface]:
    """The surfaces, and the bands that their ends sweep as they are drawn out."""
    found = list(fitted.surfaces)
    for surface, extensions in zip(fitted.surfaces, fitted.extensions, strict=True):
        for row, extension in zip(surface.net[[0, -1]], extensions, strict=True):
            if extension.any():
                net = np.stack([row, row + extension])
                found.append(
                    Surface((1, surface.degrees[1]), linear_knots(2), surface.knots_v, net)
                )
    return found


def distances(surfaces: list[Surface], rings: list[Array]) -> Array:
    """[2, points], in space and in the plane. A stack that failed is infinitely far away."""
    nearest = np.full((2, sum(map(len, rings))), np.inf)
    for gauge in map(Gauge, surfaces):
        nearest = np.minimum(nearest, np.hstack([gauge.measure(ring) for ring in rings]))
    return nearest


def ratio(a: float, b: float) -> float:
    return a / b if 0 < b < math.inf else math.inf if a > b else 1.0 if a == b else 0.0


def row(name: str, errors: Array) -> list[Cell]:
    """From the distances [lofts, points] of one stack."""
    means = errors.mean(axis=1).tolist()
    return [name, *means, *(ratio(means[0], m) for m in means[1:]), *errors.max(axis=1).tolist()]


def table(key: str, measure: str, rows: list[list[Cell]], skipped: int) -> Table:
    result = Table(
        f"left-out-{key}",
        f"Slices left out of the fit: distance {measure}",
        "Every second inner slice is left out. Figures are the mean distance of its points, in the "
        "input's units, then ratios of those, then the largest. `degree-u 1` is the program's own "
        f"linear loft; `plain linear` joins polygons resampled to {RESAMPLED} points by arc length "
        "at their best shifts, and shares no code with it. Stacks skipped as not plain tubes "
        f"of three slices or more: {skipped}.",
        ["stack", *LOFTS, *RATIOS, *(f"largest, {loft}" for loft in LOFTS)],
        rows,
        Plot("bars", RATIOS, "mean distance over that of a linear loft"),
    )
    result.add_medians()
    return result


def run(bench: Bench) -> list[Table]:
    kept, left_out = [], []
    for stack in bench.sample:
        if (rings := tube(stack)) and len(rings) >= 3:
            fit, rest = split(rings)
            kept.append(Stack(stack.name, fit))
            left_out.append(rest)
    if not kept:
        raise BenchmarkError("no stack is a plain tube of three slices or more")
    contours = bench.write("kept", kept, len(kept))
    fits = zip(bench.surfaces(contours), bench.surfaces(contours, "--degree-u", 1), strict=True)
    errors = {}
    for s, (ours, linear) in enumerate(fits):
        lofts = walls(ours), walls(linear), [plain_linear(kept[s].contours)]
        errors[s] = np.array([distances(loft, left_out[s]) for loft in lofts])
    skipped = len(bench.sample) - len(kept)
    return [
        table(key, measure, [row(kept[s].name, e[:, m]) for s, e in errors.items()], skipped)
        for m, (key, measure) in enumerate(MEASURES)
    ]
