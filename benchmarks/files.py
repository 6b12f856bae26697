"""Contours files and surfaces files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


class BenchmarkError(Exception):
    """A measurement cannot be made; the text says why."""


@dataclass(frozen=True)
class Stack:
    name: str
    contours: list[Array]

    @property
    def points(self) -> int:
        return sum(map(len, self.contours))


@dataclass(frozen=True)
class Surface:
    degrees: tuple[int, int]
    knots_u: Array
    knots_v: Array
    net: Array  # [rows, columns, 3]


@dataclass(frozen=True)
class Fitted:
    """One stack of a surfaces file. A failed stack has no surfaces."""

    surfaces: list[Surface]
    extensions: Array  # [surfaces, 2, 3]
    message: str

    @property
    def control_points(self) -> int:
        return sum(surface.net.size // 3 for surface in self.surfaces)


def offsets(counts: Sequence[int] | Indices) -> Indices:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.intp)])


def read_attributes(path: Path) -> dict[str, Any]:
    with h5py.File(path) as file:
        return dict(file.attrs)


def read_stacks(path: Path, most: int) -> list[Stack]:
    """The first stacks of a contours file in the program's own layout."""
    try:
        with h5py.File(path) as file:
            firsts = file["stack_offsets"][: most + 1]
            starts = file["contour_offsets"][: firsts[-1] + 1]
            points = file["points"][: starts[-1]].astype(float)
            count = len(firsts) - 1
            names = file["names"].asstr("utf-8")[:count] if "names" in file else range(count)
    except (OSError, KeyError, IndexError, TypeError, ValueError) as error:
        raise BenchmarkError(
            f"{path}: cannot read /points, /contour_offsets and /stack_offsets: {error}"
        ) from error
    if points.shape != (starts[-1], 3) or count < 1:
        raise BenchmarkError(f"{path}: expected at least one stack and /points of [P, 3]")
    contours = np.split(points, starts[1:-1])
    return [Stack(str(name), contours[firsts[s] : firsts[s + 1]]) for s, name in enumerate(names)]


def write_stacks(
    path: Path, stacks: Sequence[Stack], count: int, attributes: dict[str, Any]
) -> Path:
    """Write `count` stacks, going round `stacks` as often as that takes."""
    chosen = [stacks[s % len(stacks)] for s in range(count)]
    names = [s.name + (f" #{i}" if i >= len(stacks) else "") for i, s in enumerate(chosen)]
    starts = offsets([len(contour) for stack in chosen for contour in stack.contours])
    one_round = np.concatenate([contour for stack in stacks for contour in stack.contours])
    with h5py.File(path, "w") as file:
        file.attrs.update(attributes)
        file["contour_offsets"] = starts
        file["stack_offsets"] = offsets([len(stack.contours) for stack in chosen])
        file.create_dataset("names", data=names, dtype=h5py.string_dtype())
        points = file.create_dataset("points", (starts[-1], 3), float)
        for start in range(0, starts[-1], len(one_round)):
            points[start : start + len(one_round)] = one_round[: starts[-1] - start]
    return path


def read_surface(group: h5py.Group, index: int) -> Surface:
    knots_u, knots_v, net = (
        group[name][slice(*group[f"{name}_offsets"][index : index + 2])]
        for name in ("knots_u", "knots_v", "control_points")
    )
    p, q = group["degree"][index].tolist()
    return Surface((p, q), knots_u, knots_v, net.reshape(*group["shape"][index], 3))


def read_fitted(path: Path) -> list[Fitted]:
    with h5py.File(path) as file:
        group, firsts = file["surfaces"], file["stacks/surface_offsets"][()].tolist()
        return [
            Fitted(
                [read_surface(group, t) for t in range(firsts[s], firsts[s + 1])],
                group["end_extension"][firsts[s] : firsts[s + 1]],
                message,
            )
            for s, message in enumerate(file["stacks/message"].asstr()[()])
        ]
