"""The result of fitting one stack."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from . import _helper, _meshes
from ._errors import FitError, warn
from ._library import Handle, interruptibly, lib
from ._options import Value, read_settings
from ._packing import pack, unpack
from ._prototypes import CResult
from ._stack import Stack, renamed
from ._surface import Surface
from ._values import Floats, Path, choice, copy_from, decode, encode, length, output_path, whole
from ._view import View, make_page

Status = Literal["fine", "warning", "failed"]
_STATUSES: tuple[Status, ...] = ("fine", "warning", "failed")
_FORMATS = (*_meshes.MESH_FORMATS, "step")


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
        work = functools.partial(_meshes.make_mesh, self._shape, _chord_error(chord_error))
        mesh = interruptibly(work)
        warn(_meshes.mesh_warning(mesh))
        return _meshes.mesh_arrays(mesh)

    def export(
        self,
        path: Path,
        format: str | None = None,
        *,
        chord_error: float | None = None,
        units: str | None = None,
        force: bool = False,
    ) -> None:
        """Writes "stl", "ply", "obj", "vtkhdf" or "step"; by default what the extension says.

        `units` says what the coordinates are in, and scales nothing.
        """
        if format is None:
            extension = os.path.splitext(path)[1][1:].lower().replace("stp", "step")
            form = _FORMATS[choice(extension, _FORMATS, "without a format, the extension")]
        else:
            form = _FORMATS[choice(format, _FORMATS, "format")]
        label = (encode(self.name, "name"), encode(units or str(self.options["units"]), "units"))
        how = (form, _chord_error(chord_error), *label, output_path(path, force), bool(force))
        if form == "vtkhdf":
            warn(_helper.call(_write_packed, pack(self._shape), *how))
        else:
            warn(interruptibly(functools.partial(_meshes.write_file, self._shape, *how)))

    def view(self, height: int = 520) -> View:
        """A 3D view for a notebook, `height` pixels high."""
        return view([self], height)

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


def view(solids: Solid | Iterable[Solid], height: int = 520) -> View:
    """A 3D view for a notebook, with a list from which to choose among the solids."""
    shown = list(each_solid(solids))
    if not shown:
        raise ValueError("there is no solid to view")
    stacks = [renamed(solid.stack or Stack(()), solid.name) for solid in shown]
    page = make_page([solid._handle for solid in shown], stacks)
    return View(page, whole(height, 200, 10_000, "height"))


def _chord_error(given: float | None) -> float:
    return 0.0 if given is None else length(given, "chord_error")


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
