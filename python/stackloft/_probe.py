"""Which points an sl_solid holds, and what planes cut from it."""

import threading

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._engine import Lender
from ._library import Handle, call, lib
from ._options import make_settings, read_settings
from ._stack import Stack, copy_stack
from ._values import Floats, choice, floats


class Probe:
    """It meshes the solid at the first question, and answers one thread at a time."""

    def __init__(self, solid: Handle, accuracy: float, lender: Lender | None = None) -> None:
        self.accuracy = accuracy
        self._solid, self._lender = solid, lender
        self._lock = threading.Lock()
        self._handle: Handle | None = None

    def _opened(self) -> Handle:
        if self._handle is None:
            worker = self._lender() if self._lender else None
            self._handle = Handle.open(
                lib.sl_probe_open, self._solid, worker, self.accuracy, free=lib.sl_probe_close
            )
        return self._handle

    def contains(self, points: Floats) -> NDArray[np.bool_]:
        inside = np.zeros(points.shape[:-1], np.bool_)
        with self._lock:
            call(lib.sl_probe_contains, self._opened(), points.ctypes, inside.size, inside.ctypes)
        return inside

    def cut(self, point: Floats | None, normal: Floats | None, spacing: float | None) -> Stack:
        """By one plane, or with a spacing by many. The stack's options have its caps."""
        plane = [None if vector is None else vector.ctypes for vector in (point, normal)]
        with self._lock:
            probe, free = self._opened(), lib.sl_cut_free
            if spacing is None:
                cut = Handle.open(lib.sl_probe_section, probe, *plane, free=free)
            else:
                cut = Handle.open(lib.sl_probe_slices, probe, *plane, spacing, free=free)
        stack = copy_stack(lib.sl_cut_stack(cut).contents)
        settings = make_settings()
        call(lib.sl_settings_set_caps, settings, lib.sl_cut_caps(cut))
        stack.options["caps"] = read_settings(settings)["caps"]
        return stack


def vector(values: ArrayLike, what: str) -> Floats:
    array = floats(values, what)
    if array.shape != (3,) or not np.isfinite(array).all():
        raise ValueError(f"{what} must be three finite numbers, not {values!r}")
    return array.copy()


def direction(axis: str | ArrayLike, what: str) -> Floats:
    """Of "x", "y", "z" or a vector."""
    if isinstance(axis, str):
        return np.array(np.eye(3)[choice(axis, ("x", "y", "z"), what)])
    return vector(axis, what)
