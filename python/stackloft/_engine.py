"""Engines, which hold the options and the device, and their workers."""

import contextlib
import ctypes
import functools
import math
import os
import pathlib
import threading
import weakref
from collections.abc import Callable
from typing import TypeAlias

from ._errors import DeviceError
from ._library import Handle, lib
from ._options import Spelled, make_settings
from ._values import decode, encode

_opening = threading.Lock()
_opencl_process: int | None = None  # the one that has loaded the OpenCL drivers


def count_cores() -> int:
    """Those that the process may use, within what its container and Slurm grant."""
    limits = [float(len(os.sched_getaffinity(0)))]
    with contextlib.suppress(OSError, ValueError):
        quota, period = pathlib.Path("/sys/fs/cgroup/cpu.max").read_text().split()
        limits.append(int(quota) / int(period))
    with contextlib.suppress(ValueError):
        limits.append(int(os.environ.get("SLURM_CPUS_PER_TASK", "")))
    return math.ceil(min(limit for limit in limits if limit > 0))


class Worker:
    """Serves one thread at a time, and may be passed as an sl_worker."""

    def __init__(self, engine: "Engine") -> None:
        close = functools.partial(_close_in, engine.process, lib.sl_worker_close)
        self._as_parameter_ = Handle.open(lib.sl_worker_open, engine.handle, free=close)
        # This keeps the engine open for longer, in whatever order garbage is collected.
        weakref.finalize(self, _close_before, self._as_parameter_, engine).atexit = False

    def state(self) -> tuple[str, str, str]:
        """Its backend and device, and why it has left its OpenCL device if it has."""
        backend, device = ctypes.c_char_p(), ctypes.c_char_p()
        why = lib.sl_python_worker_device(self, ctypes.byref(backend), ctypes.byref(device))
        trouble = f"the OpenCL device failed, and the CPU took over: {decode(why)}" if why else ""
        return decode(backend.value), decode(device.value), trouble


# Opens a worker, to lend its device to meshing or to voxels.
Lender: TypeAlias = Callable[[], Worker]


class Engine:
    """`workers` is how many the device has room for, of those that were wanted."""

    def __init__(self, options: Spelled, device: bytes | None, workers: int) -> None:
        self.process = os.getpid()
        count = ctypes.c_size_t(workers)
        self.handle = Handle.open(
            lib.sl_python_engine_open,
            make_settings(options),
            device,
            ctypes.byref(count),
            free=functools.partial(_close_in, self.process, lib.sl_engine_close),
        )
        self.workers = count.value
        self.batch_points: int = lib.sl_engine_batch_points(self.handle)


def _close_before(worker: Handle, engine: Engine) -> None:
    worker.close()


def _close_in(process: int, close: Callable[[int], None], pointer: int) -> None:
    """A driver's objects must not be touched in a forked copy of the process."""
    if os.getpid() == process:
        close(pointer)


_kept_engine = functools.lru_cache(maxsize=4)(Engine)


def open_engine(options: Spelled, device: str | int | None, workers: int) -> Engine:
    """The latest engines are kept, since one on OpenCL takes long to open."""
    global _opencl_process
    backend = dict(options).get("backend", b"auto")
    if backend != b"cpu" and _opencl_process not in (None, os.getpid()):
        if backend == b"opencl" or device is not None:
            raise DeviceError(
                "OpenCL does not work in a fork of a process that has used it; start the processes "
                "with multiprocessing's 'spawn' method, or use fit_many()"
            )
        if backend == b"auto":
            options = (*options, ("backend", b"cpu"))
    elif backend != b"cpu":
        _opencl_process = os.getpid()
    named = None if device is None else encode(str(device), "device")
    with _opening:
        return _kept_engine(options, named, workers)


def _start_afresh() -> None:
    global _opening
    _opening = threading.Lock()


os.register_at_fork(after_in_child=_start_afresh)
