"""Whole processes, timed from outside."""

import resource
import subprocess
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from .files import BenchmarkError

Key = TypeVar("Key")
Result = TypeVar("Result")
ROOT = Path(__file__).resolve().parents[1]


def timed(
    command: Sequence[object], accept: Collection[int] = (0,), limit: float | None = None
) -> tuple[float, str]:
    """The seconds from start to exit, and what was printed. Raises TimeoutExpired at `limit`."""
    words = [str(word) for word in command]
    start = time.perf_counter()
    try:
        done = subprocess.run(
            words, capture_output=True, encoding="utf-8", errors="replace", timeout=limit, cwd=ROOT
        )
    except OSError as error:
        raise BenchmarkError(f"cannot run {words[0]}: {error.strerror}") from error
    seconds = time.perf_counter() - start
    if done.returncode not in accept:
        said = done.stderr.strip() or "no message"
        raise BenchmarkError(f"{Path(words[0]).name} ended with status {done.returncode}: {said}")
    return seconds, done.stdout


def children_cpu() -> float:
    """The CPU seconds of all the processes that this one has run so far."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def interleave(
    contenders: Mapping[Key, Callable[[], Result]], repeats: int
) -> dict[Key, list[Result]]:
    """Run each in turn, forwards then backwards, so that a drifting machine favours none."""
    results: dict[Key, list[Result]] = {key: [] for key in contenders}
    for repeat in range(repeats):
        for key in list(contenders)[:: -1 if repeat % 2 else 1]:
            results[key].append(contenders[key]())
    return results
