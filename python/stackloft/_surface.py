"""One B-spline surface of a solid."""

from __future__ import annotations

import ctypes
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._library import lib
from ._prototypes import CSurface
from ._values import Floats, copy_from, floats, frozen, whole

if TYPE_CHECKING:
    from scipy.interpolate import NdBSpline

_SLACK = 1e-9  # how far rounding may take a parameter out of [0, 1]
_POINTS_A_CALL = 1 << 18  # Ctrl-C is seen between calls


class Surface:
    """A tensor-product B-spline on [0, 1]². u runs across the slices, and v around a contour."""

    def __init__(self, own: CSurface) -> None:
        self._degree: tuple[int, int] = (own.degree_u, own.degree_v)
        self._knots_u = copy_from(own.knots_u, np.float64, own.rows + own.degree_u + 1)
        self._knots_v = copy_from(own.knots_v, np.float64, own.columns + own.degree_v + 1)
        self._net = copy_from(own.control_points, np.float64, own.rows, own.columns, 3)
        self._sign: int = own.sign
        self._end_extension = np.array(own.end_extension, np.float64)

    @property
    def degree(self) -> tuple[int, int]:
        """In u and in v."""
        return self._degree

    @property
    def knots_u(self) -> Floats:
        return frozen(self._knots_u.view())

    @property
    def knots_v(self) -> Floats:
        return frozen(self._knots_v.view())

    @property
    def control_points(self) -> Floats:
        """Of the shape (rows, columns, 3)."""
        return frozen(self._net.view())

    @property
    def sign(self) -> int:
        """1 for a solid, and -1 for a hole."""
        return self._sign

    @property
    def end_extension(self) -> Floats:
        """The two vectors by which the ends u = 0 and u = 1 are drawn out before their caps."""
        return frozen(self._end_extension.view())

    def evaluate(self, u: ArrayLike, v: ArrayLike, derivative: tuple[int, int] = (0, 0)) -> Floats:
        """The points at u and v, which are broadcast together; the last axis is x, y, z.

        `derivative` gives the orders of a derivative in u and in v.
        """
        order_u, order_v = (whole(order, 0, 100, "a derivative's order") for order in derivative)
        pair = np.broadcast_arrays(_parameters(u, "u"), _parameters(v, "v"))
        all_u, all_v = (np.ravel(one) for one in pair)
        values = np.empty((all_u.size, 3))
        knots = (self._knots_u.ctypes.data, self._knots_v.ctypes.data)
        own = CSurface(*self._degree, *self._net.shape[:2], *knots, self._net.ctypes.data)
        for first in range(0, len(values), _POINTS_A_CALL):
            some = slice(first, first + _POINTS_A_CALL)
            places = (all_u[some].ctypes.data, all_v[some].ctypes.data, len(values[some]))
            lib.sl_python_evaluate(
                ctypes.byref(own), *places, order_u, order_v, values[some].ctypes.data
            )
        return values.reshape(*pair[0].shape, 3)

    __call__ = evaluate

    def to_scipy(self) -> NdBSpline:
        """The same surface as a `scipy.interpolate.NdBSpline`."""
        try:
            from scipy.interpolate import NdBSpline
        except ImportError as error:
            raise ImportError("Surface.to_scipy() needs SciPy 1.12 or later") from error
        knots = (self._knots_u.copy(), self._knots_v.copy())
        return NdBSpline(knots, self._net.copy(), self._degree)

    def __repr__(self) -> str:
        rows, columns, _ = self._net.shape
        kind = "hole" if self._sign < 0 else "solid"
        return f"<Surface of a {kind}: degree {self._degree}, {rows} x {columns} control points>"


def _parameters(values: ArrayLike, what: str) -> Floats:
    array = floats(values, what)
    outside = ~((array >= -_SLACK) & (array <= 1 + _SLACK))
    if outside.any():
        raise ValueError(f"{what} must be from 0 to 1, not {array[outside][0]}")
    return array
