"""Preparing each network's current case in the background, so that its first solve starts sooner.

This fills the cache on the worker's own machine, from processes beside the worker. A thread would
share the interpreter with a solve, and a job would hold the worker while a solve waits for it.
"""

import fcntl
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.process import BaseProcess
from pathlib import Path

from app.networks.store import networks
from app.shared.settings import Settings
from app.shared.store.database import NO_DATABASE, NotFoundError, Store, unpacked
from turnout.prepared import journeys_of

_LOOK_SECONDS = 1
_LOWEST_PRIORITY = 19

log = logging.getLogger(__name__)


@contextmanager
def preparing(settings: Settings) -> Iterator[None]:
    """Enter it with the solver loaded and no database open, as a fork inherits both."""
    watcher = _forked(partial(_watch, settings))
    try:
        yield
    finally:
        watcher.kill()


def _watch(settings: Settings) -> None:
    os.nice(_LOWEST_PRIORITY)
    store, tried = Store(settings), set[int]()
    while True:
        with suppress(NotFoundError, *NO_DATABASE):
            while new := set(networks.current_ids(store)) - tried:
                _prepare(store, newest := max(new))
                tried.add(newest)
        time.sleep(_LOOK_SECONDS)


def _prepare(store: Store, timetable_id: int) -> None:
    """In a process of its own, which gives all its memory back."""
    # The workers of one machine take turns at this file, so that the second finds the work done.
    with Path(__file__).open("rb") as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)
        began, case_zip = time.monotonic(), store.case_zip(timetable_id)
        child = _forked(lambda: journeys_of(unpacked(case_zip)))
        child.join()
    if child.exitcode:
        log.warning("Timetable %d is left for its first solve to prepare", timetable_id)
    else:
        log.info("Timetable %d is prepared after %.1f s", timetable_id, time.monotonic() - began)


def _forked(work: Callable[[], object]) -> BaseProcess:
    """It ends with its parent, however that dies."""

    def run() -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        threading.Thread(target=_exit_with_the_parent, daemon=True).start()
        try:
            work()
        except Exception:
            log.exception("A fault in preparing")
            os._exit(1)

    process = multiprocessing.get_context("fork").Process(target=run)
    process.start()
    return process


def _exit_with_the_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(0)
