"""Having a function run in a new process, under a cap on memory and time."""

import os
import pickle
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, TypeVar, cast

from app.shared.limits import MEGABYTE, BusyError, read_limits
from app.shared.sandbox.wire import NAME_BYTES, Said, packed
from turnout.errors import InputError, Problem
from turnout.garbage import seldom_collected

T = TypeVar("T")

# -P keeps a folder called `app` in the current one from being taken for ours.
_COMMAND = (sys.executable, "-P", "-m", "app.shared.sandbox.launcher")
_MOST_WAITING = 10
"""Each holds one of the server's 40 threads, and pages need the others."""


class _Launcher:
    """It starts when it is first needed, and again if it has died."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    def new_reader(self, module: str) -> Connection:
        own, readers = Pipe()
        with readers, self._lock:
            if self._running is None or self._running[0].poll() is not None:
                self._running = self._start()
            socket.send_fds(
                self._running[1], [module.encode().ljust(NAME_BYTES)], [readers.fileno()]
            )
        return own

    def _start(self) -> tuple[subprocess.Popen[bytes], socket.socket]:
        own, launchers = socket.socketpair()
        # numpy's threads would not survive a fork.
        variables = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
        with launchers:
            orders = launchers.fileno()
            return subprocess.Popen(_COMMAND, stdin=orders, env=variables, process_group=0), own


_launcher = _Launcher()


class Sandbox:
    """A queue for readers, of which only so many run at once.

    `megabytes` and `seconds` name the two fields of `Limits` that cap each.
    """

    def __init__(self, at_once: int, megabytes: str, seconds: str) -> None:
        self._megabytes, self._seconds = megabytes, seconds
        self._turns = threading.Semaphore(at_once)
        self._places = threading.Semaphore(at_once + _MOST_WAITING)

    def run(
        self,
        file: str | None,
        work: Callable[..., T],
        *arguments: object,
        on_step: Callable[[str], None] | None = None,
    ) -> T:
        """What `work` returns, or the `InputError` that it raises. `file` is blamed for a cap.

        Only what its module imports is loaded ahead. With `on_step`, it has a last argument
        to call, which passes a text on to that.
        """
        limits = read_limits()
        megabytes, seconds = getattr(limits, self._megabytes), getattr(limits, self._seconds)
        variables = {name: v for name, v in os.environ.items() if name.startswith("TURNOUT_MAX_")}
        with self._turn(), _launcher.new_reader(work.__module__) as reader:
            if _heard(reader)[0] is not Said.READY:
                raise RuntimeError("No process could be started to read the input.")
            deadline = time.monotonic() + seconds
            reader.send((megabytes * MEGABYTE, seconds, variables, on_step is not None))
            reader.send_bytes(packed(work, arguments))
            while (heard := _heard(reader))[0] is Said.STEP and on_step:
                on_step(heard[1])
        match heard:
            case Said.ANSWER, answer:
                return cast(T, answer)
            case Said.REFUSAL, error:
                raise error
            case Said.FAULT, trace:
                raise RuntimeError(f"The reader failed: {trace.splitlines()[-1]}") from (
                    ChildProcessError(trace)
                )
            case None, _ if time.monotonic() >= deadline:
                cost, limit = f"{seconds:g} seconds", self._seconds
            case _:  # Compiled code that gets no memory ends its process without a word.
                cost, limit = f"{megabytes:,} MB of memory", self._megabytes
        cause = (
            f"Reading this takes over {cost} (TURNOUT_MAX_{limit.upper()}). "
            "It is too large, or it is damaged: cut it down, or save it again."
        )
        raise InputError(Problem(cause, file))

    @contextmanager
    def _turn(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise BusyError("Too many uploads are waiting to be read. Try again shortly.")
        try:
            with self._turns:
                yield
        finally:
            self._places.release()


@seldom_collected()
def _heard(reader: Connection) -> tuple[Said | None, Any]:
    """None if it has ended."""
    with suppress(EOFError, OSError):
        return cast(tuple[Said, Any], pickle.loads(reader.recv_bytes()))
    return None, None


FILES = Sandbox(2, "read_mb", "read_seconds")
"""For what planners bring, which can take minutes."""
MESSAGES = Sandbox(4, "message_mb", "message_seconds")
"""For reports, plans and live data, which must not wait behind an import."""
