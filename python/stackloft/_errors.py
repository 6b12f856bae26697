"""The package's own exceptions and warnings. All others are Python's."""

from __future__ import annotations

import os
import sys
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from types import FrameType

    from ._solid import Solid


class DeviceError(RuntimeError):
    """There is no usable OpenCL device, or it failed."""


class FitError(ValueError):
    """A stack could not be fitted. `solid` is the failed result, with its message and causes."""

    def __init__(self, solid: Solid) -> None:
        super().__init__(solid)
        self.solid = solid

    def __str__(self) -> str:
        which = f"stack {self.solid.name!r}" if self.solid.name else "the stack"
        return f"{which} was not fitted: {self.solid.message}"


class StackloftWarning(UserWarning):
    """Something was skipped or assumed, or a result falls short of what was asked."""


def warn(text: str) -> None:
    """Warns of `text`, unless it is empty, at the line that called the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame = frame.f_back
        level += 1
    if text:
        warnings.warn(text, StackloftWarning, stacklevel=level)
