"""Checks what callers pass, and turns it into what the library takes, and back."""

import ctypes
import errno
import math
import numbers
import os
from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Path: TypeAlias = str | os.PathLike[str]
Scalar = TypeVar("Scalar", bound=np.generic)

AXES = ("lps", "ras")  # by sl_axes


def encode(text: str, what: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"{what} must be a str, not {type(text).__name__}")
    if "\0" in text:
        raise ValueError(f"{what} must not hold a NUL character")
    return text.encode(errors="surrogateescape")


def decode(text: bytes | None) -> str:
    return (text or b"").decode(errors="replace")


def encode_path(path: Path) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("a path must not hold a NUL character")
    return encoded


def absolute(path: Path) -> bytes:
    """The path, for a process whose working folder may be another."""
    encoded = encode_path(path)
    return encoded if os.path.isabs(encoded) else os.path.join(os.getcwdb(), encoded)


def output_path(path: Path, force: bool) -> bytes:
    """As absolute(), and refuses an existing file before any work is done."""
    encoded = absolute(path)
    if not force and os.path.lexists(encoded):
        raise FileExistsError(errno.EEXIST, "File exists; force=True replaces it", os.fspath(path))
    return encoded


def choice(word: object, words: Sequence[str], what: str) -> int:
    """The index of the word, in whatever case it is."""
    if not isinstance(word, str) or word.lower() not in words:
        raise ValueError(f"{what} must be one of {', '.join(map(repr, words))}, not {word!r}")
    return words.index(word.lower())


def whole(value: object, least: int, most: int, what: str) -> int:
    if not isinstance(value, numbers.Integral):
        raise TypeError(f"{what} must be a whole number, not {value!r}")
    if not least <= int(value) <= most:
        raise ValueError(f"{what} must be from {least} to {most}, not {value}")
    return int(value)


def finite(value: object, what: str) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{what} must be a number, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"{what} must be finite, not {value}")
    return float(value)


def length(value: object, what: str) -> float:
    number = finite(value, what)
    if number <= 0:
        raise ValueError(f"{what} must be above 0, not {value}")
    return number


def floats(values: ArrayLike, what: str) -> Floats:
    """The values in C order, which are copied only if need be."""
    if np.ma.is_masked(values):
        raise ValueError(f"{what} has masked values")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{what} is not an array: its rows differ in length") from error
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{what} must hold real numbers, not {array.dtype.name}")
    return np.require(array, np.float64, ["C", "A"])


def affine_rows(affine: ArrayLike) -> Floats:
    """The first three rows of a 4 x 4 affine."""
    matrix = floats(affine, "affine")
    if matrix.shape != (4, 4):
        raise ValueError(f"affine must have the shape (4, 4), not {matrix.shape}")
    if not np.allclose(matrix[3], [0, 0, 0, 1]):
        raise ValueError(f"the last row of affine must be 0, 0, 0, 1, not {matrix[3].tolist()}")
    return matrix[:3].copy()


def copy_from(address: int | None, dtype: type[Scalar], *shape: int) -> NDArray[Scalar]:
    """A new array with what the library holds at that address."""
    array = np.empty(shape, dtype)
    if array.size:
        ctypes.memmove(array.ctypes.data, address or 0, array.nbytes)
    return array


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
