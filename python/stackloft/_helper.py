"""Helper processes, which make every call of HDF5 and read all of users' files.

HDF5 can crash or loop on a damaged file, is not reentrant, and may be the very copy that h5py uses.
In another process none of that can reach the interpreter. A helper serves one call at a time, and
is kept for the next.
"""

import atexit
import contextlib
import itertools
import os
import signal
import socket
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection
from typing import Any, TypeVar

import stackloft_command

from ._library import lib

T = TypeVar("T")

_START = "import sys; sys.path[:] = sys.argv[1:]; from stackloft._helper import serve; serve()"
_MOST_IDLE = 2
_TIDYING_SECONDS = 10  # for a helper to remove a file that it will not finish


class _Helper:
    def __init__(self) -> None:
        self._said = tempfile.TemporaryFile()  # noqa: SIM115
        ours, theirs = socket.socketpair()
        with ours, theirs:
            for end in (ours, theirs):
                end.setblocking(True)  # whatever socket.setdefaulttimeout() says
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
                stdin=theirs.fileno(),
                stdout=self._said,
                stderr=self._said,
                env=stackloft_command.environment() | {"OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C is for the caller to handle
            )
            self._connection = Connection(ours.detach())
        _living.add(self)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, request: object, items: Iterable[object] | None) -> tuple[Any, Exception | None]:
        self._send(request)
        if items is not None:
            for item in items:
                if self._connection.poll():  # it has failed already
                    break
                self._send(item)
            self._send(None)
        try:
            reply: tuple[Any, Exception | None] = self._connection.recv()
        except (EOFError, OSError):
            raise self._explain_end() from None
        return reply

    def _send(self, message: object) -> None:
        with contextlib.suppress(ConnectionError):  # the missing reply will tell
            self._connection.send(message)

    def _explain_end(self) -> Exception:
        status = self._process.wait()
        self._said.seek(0)
        last_line = self._said.read().decode(errors="replace").strip().rpartition("\n")[2]
        if last_line.startswith("stackloft: "):  # from the guard
            return ValueError(last_line.removeprefix("stackloft: "))
        how = signal.strsignal(-status) if status < 0 else f"status {status}"
        return OSError(f"the process that reads and writes files ended: {last_line or how}")

    def stop(self, patience: float = 0) -> None:
        self._connection.close()
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(patience)
        finally:
            self._process.kill()
            self._process.wait()
            self._said.close()

    def disown(self) -> None:
        """In a forked process, leaves the helper to the parent."""
        self._connection.close()
        self._said.close()
        self._process.returncode = 0


_living: weakref.WeakSet[_Helper] = weakref.WeakSet()
_idle: list[_Helper] = []


def _take_idle() -> _Helper | None:
    with contextlib.suppress(IndexError):
        while not (helper := _idle.pop()).is_alive():
            helper.stop()
        return helper
    return None


def _use(helper: _Helper, request: object, items: Iterable[object] | None) -> Any:  # noqa: ANN401
    try:
        result, error = helper.ask(request, items)
    except BaseException:
        helper.stop(0 if items is None else _TIDYING_SECONDS)
        raise
    if error or len(_idle) >= _MOST_IDLE:
        helper.stop(_TIDYING_SECONDS)  # a damaged file may have left it in any state
    else:
        _idle.append(helper)
    if error:
        raise error
    return result


def call(
    function: Callable[..., T], *arguments: object, items: Iterable[object] | None = None
) -> T:
    """Calls a function of the package in a helper. `items`, none of which is None, reach it one by
    one, through an iterator that is its last argument."""
    result: T = _use(_take_idle() or _Helper(), (function, arguments, items is not None), items)
    return result


def tell_idle(function: Callable[..., None], *arguments: object) -> None:
    """Calls the function in each helper that is not busy, and starts none."""
    for helper in list(iter(_take_idle, None)):
        _use(helper, (function, arguments, False), None)


@atexit.register
def _stop_idle() -> None:
    for helper in iter(_take_idle, None):
        helper.stop()


def _disown_all() -> None:
    for helper in _living:
        helper.disown()
    _living.clear()
    _idle.clear()


os.register_at_fork(after_in_child=_disown_all)


def _answer(connection: Connection) -> None:
    function, arguments, has_items = connection.recv()
    items: Iterator[object] = iter(())
    if has_items:
        received = (connection.recv() for _ in itertools.count())
        items = itertools.takewhile(lambda item: item is not None, received)
        arguments = (*arguments, items)
    try:
        connection.send((function(*arguments), None))
    except Exception as error:
        connection.send((None, error))
    for _ in items:
        pass


def serve() -> None:
    """The helper's side. It ends when the caller closes the connection, or is gone."""
    lib.sl_python_guard()
    connection = Connection(sys.stdin.fileno())
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            _answer(connection)
    os._exit(0)
