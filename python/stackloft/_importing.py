"""Stacks from users' files and from label arrays."""

import ctypes
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _helper
from ._errors import warn
from ._library import Handle, call, interruptibly, lib
from ._options import make_settings, read_changes
from ._prototypes import CContours, Listener
from ._stack import Stack, take_stacks
from ._values import AXES, Path, affine_rows, choice, decode, encode, encode_path, whole

# Each is in the order of its enum.
_GAPS = ("auto", "split", "join")
_DECIMALS = {"auto": b"\0", "point": b".", "comma": b","}
_VOXEL_TYPES = ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8")


def import_files(
    paths: Path | Iterable[Path],
    *,
    roi: str | Iterable[str] = (),
    axes: str = "LPS",
    gaps: str = "auto",
    labels: bool = False,
    allow_external: bool = False,
    one_stack: bool = False,
    columns: str | None = None,
    separator: str | None = None,
    decimal: str = "auto",
    encoding: str | None = None,
    units: str | None = None,
) -> list[Stack]:
    """The stacks of DICOM structures, label volumes and point tables, in files or folders.

    The options are those of `stackloft import`. A file that cannot be read is a StackloftWarning,
    unless nothing else gives a stack.
    """
    listed = [paths] if isinstance(paths, str | bytes | os.PathLike) else list(paths)
    if not listed:
        raise ValueError("there is no path to import")
    for path in listed:
        os.stat(os.fspath(path))
    texts = {"columns": columns, "separator": separator, "encoding": encoding, "units": units}
    patterns = [roi] if isinstance(roi, str) else roi
    setters: list[tuple[str, object]] = [
        *(("add_pattern", encode(pattern, "roi")) for pattern in patterns),
        *((f"set_{name}", encode(text, name)) for name, text in texts.items() if text is not None),
        ("set_axes", choice(axes, AXES, "axes")),
        ("set_gaps", choice(gaps, _GAPS, "gaps")),
        ("set_decimal", list(_DECIMALS.values())[choice(decimal, list(_DECIMALS), "decimal")]),
    ]
    flags = {"labels": labels, "allow_external": allow_external, "one_stack": one_stack}
    encoded = [encode_path(path) for path in listed]
    stacks, remarks = _helper.call(_import_files, os.getcwd(), encoded, setters, flags)
    for remark in remarks:
        warn(remark)
    return stacks


def from_labels(
    labels: ArrayLike,
    affine: ArrayLike | None = None,
    *,
    axes: str = "RAS",
    names: Mapping[int, str] | None = None,
    gaps: str = "auto",
) -> list[Stack]:
    """A stack for each label of a 3D array, by rising value. Each value but 0 and NaN is a label.

    `affine` is the 4 x 4 matrix that takes an index (i, j, k, 1) to that voxel's centre, in
    millimetres along `axes`: "RAS" as in nibabel, or "LPS" as in ITK. The contours lie in the same
    coordinates, on planes of constant k. `names` maps labels to the names of their stacks.
    """
    voxels = _voxels(labels)
    kind = _VOXEL_TYPES.index(voxels.dtype.str[1:])
    size = (ctypes.c_size_t * 3)(*voxels.shape)
    array = Handle.open(
        lib.sl_label_array_open, voxels.ctypes, kind, size, free=lib.sl_label_array_close
    )
    lib.sl_label_array_set_strides(array, (ctypes.c_ssize_t * 3)(*voxels.strides))
    rows = affine_rows(np.eye(4) if affine is None else affine)
    along = choice(axes, AXES, "axes")
    call(lib.sl_label_array_set_affine, array, rows.ctypes, along)
    for label, name in (names or {}).items():
        value = whole(label, -(2**63), 2**63 - 1, "a label")
        call(lib.sl_label_array_set_name, array, value, encode(name, "a label's name"))
    importer = _open_importer([("set_axes", along), ("set_gaps", choice(gaps, _GAPS, "gaps"))])

    def work(held: object = voxels) -> tuple[list[Stack], list[str]]:
        return _read(importer, lib.sl_importer_read_labels, array)

    stacks, remarks = interruptibly(work)
    for remark in remarks:
        warn(remark)
    return stacks


def _voxels(labels: ArrayLike) -> NDArray[Any]:
    """The array in a type that the library reads, which is copied only if need be."""
    voxels = np.ma.filled(labels, 0) if np.ma.isMaskedArray(labels) else np.asarray(labels)
    if voxels.dtype.kind not in "biuf":
        raise TypeError(f"labels must hold real numbers or bools, not {voxels.dtype.name}")
    if voxels.ndim != 3:
        raise ValueError(f"labels must have 3 dimensions, not the shape {voxels.shape}")
    if voxels.dtype.kind == "b":
        return voxels.view(np.uint8)
    code = voxels.dtype.str[1:]
    return np.require(voxels, code if code in _VOXEL_TYPES else "f8", "A")


def _open_importer(setters: Iterable[tuple[str, object]]) -> Handle:
    importer = Handle.open(lib.sl_importer_open, free=lib.sl_importer_close)
    for name, value in setters:
        call(getattr(lib, f"sl_importer_{name}"), importer, value)
    return importer


def _read(
    importer: Handle, function: Callable[..., int], *arguments: object
) -> tuple[list[Stack], list[str]]:
    """The stacks, and the importer's notes and failures."""
    remarks: list[str] = []
    listener = Listener(lambda _, line: remarks.append(decode(line)))
    lib.sl_importer_on_note(importer, listener, None)
    lib.sl_importer_on_failure(importer, listener, None)
    contours = CContours()
    try:
        call(function, importer, *arguments, ctypes.byref(contours))
    except ValueError as error:
        raise ValueError("\n".join([str(error), *remarks])) from None
    settings = make_settings()
    lib.sl_settings_follow_import(settings, importer)
    return take_stacks(contours, read_changes(settings)), remarks


def _import_files(
    folder: str, paths: list[bytes], setters: list[tuple[str, object]], flags: dict[str, bool]
) -> tuple[list[Stack], list[str]]:
    """Runs in the helper."""
    os.chdir(folder)
    importer = _open_importer(setters)
    for name, value in flags.items():
        getattr(lib, f"sl_importer_set_{name}")(importer, bool(value))
    return _read(importer, lib.sl_importer_read, (ctypes.c_char_p * len(paths))(*paths), len(paths))
