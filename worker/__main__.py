"""`python -m worker`: takes jobs until it is ended."""

import argparse
import gc
import logging
import os
import sys
import threading
import time
from contextlib import suppress

from sqlalchemy.exc import OperationalError

from app.shared import logs
from app.shared.settings import Settings, read_settings
from app.shared.store.database import Store
from turnout.solve import warm_up
from worker.job import run_next
from worker.preparing import preparing

_IDLE_SECONDS = 0.15
_OUTAGE_SECONDS = 2

log = logging.getLogger("worker")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--supervised", action="store_true", help="exit when standard input closes")
    if parser.parse_args().supervised:
        threading.Thread(target=_exit_with_the_server, daemon=True).start()
    logs.configure()
    settings = read_settings()
    warm_up(log.info)
    # On a machine that also serves, pages come before searches.
    os.nice(10)
    # Each full collection would walk numba's objects, and so copy them into every fork.
    gc.freeze()
    with preparing(settings):
        if settings.redis_url:
            from worker.celery import consume

            sys.exit(consume(settings, settings.redis_url))
        _poll(settings)


def _poll(settings: Settings) -> None:
    store = Store(settings)
    while True:
        try:
            if not run_next(store, settings):
                time.sleep(_IDLE_SECONDS)
        except OperationalError as error:
            log.warning("The database does not answer: %s", error.orig)
            time.sleep(_OUTAGE_SECONDS)


def _exit_with_the_server() -> None:
    """The system closes the server's end of the pipe however the server dies."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        main()
