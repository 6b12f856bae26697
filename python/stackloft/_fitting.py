"""Fitting one stack, or many on all cores."""

import collections
import ctypes
import functools
import queue
import sys
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeAlias

from ._engine import Engine, Worker, count_cores, open_engine
from ._errors import FitError, warn
from ._library import Handle, call, interruptibly, lib
from ._options import Options, Value, spell
from ._solid import Solid
from ._stack import Stack, StackLike, Stacks, each_stack, renamed, to_c
from ._values import encode, whole

Progress: TypeAlias = Callable[[int, int | None], object]

_STACK_WEIGHT = 64  # what a stack costs beyond its points, in points
_POINTS_AHEAD = 100_000  # that a thread may go on with while an earlier stack is slow
_MOST_THREADS = 4096


def fit(
    contours: StackLike,
    *,
    name: str | None = None,
    device: str | int | None = None,
    **options: Value | None,
) -> Solid:
    """Fits surfaces through a list of (n, 3) arrays, or a Stack.

    The options are those of `stackloft fit`, with _ for -, such as `tolerance=0.5`, `caps="slab"`
    or `backend="opencl"`. Raises FitError if the stack fails.
    """
    stack = contours if isinstance(contours, Stack) else Stack(contours)
    if name is not None:
        stack = renamed(stack, name)
    spelled = spell(stack.options, options)
    (solid,), trouble = interruptibly(
        lambda: _fit_batch(Worker(open_engine(spelled, device, 1)), [stack])
    )
    warn(trouble)
    if solid.status == "failed":
        raise FitError(solid)
    return solid


def fit_many(
    stacks: Stacks,
    *,
    threads: int | None = None,
    progress: Progress | bool = False,
    device: str | int | None = None,
    **options: Value | None,
) -> list[Solid]:
    """Fits a list of stacks, or a dict of them by name, on all cores, and keeps their order.

    A stack that fails stops nothing: its solid has the status "failed". `progress` is True for a
    line on stderr, or is called with how many stacks are done and how many there are.
    """
    checked = list(each_stack(stacks))  # so that a wrong shape costs no finished work
    return list(fit_iter(checked, threads=threads, progress=progress, device=device, **options))


def fit_iter(
    stacks: Stacks,
    *,
    threads: int | None = None,
    progress: Progress | bool = False,
    device: str | int | None = None,
    **options: Value | None,
) -> Generator[Solid, None, None]:
    """As fit_many(), but takes stacks only as they are needed, and yields each solid in turn.

    The total that `progress` gets is None if `stacks` has no length.
    """
    count = count_cores() if threads is None else whole(threads, 1, _MOST_THREADS, "threads")
    if not isinstance(progress, bool) and not callable(progress):
        raise TypeError(f"progress must be a bool or a function, not {type(progress).__name__}")
    crews = _Crews(options, device, count)
    total = len(stacks) if isinstance(stacks, Sized) else None
    return _run(_batches(each_stack(stacks), crews), count, progress, total)


def _fit_batch(worker: Worker, stacks: list[Stack]) -> tuple[list[Solid], str]:
    """Also returns what went wrong with the device, or ""."""
    pointers = (ctypes.c_void_p * len(stacks))()
    call(lib.sl_worker_fit_solids, worker, to_c(stacks), len(stacks), pointers)
    handles = [Handle(lib.sl_solid_free, pointer) for pointer in pointers]
    backend, device, trouble = worker.state()
    solids = []
    for handle, stack in zip(handles, stacks, strict=True):
        if stack._refusal:
            call(lib.sl_python_solid_refuse, handle, stack._refusal.encode(), stack._refused_points)
        doubt = encode(stack.doubt, "doubt") or None
        call(lib.sl_python_solid_conclude, handle, doubt, stack.doubt_warns)
        solids.append(Solid(handle, stack.name, backend, device, stack))
    return solids, trouble


class _Crew:
    """The workers of one engine, for threads to take turns with."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._idle: queue.SimpleQueue[Worker | None] = queue.SimpleQueue()
        for _ in range(engine.workers):
            self._idle.put(None)  # opened when it is first needed

    def fit(self, stacks: list[Stack]) -> tuple[list[Solid], str]:
        worker = self._idle.get()
        try:
            worker = worker or Worker(self.engine)
            return _fit_batch(worker, stacks)
        finally:
            self._idle.put(worker)


class _Crews:
    """Stacks from different files may bring different options, and then need different engines."""

    def __init__(self, options: Options, device: str | int | None, threads: int) -> None:
        self._options, self._device, self._threads = options, device, threads
        self._brought: Options = {}
        self._crew = self._open()  # now, so that a wrong option is refused at once

    def _open(self) -> _Crew:
        spelled = spell(self._brought, self._options)
        work = functools.partial(open_engine, spelled, self._device, self._threads)
        return _Crew(interruptibly(work))

    def crew_for(self, stack: Stack) -> _Crew:
        if stack.options != self._brought:
            self._brought = dict(stack.options)
            self._crew = self._open()
        return self._crew


def _batches(stacks: Iterable[Stack], crews: _Crews) -> Iterator[tuple[_Crew, list[Stack]]]:
    """Runs of stacks with the same options, each large enough to keep the device busy."""
    crew, points = None, 0
    batch: list[Stack] = []
    for stack in stacks:
        own = crews.crew_for(stack)
        if crew and (own is not crew or points >= crew.engine.batch_points):
            yield crew, batch
            batch, points = [], 0
        crew = own
        batch.append(stack)
        points += len(stack.points) + _STACK_WEIGHT
    if crew:
        yield crew, batch


def _fitted(
    batches: Iterable[tuple[_Crew, list[Stack]]], pool: ThreadPoolExecutor, threads: int
) -> Iterator[tuple[list[Solid], str]]:
    pending: collections.deque[Future[tuple[list[Solid], str]]] = collections.deque()
    for crew, batch in batches:
        pending.append(pool.submit(crew.fit, batch))
        most = threads * max(2, _POINTS_AHEAD // crew.engine.batch_points)
        while pending and (len(pending) >= most or pending[0].done()):
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def _run(
    batches: Iterable[tuple[_Crew, list[Stack]]],
    threads: int,
    progress: Progress | bool,
    total: int | None,
) -> Generator[Solid, None, None]:
    line = _ProgressLine()
    tell = line.show if progress is True else progress
    pool = ThreadPoolExecutor(threads, "stackloft")
    done, finished = 0, False
    try:
        for solids, trouble in _fitted(batches, pool, threads):
            warn(trouble)
            for solid in solids:
                done += 1
                if tell:
                    tell(done, total)
                yield solid
        finished = True
    finally:
        # After Ctrl-C or an error, the batches that have begun end unseen.
        pool.shutdown(wait=finished, cancel_futures=True)
        line.end()


class _ProgressLine:
    """One line on stderr, which is rewritten a few times a second."""

    def __init__(self) -> None:
        self._text = ""
        self._due = 0.0

    def show(self, done: int, total: int | None) -> None:
        self._text = (
            f"fitted {done} stacks" if total is None else f"fitted {done} of {total} stacks"
        )
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + 0.25
            print(f"\r{self._text}", end="", file=sys.stderr, flush=True)

    def end(self) -> None:
        if self._text:
            print(f"\r{self._text}", file=sys.stderr, flush=True)
