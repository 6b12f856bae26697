"""Loads the C library and calls it. ctypes releases the GIL for every call."""

import ctypes
import os
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from ._errors import DeviceError
from ._prototypes import FALLIBLE, INFALLIBLE, Error

T = TypeVar("T")

# By sl_code.
_EXCEPTIONS = {1: ValueError, 2: ValueError, 3: OSError, 4: MemoryError, 5: DeviceError}
# The library's messages give advice in the command's terms.
_FLAGS = {"--force": "force=True", "--allow-external": "allow_external=True"}


def _load() -> ctypes.CDLL:
    # An editable installation keeps its sources and its built files in two folders.
    folders = sys.modules[__name__.rpartition(".")[0]].__path__
    paths = [os.path.join(folder, "libstackloft_python.so.1") for folder in folders]
    path = next(filter(os.path.exists, paths), None)
    if path is None:
        raise ImportError("stackloft's library is not built; install the package with pip")
    library = ctypes.CDLL(path)
    prototypes = {name: [ctypes.c_int, *types, ctypes.c_void_p] for name, types in FALLIBLE.items()}
    for name, (result, *arguments) in (prototypes | INFALLIBLE).items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


lib = _load()
VERSION: str = lib.sl_version().decode()


def call(function: Callable[..., int], *arguments: object) -> None:
    """Calls a function that can fail, and raises what it says if it does."""
    error = Error()
    locale = lib.sl_python_enter_locale()
    try:
        code = function(*arguments, error)
    finally:
        lib.sl_python_leave_locale(locale)
    if code:
        message = error.value.decode(errors="replace")
        for flag, keyword in _FLAGS.items():
            message = message.replace(f"; {flag} ", f"; {keyword} ")
        raise _EXCEPTIONS[code](message)


class Handle:
    """Owns a pointer of the library's, and may be passed in its place."""

    def __init__(self, free: Callable[[Any], None], pointer: int | None = None) -> None:
        self._free = free
        self._as_parameter_ = ctypes.c_void_p(pointer)

    @classmethod
    def open(
        cls, function: Callable[..., int], *arguments: object, free: Callable[[Any], None]
    ) -> "Handle":
        """Calls a function that gives a pointer through its last argument before the error."""
        handle = cls(free)
        call(function, *arguments, handle.place)
        return handle

    @property
    def place(self) -> object:
        """Where a function is to put the pointer."""
        return ctypes.byref(self._as_parameter_)

    @property
    def address(self) -> int:
        return self._as_parameter_.value or 0

    def close(self) -> None:
        pointer, self._as_parameter_.value = self._as_parameter_.value, None
        self._free(pointer)

    def __enter__(self) -> "Handle":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
        # As the interpreter ends, objects go in any order, and daemon threads may still use them.
        if not is_finalizing():
            self.close()


def pointers(handles: Sequence[Handle]) -> "ctypes.Array[ctypes.c_void_p]":
    return (ctypes.c_void_p * len(handles))(*(handle.address for handle in handles))


def interruptibly(work: Callable[[], T]) -> T:
    """Does long work so that Ctrl-C is raised at once. The work then ends unseen, so it must hold
    all that it passes to the library."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    pool = ThreadPoolExecutor(1, "stackloft")
    try:
        future = pool.submit(work)
        future.exception()
    except BaseException:
        pool.shutdown(wait=False)
        raise
    pool.shutdown()
    return future.result()
