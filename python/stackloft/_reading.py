"""Contours files and surfaces files, read as they are needed."""

import ctypes
import functools
import operator
import os
from collections.abc import Iterator, Sequence
from typing import Any, Generic, NamedTuple, TypeVar, overload

from . import _helper
from ._library import Handle, call, lib
from ._options import make_settings, read_changes
from ._prototypes import CContours
from ._solid import Solid
from ._stack import Stack, take_stacks
from ._values import Path, absolute, decode

Item = TypeVar("Item")
File = TypeVar("File", bound="_File[Stack] | _File[Solid]")

_POINTS_A_READ = 1 << 16  # of contours, or of control nets
_STACKS_A_READ = 256
_MOST_OPEN = 8  # files in one helper


class _Source(NamedTuple):
    """A file as it was when it was opened. Any helper can serve it, since this says all."""

    reader: "type[_ContoursReader] | type[_SurfacesReader]"
    path: bytes
    stamp: tuple[int, ...]
    allow_external: bool


def _stamp(path: bytes) -> tuple[int, ...]:
    status = os.stat(os.fsdecode(path))
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns


# ---- In the helper ----


class _ContoursReader:
    def __init__(self, source: _Source) -> None:
        self._handle = Handle.open(
            lib.sl_contours_reader_open,
            source.path,
            source.allow_external,
            free=lib.sl_contours_reader_close,
        )
        settings = make_settings()
        lib.sl_settings_follow_file(settings, self._handle)
        self._options = read_changes(settings)

    def count(self) -> int:
        return int(lib.sl_contours_reader_count(self._handle))

    def names(self) -> list[str]:
        names: list[str] = []
        while len(names) < self.count():
            names += [stack.name for stack in self.read(len(names), self.count())]
        return names

    def read(self, first: int, end: int) -> list[Stack]:
        """At least the first of these stacks."""
        points_before = functools.partial(lib.sl_contours_reader_points_before, self._handle)
        limit = points_before(first) + _POINTS_A_READ
        last = first + 1
        while last < min(end, first + _STACKS_A_READ) and points_before(last + 1) <= limit:
            last += 1
        contours = CContours()
        call(lib.sl_contours_reader_read, self._handle, first, last - first, ctypes.byref(contours))
        stacks = take_stacks(contours, self._options)
        for index, stack in enumerate(stacks, first):
            if stack._refusal:
                stack._refused_points = points_before(index + 1) - points_before(index)
        return stacks


class _SurfacesReader:
    def __init__(self, source: _Source) -> None:
        self._handle = Handle.open(
            lib.sl_surfaces_reader_open, source.path, free=lib.sl_surfaces_reader_close
        )
        backend, device = ctypes.c_char_p(), ctypes.c_char_p()
        lib.sl_python_surfaces_device(self._handle, ctypes.byref(backend), ctypes.byref(device))
        self._fitted_by = (decode(backend.value), decode(device.value))

    def count(self) -> int:
        return int(lib.sl_surfaces_reader_count(self._handle))

    def names(self) -> list[str]:
        return [self._name(index) for index in range(self.count())]

    def _name(self, index: int) -> str:
        return decode(lib.sl_surfaces_reader_name(self._handle, index))

    def _solid(self, index: int) -> Solid:
        handle = Handle.open(
            lib.sl_surfaces_reader_read_solid, self._handle, index, free=lib.sl_solid_free
        )
        return Solid(handle, self._name(index), *self._fitted_by)

    def read(self, first: int, end: int) -> list[Solid]:
        """At least the first of these solids."""
        solids, points = [], 0
        for index in range(first, min(end, first + _STACKS_A_READ)):
            solids.append(self._solid(index))
            result = solids[-1]._result
            points += sum(one.rows * one.columns for one in result.surfaces[: result.surface_count])
            if points >= _POINTS_A_READ:
                break
        return solids


_readers: dict[_Source, _ContoursReader | _SurfacesReader] = {}


def _forget(source: _Source) -> None:
    """Closes every reader of that file; HDF5 would hand a new one what it knew of the old."""
    for known in [one for one in _readers if one.stamp[:2] == source.stamp[:2]]:
        del _readers[known]


def _serve(source: _Source, method: str, *arguments: int) -> object:
    if source not in _readers:
        _forget(source)
        if len(_readers) >= _MOST_OPEN:
            del _readers[next(iter(_readers))]
        _readers[source] = source.reader(source)
    if _stamp(source.path) != source.stamp:
        raise OSError(f"{os.fsdecode(source.path)}: it has changed since it was opened")
    return getattr(_readers[source], method)(*arguments)


# ---- In the caller ----


class _File(Sequence[Item], Generic[Item]):
    def __init__(self, reader: type, path: Path, allow_external: bool) -> None:
        self.path = os.fspath(path)
        self._closed = False
        self._source = _Source(reader, absolute(path), _stamp(absolute(path)), allow_external)
        self._count: int = self._ask("count")

    def _ask(self, method: str, *arguments: int) -> Any:  # noqa: ANN401
        if self._closed:
            raise ValueError(f"{self.path}: the file is closed")
        return _helper.call(_serve, self._source, method, *arguments)

    def _read(self, first: int, end: int) -> Iterator[Item]:
        while first < end:
            some: list[Item] = self._ask("read", first, end)
            first += len(some)
            yield from some

    @functools.cached_property
    def names(self) -> list[str]:
        """Of the stacks, in their order."""
        return list(self._ask("names"))

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Item]:
        return self._read(0, self._count)

    def __contains__(self, name: object) -> bool:
        return name in self.names

    @overload
    def __getitem__(self, key: int | str) -> Item: ...
    @overload
    def __getitem__(self, key: slice) -> list[Item]: ...
    def __getitem__(self, key: int | str | slice) -> Item | list[Item]:
        if isinstance(key, slice):
            chosen = range(self._count)[key]
            if chosen.step == 1:
                return list(self._read(chosen.start, chosen.stop))
            return [self[index] for index in chosen]
        index = self._find(key) if isinstance(key, str) else operator.index(key)
        if not -self._count <= index < self._count:
            raise IndexError(f"{self.path}: there is no stack {index}, since it has {self._count}")
        index %= self._count
        return next(self._read(index, index + 1))

    def _find(self, name: str) -> int:
        count = self.names.count(name)
        if count != 1:
            raise KeyError(f"{self.path}: {count or 'no'} stacks are named {name!r}")
        return self.names.index(name)

    def close(self) -> None:
        """What has been read stays valid."""
        if not self._closed:
            self._closed = True
            _helper.tell_idle(_forget, self._source)

    def __enter__(self: File) -> File:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.path!r}: {self._count} stacks>"


class ContoursFile(_File[Stack]):
    """The stacks of a contours file, by index, slice or name. They bring the file's options."""

    def __init__(self, path: Path, *, allow_external: bool = False) -> None:
        super().__init__(_ContoursReader, path, bool(allow_external))


class SurfacesFile(_File[Solid]):
    """The solids of a surfaces file, by index, slice or name."""

    def __init__(self, path: Path) -> None:
        super().__init__(_SurfacesReader, path, False)


def read_contours(path: Path, *, allow_external: bool = False) -> ContoursFile:
    """Opens a contours file of any layout. With `allow_external` it may refer to other files."""
    return ContoursFile(path, allow_external=allow_external)


def read_surfaces(path: Path) -> SurfacesFile:
    """Opens a surfaces file."""
    return SurfacesFile(path)
