"""Engines, which hold the options and the device, and their workers."""

import contextlib
import ctypes
import functools
import math
import os
import pathlib
import threading
import weakref
from collections.abc import Callable, Sequence

from ._errors import DeviceError
from ._library import Handle, call, lib
from ._options import Spelled, make_settings
from ._solid import Solid
from ._stack import Stack, to_c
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
    """Fits on one thread at a time. `trouble` says why it has left its OpenCL device, if it has."""

    def __init__(self, engine: "Engine") -> None:
        close = functools.partial(_close_in, engine.process, lib.sl_worker_close)
        self._handle = Handle.open(lib.sl_worker_open, engine.handle, free=close)
        # This keeps the engine open for longer, in whatever order garbage is collected.
        weakref.finalize(self, _close_before, self._handle, engine).atexit = False
        self.trouble = ""

    def fit(self, stacks: Sequence[Stack]) -> list[Solid]:
        pointers = (ctypes.c_void_p * len(stacks))()
        call(lib.sl_worker_fit_solids, self._handle, to_c(stacks), len(stacks), pointers)
        handles = [Handle(lib.sl_solid_free, pointer) for pointer in pointers]
        backend, device = ctypes.c_char_p(), ctypes.c_char_p()
        why = lib.sl_python_worker_device(self._handle, ctypes.byref(backend), ctypes.byref(device))
        if why is not None:
            self.trouble = f"the OpenCL device failed, and the CPU took over: {decode(why)}"
        solids = []
        for handle, stack in zip(handles, stacks, strict=True):
            notes = (encode(text, "doubt") or None for text in (stack._refusal, stack.doubt))
            call(lib.sl_python_solid_conclude, handle, *notes, stack.doubt_warns)
            solids.append(
                Solid(handle, stack.name, decode(backend.value), decode(device.value), stack)
            )
        return solids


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


def open_engine(options: Spelled, device: bytes | None, workers: int) -> Engine:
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
    with _opening:
        return _kept_engine(options, device, workers)


def _start_afresh() -> None:
    global _opening
    _opening = threading.Lock()


os.register_at_fork(after_in_child=_start_afresh)
