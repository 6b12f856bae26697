"""The contours of one structure."""

import ctypes
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import lib
from ._options import Options, Value
from ._prototypes import CContours, CStack
from ._values import Floats, copy_from, decode, encode, finite, floats, frozen


class Stack:
    """The contours of one structure, each an (n, 3) array. They are copied.

    Contours whose `parts` differ are never lofted together. `slice_thickness` is that of a contour
    with no neighbour, or 0 to infer it. `options` are defaults for its fit, such as those of its
    file. An import also sets `source`, and `doubt`: what it had to assume, which makes the fit
    warn if `doubt_warns`.
    """

    def __init__(
        self,
        contours: Iterable[ArrayLike],
        name: str = "",
        *,
        parts: ArrayLike | None = None,
        slice_thickness: float = 0.0,
        options: Options | None = None,
    ) -> None:
        encode(name, "a stack's name")
        where = f"stack {name!r}: " if name else ""
        if isinstance(contours, str | bytes | Mapping) or not isinstance(contours, Iterable):
            kind = type(contours).__name__
            raise TypeError(f"{where}contours must be a list of (n, 3) arrays, not {kind}")
        arrays = [_contour(one, f"{where}contour {index}") for index, one in enumerate(contours)]
        self._points: Floats = np.concatenate(arrays) if arrays else np.empty((0, 3))
        self._offsets = np.array([0, *itertools.accumulate(map(len, arrays))], np.int64)
        self._parts = None if parts is None else _parts(parts, len(arrays), where)
        self._refusal = ""  # the limit that kept the reader from its contours
        self._refused_points = 0  # that those contours have
        self.name = name
        self.slice_thickness = finite(slice_thickness, f"{where}slice_thickness")
        if self.slice_thickness < 0:
            raise ValueError(f"{where}slice_thickness must not be negative")
        self.options: dict[str, Value | None] = dict(options or {})
        self.source = ""
        self.doubt = ""
        self.doubt_warns = False

    @property
    def points(self) -> Floats:
        """The points of all contours in turn, as a read-only (n, 3) array."""
        return frozen(self._points.view())

    @property
    def contours(self) -> list[Floats]:
        """Read-only (n, 3) arrays."""
        points = self.points
        return [points[first:end] for first, end in itertools.pairwise(self._offsets)]

    @property
    def parts(self) -> NDArray[np.int32] | None:
        return None if self._parts is None else self._parts.copy()

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __iter__(self) -> Iterator[Floats]:
        return iter(self.contours)

    def __repr__(self) -> str:
        return f"<Stack {self.name!r}: {len(self)} contours, {len(self._points)} points>"


StackLike: TypeAlias = Stack | Iterable[ArrayLike]
Stacks: TypeAlias = Iterable[StackLike] | Mapping[str, Iterable[ArrayLike]]


def _contour(points: ArrayLike | Stack, what: str) -> Floats:
    if isinstance(points, Stack):
        raise TypeError(f"{what} is a whole stack; take one of them, or give all to fit_many()")
    array = floats(points, what)
    if array.shape == (0,):
        return array.reshape(0, 3)
    if array.ndim != 2 or array.shape[1] != 3:
        raise ValueError(f"{what} must have the shape (n, 3), not {array.shape}")
    return array


def _parts(parts: ArrayLike, count: int, where: str) -> NDArray[np.int32]:
    given = floats(parts, f"{where}parts")
    if given.shape != (count,) or not np.all((abs(given) < 2**31) & (given == np.floor(given))):
        raise ValueError(f"{where}parts must be {count} whole numbers, one for each contour")
    return given.astype(np.int32)


def renamed(stack: Stack, name: str) -> Stack:
    other = Stack((), name)
    vars(other).update(vars(stack), name=name)
    return other


def each_stack(stacks: Stacks) -> Iterator[Stack]:
    """Plain contours are named by their key in a mapping, or else by their place."""
    if isinstance(stacks, str | bytes | Stack) or not isinstance(stacks, Iterable):
        raise TypeError(f"stacks must be a list or a dict of stacks, not {type(stacks).__name__}")
    if isinstance(stacks, Mapping):
        return (
            renamed(one, name) if isinstance(one, Stack) else Stack(one, name)
            for name, one in stacks.items()
        )
    return (
        one if isinstance(one, Stack) else Stack(one, str(index))
        for index, one in enumerate(stacks)
    )


def to_c(stacks: Sequence[Stack]) -> Any:  # noqa: ANN401
    """An array of sl_stack, which points into the stacks. An empty name becomes NULL."""
    array = (CStack * len(stacks))()
    for own, stack in zip(array, stacks, strict=True):
        own.name = encode(stack.name, "a stack's name") or None
        own.contour_count = len(stack)
        own.offsets = stack._offsets.ctypes.data
        own.points = stack._points.ctypes.data
        own.parts = None if stack._parts is None else stack._parts.ctypes.data
        own.slice_thickness = stack.slice_thickness
    return array


def copy_stack(own: CStack) -> Stack:
    stack = Stack((), decode(own.name))
    stack.slice_thickness = own.slice_thickness
    if own.contour_count:
        stack._offsets = copy_from(own.offsets, np.int64, own.contour_count + 1)
        stack._points = copy_from(own.points, np.float64, stack._offsets[-1], 3)
    if own.parts:
        stack._parts = copy_from(own.parts, np.int32, own.contour_count)
    return stack


def _copy_with_notes(contours: CContours, index: int, options: Options) -> Stack:
    stack = copy_stack(contours.stacks[index])
    stack.options.update(options)
    if contours.refusals:
        stack._refusal = decode(contours.refusals[index])
    doubt = ctypes.c_char_p()
    stack.doubt_warns = lib.sl_contours_doubt(ctypes.byref(contours), index, ctypes.byref(doubt))
    stack.doubt = decode(doubt.value)
    stack.source = decode(lib.sl_contours_source(ctypes.byref(contours), index))
    return stack


def take_stacks(contours: CContours, options: Options) -> list[Stack]:
    """Copies the stacks of an sl_contours, and frees it."""
    try:
        return [_copy_with_notes(contours, index, options) for index in range(contours.count)]
    finally:
        lib.sl_contours_free(ctypes.byref(contours))
