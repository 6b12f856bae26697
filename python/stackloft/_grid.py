"""Grids of voxels."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Callable, Sequence
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _helper
from ._errors import warn
from ._library import Handle, call, lib, pointers
from ._prototypes import Error
from ._values import (
    AXES,
    Floats,
    Path,
    absolute,
    affine_rows,
    choice,
    copy_from,
    decode,
    floats,
    whole,
)


class Image(Protocol):
    """Such as one of nibabel's. The affine is along RAS."""

    @property
    def shape(self) -> Sequence[int]: ...
    @property
    def affine(self) -> ArrayLike | None: ...


class Grid:
    """Where voxels lie in the patient.

    `affine` is the 4 x 4 matrix that takes an index (i, j, k, 1) to that voxel's centre, in
    millimetres along `axes`: "RAS" as in nibabel, or "LPS" as in ITK.
    """

    def __init__(self, shape: Sequence[int], affine: ArrayLike, axes: str = "RAS") -> None:
        if len(shape) != 3:
            raise ValueError(f"a grid has 3 dimensions, not the shape {tuple(shape)}")
        size = (ctypes.c_size_t * 3)(*(whole(side, 1, 2**31, "a grid's side") for side in shape))
        rows, along = affine_rows(affine), choice(axes, AXES, "axes")
        self._take(lib.sl_voxel_grid_create, size, rows.ctypes, along)

    def _take(self, function: Callable[..., int], *arguments: object) -> None:
        with Handle.open(function, *arguments, free=lib.sl_voxel_grid_free) as grid:
            self._keep(grid)

    def _keep(self, grid: Handle) -> None:
        """An sl_voxel_grid has no pointers, so its bytes can be kept, and pickled."""
        self._bytes = copy_from(grid.address, np.uint8, lib.sl_python_grid_bytes())

    @property
    def _as_parameter_(self) -> ctypes.c_void_p:
        if len(self._bytes) != lib.sl_python_grid_bytes():
            raise ValueError("this grid was pickled by another release")
        return self._bytes.ctypes.data_as(ctypes.c_void_p)

    @staticmethod
    def read(path: Path) -> Grid:
        """That of an image file, whose voxels are not read."""
        os.stat(os.fspath(path))
        grid, warning = _helper.call(_read, absolute(path))
        warn(warning)
        return grid

    @property
    def shape(self) -> tuple[int, int, int]:
        size = (ctypes.c_size_t * 3)()
        lib.sl_voxel_grid_size(self, size)
        return size[0], size[1], size[2]

    @property
    def axes(self) -> str:
        return AXES[int(lib.sl_voxel_grid_axes(self))].upper()

    @property
    def affine(self) -> Floats:
        matrix = np.eye(4)
        lib.sl_voxel_grid_affine(self, lib.sl_voxel_grid_axes(self), matrix.ctypes)
        return matrix

    def __repr__(self) -> str:
        return f"<Grid of {' x '.join(map(str, self.shape))} voxels along {self.axes}>"


Like: TypeAlias = Grid | Image | Path


def _read(path: bytes) -> tuple[Grid, str]:
    """Runs in the helper."""
    warning, grid = Error(), Grid.__new__(Grid)
    with Handle(lib.sl_voxel_grid_free) as handle:
        call(lib.sl_voxel_grid_read, path, handle.place, warning)
        grid._keep(handle)
    return grid, decode(warning.value)


def choose_grid(solids: Sequence[Handle], like: Like | None, spacing: ArrayLike | None) -> Grid:
    if (like is None) == (spacing is None):
        raise TypeError("voxels need either `like` or `spacing`")
    if spacing is not None:
        return _around(solids, floats(spacing, "spacing"))
    if isinstance(like, Grid):
        return like
    if isinstance(like, str | os.PathLike):
        return Grid.read(like)
    affine = getattr(like, "affine", None)
    if like is None or affine is None:
        raise TypeError(f"like must be a path, a Grid or an image with an affine, not {type(like)}")
    return Grid(like.shape[:3], affine)


def _around(solids: Sequence[Handle], spacing: Floats) -> Grid:
    if spacing.shape not in ((), (3,)):
        raise ValueError(f"spacing must be one length or three, not the shape {spacing.shape}")
    grid = Grid.__new__(Grid)
    sides = np.full(3, spacing)
    grid._take(lib.sl_voxel_grid_around, pointers(solids), len(solids), sides.ctypes)
    return grid
