"""The two file layouts, written and read without the program."""

from dataclasses import dataclass, field

import h5py
import numpy as np
from scipy.interpolate import NdBSpline


def save_stacks(path, stacks, **attributes):
    """Write {name: [contour, ...]} as a contours file, and return its path."""
    contours = [np.asarray(c, float).reshape(-1, 3) for stack in stacks.values() for c in stack]
    with h5py.File(path, "w") as file:
        file.attrs.update({"format": "stackloft-contours", "version": 1, **attributes})
        file["points"] = np.concatenate([np.empty((0, 3)), *contours])
        file["contour_offsets"] = np.add.accumulate([0, *map(len, contours)])
        file["stack_offsets"] = np.add.accumulate([0, *map(len, stacks.values())])
        file.create_dataset("names", data=list(stacks), dtype=h5py.string_dtype())
    return path


def piece(values, offsets, index):
    return values[offsets[index] : offsets[index + 1]]


def load_stacks(path):
    """Read a contours file as {name: [contour, ...]}."""
    with h5py.File(path) as file:
        points, offsets = file["points"][()], file["contour_offsets"][()]
        contours = [piece(points, offsets, c) for c in range(len(offsets) - 1)]
        names = file["names"].asstr()[()]
        return {name: piece(contours, file["stack_offsets"], s) for s, name in enumerate(names)}


@dataclass
class Fitted:
    """One stack of a surfaces file. `on` counts surfaces within the stack."""

    status: int
    message: str
    volume: float
    area: float
    centroid: np.ndarray
    residual: float
    stray: float
    surfaces: list = field(default_factory=list)
    signs: list = field(default_factory=list)
    extensions: list = field(default_factory=list)
    on: np.ndarray = None
    uv: np.ndarray = None

    @property
    def net_size(self):
        return sum(surface.c.size // 3 for surface in self.surfaces)


def load_surface(group, t):
    flat = {
        name: piece(group[name], group[f"{name}_offsets"], t)
        for name in ("knots_u", "knots_v", "control_points")
    }
    net = flat["control_points"].reshape(*group["shape"][t], 3)
    return NdBSpline((flat["knots_u"], flat["knots_v"]), net, tuple(map(int, group["degree"][t])))


def load_fitted(path, stacks=None):
    """Read a surfaces file as {name: Fitted}; with the input stacks, their parameters too."""
    fitted, start = {}, 0
    with h5py.File(path) as file:
        table, group = file["stacks"], file["surfaces"]
        for s, name in enumerate(table["name"].asstr()[()]):
            measures = (
                table[key][s] for key in ("volume", "area", "centroid", "residual", "stray")
            )
            one = Fitted(int(table["status"][s]), table["message"].asstr()[s], *measures)
            first, last = map(int, table["surface_offsets"][s : s + 2])
            one.surfaces = [load_surface(group, t) for t in range(first, last)]
            one.signs = list(group["sign"][first:last])
            one.extensions = list(group["end_extension"][first:last])
            if stacks is not None:
                end = start + sum(map(len, stacks[name]))
                on = file["points/surface"][start:end]
                one.on, one.uv = np.where(on < 0, -1, on - first), file["points/uv"][start:end]
                start = end
            fitted[name] = one
    return fitted
