"""Contours files and surfaces files."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
FAILED = 2  # in /stacks/status


class BenchmarkError(Exception):
    """A measurement cannot be made; the text says why."""


class UnavailableError(BenchmarkError):
    """Something optional is not installed."""


@dataclass(frozen=True)
class Stack:
    name: str
    contours: list[Array]
    parts: Sequence[int] = ()  # of each contour; or none, for one part
    thickness: float = 0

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

    @property
    def control_points(self) -> int:
        return sum(surface.net.size // 3 for surface in self.surfaces)


def offsets(counts: Sequence[int] | Indices) -> Indices:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.intp)])


def flush(path: Path) -> None:
    """Wait for the disk, so that a later measurement does not."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def read_attributes(path: Path) -> dict[str, Any]:
    with h5py.File(path) as file:
        return dict(file.attrs)


def as_points(values: Array) -> Array:
    """[..., n, 3], from that or from [..., 3, n]."""
    if values.ndim < 2 or 3 not in values.shape[-2:]:
        raise ValueError(f"an array of shape {values.shape} holds no points")
    return (values if values.shape[-1] == 3 else values.swapaxes(-1, -2)).astype(float, copy=False)


def read_flat(file: h5py.File, most: int) -> list[Stack]:
    firsts = file["stack_offsets"][()].ravel()[: most + 1].astype(int)
    starts = file["contour_offsets"][()].ravel()[: firsts[-1] + 1].astype(int)
    stored, end = file["points"], starts[-1]
    points = as_points(stored[:end] if stored.shape[-1] == 3 else stored[:, :end])
    if len(points) != end or len(starts) != firsts[-1] + 1:
        raise ValueError("its offsets run past the end")
    contours, count = np.split(points, starts[1:-1]), len(firsts) - 1
    names = file["names"].asstr("utf-8")[:count] if "names" in file else range(count)
    parts = np.ravel(file.get("contour_parts", np.zeros(len(contours), int))).tolist()
    thickness = np.ravel(file.get("slice_thickness", np.zeros(count)))
    return [
        Stack(str(names[s]), contours[a:b], parts[a:b], thickness[s])
        for s, (a, b) in enumerate(pairwise(firsts))
    ]


def read_nested(group: h5py.Group) -> Iterator[Stack]:
    """A stack is a group with a dataset a contour, or one dataset of [slices, n, 3]."""
    contours = []
    for key in sorted(group, key=lambda key: re.sub(r"\d+", lambda n: n[0].zfill(20), key)):
        item = group[key]
        if isinstance(item, h5py.Group):
            yield from read_nested(item)
        elif item.ndim == 3:
            yield Stack(item.name[1:], list(as_points(item[()])))
        elif item.ndim == 2 and 3 in item.shape:
            contours.append(as_points(item[()]))
    if contours:
        yield Stack(group.name[1:], contours)


def read_stacks(path: Path, most: int) -> list[Stack]:
    """The first stacks of a contours file."""
    try:
        with h5py.File(path) as file:
            flat = "contour_offsets" in file
            stacks = read_flat(file, most) if flat else list(islice(read_nested(file), most))
    except (OSError, LookupError, TypeError, ValueError) as error:
        raise BenchmarkError(f"{path}: not a contours file: {error}") from error
    if not stacks:
        raise BenchmarkError(f"{path}: it holds no stacks")
    return stacks


def write_stacks(
    path: Path, stacks: Sequence[Stack], count: int, attributes: dict[str, Any]
) -> Path:
    """Write `count` stacks, going round `stacks` as often as that takes."""
    chosen = [stacks[s % len(stacks)] for s in range(count)]
    names = [s.name + (f" #{i}" if i >= len(stacks) else "") for i, s in enumerate(chosen)]
    starts = offsets([len(contour) for stack in chosen for contour in stack.contours])
    one_round = np.concatenate([np.empty((0, 3)), *(c for s in stacks for c in s.contours)])
    with h5py.File(path, "w") as file:
        file.attrs.update(attributes)
        file["contour_offsets"] = starts
        file["stack_offsets"] = offsets([len(stack.contours) for stack in chosen])
        file.create_dataset("names", data=names, dtype=h5py.string_dtype())
        if any(any(stack.parts) for stack in stacks):
            file["contour_parts"] = [p for s in chosen for p in s.parts or [0] * len(s.contours)]
        if any(stack.thickness for stack in stacks):
            file["slice_thickness"] = [stack.thickness for stack in chosen]
        points = file.create_dataset("points", (starts[-1], 3), float)
        for start in range(0, starts[-1], len(one_round) or 1):
            points[start : start + len(one_round)] = one_round[: starts[-1] - start]
    flush(path)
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
            )
            for s in range(len(firsts) - 1)
        ]


def read_failures(path: Path) -> list[str]:
    """The name and the message of each stack that failed."""
    with h5py.File(path) as file:
        failed = file["stacks/status"][()] == FAILED
        names, messages = (file["stacks"][key].asstr()[()][failed] for key in ("name", "message"))
        return [f"{name}: {message}" for name, message in zip(names, messages, strict=True)]
