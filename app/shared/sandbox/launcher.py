"""A process that forks a reader for each order, which takes milliseconds.

A server cannot fork itself, as it has threads. And `multiprocessing` starts nothing from one of
Celery's children, and runs the caller's main script again in each process.
"""

import gc
import importlib
import os
import pickle
import resource
import signal
import socket
import sys
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from app.shared.sandbox.wire import NAME_BYTES, Said, packed
from turnout.errors import InputError
from turnout.garbage import seldom_collected

_ANSWERS_IN_MEMORY = 20
"""An answer grows tenfold when it is unpacked, and that happens in the caller."""


def main() -> None:
    """Until the caller's end of standard input closes, however the caller dies."""
    orders = socket.socket(fileno=sys.stdin.fileno())
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while True:
        module, sockets, *_ = socket.recv_fds(orders, NAME_BYTES, 1)
        if not module:
            os.killpg(os.getpid(), signal.SIGKILL)
        # Loaded here, it is in every later reader too, and no collection there copies it.
        importlib.import_module(module.decode().strip())
        gc.freeze()
        if os.fork() == 0:
            try:
                orders.close()
                # What compiled code prints as it aborts would break up the caller's log.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
                _read(Connection(sockets[0]))
            finally:
                os._exit(0)
        os.close(sockets[0])


@seldom_collected()
def _read(caller: Connection) -> None:
    caller.send_bytes(packed(Said.READY, None))
    most_bytes, seconds, variables, has_steps = caller.recv()
    task, no_memory = caller.recv_bytes(), packed(Said.NO_MEMORY, None)
    for name in [name for name in os.environ if name.startswith("TURNOUT_MAX_")]:
        del os.environ[name]
    os.environ.update(variables)
    _cap(most_bytes, seconds)

    def on_step(step: str) -> None:
        caller.send_bytes(packed(Said.STEP, step))

    try:
        work, arguments = pickle.loads(task)
        del task
        answer = packed(Said.ANSWER, work(*arguments, *[on_step] * has_steps))
    except InputError as error:
        answer = packed(Said.REFUSAL, error)
    except MemoryError:
        answer = no_memory
    except BaseException:
        answer = packed(Said.FAULT, traceback.format_exc())
    caller.send_bytes(no_memory if len(answer) * _ANSWERS_IN_MEMORY > most_bytes else answer)


def _cap(most_bytes: int, seconds: float) -> None:
    # With no handler, the signal ends the process wherever it is, also in compiled code.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        most = pages * resource.getpagesize() + most_bytes
        # Either is refused only where the operator has set a stricter limit.
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (most, most))
        # If the machine has less than the cap, the system is to end the reader and not its caller.
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")


if __name__ == "__main__":
    main()
