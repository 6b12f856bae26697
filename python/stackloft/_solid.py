"""The result of fitting one stack."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _helper, _meshes, _voxels
from ._engine import Lender, Worker, open_engine
from ._errors import FitError, warn
from ._grid import Like, choose_grid
from ._library import Handle, interruptibly, lib
from ._options import Value, read_settings, spell
from ._packing import pack, unpack
from ._probe import Probe, direction, vector
from ._prototypes import CResult
from ._stack import Stack, renamed
from ._surface import Surface
from ._values import (
    Floats,
    Path,
    choice,
    copy_from,
    decode,
    encode,
    finite,
    floats,
    length,
    output_path,
)
from ._view import View, make_view

Status = Literal["fine", "warning", "failed"]
_STATUSES: tuple[Status, ...] = ("fine", "warning", "failed")
_FORMATS = (*_meshes.MESH_FORMATS, "step", "nifti")
_ENDINGS = {f".{form}": form for form in _meshes.MESH_FORMATS}
_ENDINGS |= {".step": "step", ".stp": "step", ".nii": "nifti", ".nii.gz": "nifti"}
_KEPT_IN_SLICES = ("units", "axes", "tolerance")


class Solid:
    """What became of one stack. Lengths are in the units of its contours.

    `backend` and `device` say what fitted it. `stack` holds its contours, or is None if it was read
    from a file. A failed solid has NaN for its measures, and raises FitError where a shape is
    needed.
    """

    def __init__(
        self, handle: Handle, name: str, backend: str, device: str, stack: Stack | None = None
    ) -> None:
        if not isinstance(handle, Handle):
            raise TypeError("a Solid comes from fit() or read_surfaces()")
        self._handle = handle
        self.name = name
        self.backend = backend
        self.device = device
        self.stack = stack
        self._latest_probe: Probe | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return restore, (pack(self._handle), self.name, self.backend, self.device, self.stack)

    @property
    def _result(self) -> CResult:
        result: CResult = lib.sl_solid_result(self._handle).contents
        return result

    @property
    def _shape(self) -> Handle:
        if self.status == "failed":
            raise FitError(self)
        return self._handle

    @property
    def status(self) -> Status:
        return _STATUSES[int(self._result.status)]

    @property
    def message(self) -> str:
        """What there is to say of the fit, or ""."""
        return decode(self._result.message)

    @property
    def causes(self) -> tuple[str, ...]:
        """The words for what the message tells of, such as "mended"."""
        bits = self._result.causes
        return tuple(decode(lib.sl_cause_name(bit)) for bit in range(32) if bits >> bit & 1)

    @property
    def volume(self) -> float:
        return float(self._result.volume)

    @property
    def area(self) -> float:
        return float(self._result.area)

    @property
    def centroid(self) -> Floats:
        return np.array(self._result.centroid, np.float64)

    @property
    def residual(self) -> float:
        """How far the surfaces miss an input point at most."""
        return float(self._result.residual)

    @property
    def stray(self) -> float:
        """How far they leave a contour's polygon at most."""
        return float(self._result.stray)

    @property
    def options(self) -> dict[str, Value]:
        """Those that it was fitted with, as `fit` takes them."""
        return read_settings(lib.sl_solid_settings(self._handle))

    @functools.cached_property
    def surfaces(self) -> list[Surface]:
        result = self._result
        return [Surface(result.surfaces[index]) for index in range(result.surface_count)]

    @property
    def parameters(self) -> tuple[NDArray[np.int32], Floats] | None:
        """With `save_parameters`, each input point's surface, or -1, and its (u, v) on that."""
        result = self._result
        if not result.point_uv:
            return None
        on = copy_from(result.point_surface, np.int32, result.point_count)
        return on, copy_from(result.point_uv, np.float64, result.point_count, 2)

    def mesh(self, chord_error: float | None = None) -> tuple[Floats, NDArray[np.int32]]:
        """The (n, 3) vertices and (m, 3) triangles of a mesh that faces outward.

        It is watertight if the solid has caps. With a `chord_error`, the vertices lie on the
        surfaces, and no point of those is further from the mesh; without, it keeps the volume.
        """
        work = functools.partial(
            _meshes.make_mesh, self._shape, _accuracy(chord_error, "chord_error")
        )
        mesh = interruptibly(work)
        self._warn(_meshes.mesh_warning(mesh))
        return _meshes.mesh_arrays(mesh)

    def section(
        self,
        *,
        x: float | None = None,
        y: float | None = None,
        z: float | None = None,
        point: ArrayLike | None = None,
        normal: ArrayLike | None = None,
        accuracy: float | None = None,
    ) -> list[Floats]:
        """The rings, as (n, 3) arrays, in the plane at x, y or z, or at `point` across `normal`.

        Seen from where the normal points, outlines run anticlockwise and holes clockwise. A ring
        does not repeat its first point. `accuracy` is how far it may be from the surface.
        """
        heights = {axis: at for axis, at in zip("xyz", (x, y, z), strict=True) if at is not None}
        if len(heights) == 1 and point is None and normal is None:
            ((axis, at),) = heights.items()
            plane = (finite(at, axis) * direction(axis, "axis"), direction(axis, "axis"))
        elif not heights and point is not None and normal is not None:
            plane = (vector(point, "point"), direction(normal, "normal"))
        else:
            raise TypeError("a section needs one of x, y and z, or else a point and a normal")
        cut = interruptibly(functools.partial(self._probe(accuracy).cut, *plane, None))
        return [ring.copy() for ring in cut]

    def slices(
        self,
        spacing: float,
        axis: str | ArrayLike | None = None,
        *,
        point: ArrayLike | None = None,
        accuracy: float | None = None,
        backend: str = "auto",
        device: str | int | None = None,
    ) -> Stack:
        """The sections of planes `spacing` apart, as a stack to fit or to write.

        The planes lie across `axis`, which is "x", "y", "z" or a vector, and one passes through
        `point`. By default they lie as the solid's slices do, and start at its lowest.
        """
        probe = Probe(self._shape, _accuracy(accuracy, "accuracy"), self._lender(backend, device))
        through = None if point is None else vector(point, "point")
        normal = None if axis is None else direction(axis, "axis")
        work = functools.partial(probe.cut, through, normal, length(spacing, "spacing"))
        stack = renamed(interruptibly(work), self.name)
        options = self.options
        stack.options |= {name: options[name] for name in _KEPT_IN_SLICES if options[name]}
        return stack

    def contains(self, points: ArrayLike, *, accuracy: float | None = None) -> NDArray[np.bool_]:
        """Whether each point, of an array whose last axis is x, y, z, is inside or on a cap.

        The answer may be wrong within `accuracy` of the surface.
        """
        array = floats(points, "points")
        if array.shape[-1:] != (3,):
            raise ValueError(f"points must have the shape (..., 3), not {array.shape}")
        return interruptibly(functools.partial(self._probe(accuracy).contains, array))

    def mask(
        self,
        like: Like | None = None,
        *,
        spacing: ArrayLike | None = None,
        fraction: bool = False,
        backend: str = "auto",
        device: str | int | None = None,
    ) -> tuple[NDArray[Any], Floats]:
        """An array that is True where a voxel's centre is inside, and its affine.

        The voxels are those of `like`, which is an image's path, a nibabel image or a Grid; or they
        lie around the solid, with a `spacing` of one length or three. With `fraction`, the array
        has the share of each voxel that is inside, as float32.
        """
        grid = choose_grid([self._shape], like, spacing)
        how = (self._shape, self._lender(backend, device), grid, bool(fraction))
        voxels, warning = interruptibly(functools.partial(_voxels.fill, *how))
        self._warn(warning)
        return voxels, grid.affine

    def export(
        self,
        path: Path,
        format: str | None = None,
        *,
        chord_error: float | None = None,
        units: str | None = None,
        like: Like | None = None,
        spacing: ArrayLike | None = None,
        fraction: bool = False,
        force: bool = False,
    ) -> None:
        """Writes "stl", "ply", "obj", "vtkhdf", "step" or "nifti"; by default as the path ends.

        `chord_error` is as for mesh(). `units` says what the coordinates are in, and scales
        nothing. NIfTI takes `like`, `spacing` and `fraction` instead, as mask() does.
        """
        form = _format(path, format)
        name, target = encode(self.name, "name"), (output_path(path, force), bool(force))
        if form == "nifti":
            if chord_error is not None or units is not None:
                raise TypeError("chord_error and units are not for NIfTI")
            grid = choose_grid([self._shape], like, spacing)
            voxels = (self._shape, self._lender("cpu", None), grid, bool(fraction))
            self._warn(
                interruptibly(functools.partial(_voxels.write_nifti, *voxels, name, *target))
            )
            return
        if like is not None or spacing is not None or fraction:
            raise TypeError("like, spacing and fraction are only for NIfTI")
        unit = encode(units or str(self.options["units"]), "units")
        how = (form, _accuracy(chord_error, "chord_error"), name, unit, *target)
        if form == "vtkhdf":
            self._warn(_helper.call(_write_packed, pack(self._shape), *how))
        else:
            self._warn(interruptibly(functools.partial(_meshes.write_file, self._shape, *how)))

    def view(self, height: int = 520) -> View:
        """A 3D view for a notebook, `height` pixels high."""
        return make_view([(self._handle, self.name, self.stack)], height)

    def _probe(self, accuracy: float | None) -> Probe:
        """The latest is kept, since it takes far longer to make than to ask."""
        wanted, probe = _accuracy(accuracy, "accuracy"), self._latest_probe
        if probe is None or probe.accuracy != wanted:
            probe = self._latest_probe = Probe(self._shape, wanted)
        return probe

    def _lender(self, backend: str, device: str | int | None) -> Lender:
        options = spell({"backend": backend, "degree_v": self.options["degree_v"]})
        return lambda: Worker(open_engine(options, device, 1))

    def _warn(self, text: str) -> None:
        warn(f"stack {self.name!r}: {text}" if self.name and text else text)

    def _repr_html_(self) -> str:
        return self.view()._repr_html_()

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        if self.status == "failed":
            return f"<Solid{name}: failed: {self.message}>"
        count = self._result.surface_count
        surfaces = f"{count} surface{'' if count == 1 else 's'}"
        return f"<Solid{name}: {self.status}, volume {self.volume:.6g}, {surfaces}>"


def restore(packed: bytes, name: str, backend: str, device: str, stack: Stack | None) -> Solid:
    return Solid(unpack(packed), name, backend, device, stack)


def each_solid(solids: Solid | Iterable[Solid]) -> Iterable[Solid]:
    for solid in [solids] if isinstance(solids, Solid) else solids:
        if not isinstance(solid, Solid):
            raise TypeError(f"a Solid is needed, not {type(solid).__name__}")
        yield solid


def _accuracy(given: float | None, what: str) -> float:
    return 0.0 if given is None else length(given, what)


def _format(path: Path, given: str | None) -> str:
    if given is not None:
        return _FORMATS[choice(given, _FORMATS, "format")]
    for ending, form in _ENDINGS.items():
        if os.fsdecode(path).lower().endswith(ending):
            return form
    raise ValueError(f"{path}: give a format, or a path that ends in one of {', '.join(_ENDINGS)}")


def _write_packed(
    packed: bytes,
    form: str,
    chord_error: float,
    name: bytes,
    units: bytes,
    path: bytes,
    force: bool,
) -> str:
    return _meshes.write_file(unpack(packed), form, chord_error, name, units, path, force)
