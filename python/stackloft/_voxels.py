"""An sl_solid as voxels. Each function also returns how its result falls short, or ""."""

import ctypes
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._engine import Lender
from ._grid import Grid
from ._library import Handle, call, lib
from ._prototypes import Error
from ._values import copy_from, decode


def fill(solid: Handle, lender: Lender, grid: Grid, fraction: bool) -> tuple[NDArray[Any], str]:
    voxels: NDArray[Any] = np.empty(grid.shape, np.float32 if fraction else np.bool_, order="F")
    warning = Error()
    call(lib.sl_solid_voxelize, solid, lender(), grid, fraction, voxels.ctypes, warning)
    return voxels, decode(warning.value)


def write_nifti(
    solid: Handle, lender: Lender, grid: Grid, fraction: bool, name: bytes, path: bytes, force: bool
) -> str:
    warning = Error()
    call(lib.sl_solid_write_nifti, solid, lender(), grid, fraction, name, path, force, warning)
    return decode(warning.value)


def choose_labels(names: Sequence[bytes]) -> list[int]:
    labels = (ctypes.c_uint16 * len(names))()
    call(lib.sl_labels_choose, (ctypes.c_char_p * len(names))(*names), len(names), labels)
    return list(labels)


class LabelMap:
    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._handle = Handle.open(lib.sl_label_map_create, grid, free=lib.sl_label_map_free)

    def add(self, solid: Handle, lender: Lender, label: int, name: bytes) -> str:
        warning = Error()
        call(lib.sl_label_map_add, self._handle, solid, lender(), label, name, warning)
        return decode(warning.value)

    def voxels(self) -> NDArray[np.uint16]:
        address = lib.sl_label_map_voxels(self._handle)
        return copy_from(address, np.uint16, *reversed(self._grid.shape)).T
