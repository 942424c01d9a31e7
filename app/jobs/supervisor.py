"""Seeing that jobs get done. The app starts workers or sends to them, and never imports them."""

import logging
import os
import subprocess
import sys
import threading
from contextlib import ExitStack
from typing import Self

from sqlalchemy.exc import SQLAlchemyError

from app.jobs.sender import Sender
from app.jobs.store import jobs
from app.playbooks import playbooks
from app.shared.settings import Settings
from app.shared.store.database import Store

# -P keeps a folder called `app` or `worker` in the current one from being taken for ours.
WORKER_COMMAND = (sys.executable, "-P", "-m", "worker")
_WATCH_SECONDS = 1.0
_GRACE_SECONDS = 2.0

log = logging.getLogger(__name__)


class Supervisor:
    """Sweeps for lost jobs, and queues the next entries of playbooks.

    With Redis it sends to Celery; without, it keeps workers running.
    """

    def __init__(self, store: Store, settings: Settings) -> None:
        self._store = store
        self._settings = settings
        self._workers: list[subprocess.Popen[bytes]] = []
        self._sending = ExitStack()
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        if redis_url := self._settings.redis_url:
            self._sending.enter_context(Sender(self._store, redis_url))
        else:
            self._workers = [self._start() for _ in range(self._settings.workers)]
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._sending.close()
        self._thread.join()
        for worker in self._workers:
            worker.kill()
            self._bury(worker)

    def _start(self) -> subprocess.Popen[bytes]:
        url = self._settings.database_url
        shared = {
            "TURNOUT_DATA": str(self._settings.data),
            "TURNOUT_DATABASE_URL": url.get_secret_value() if url else "",
            "TURNOUT_REDIS_URL": "",
            "TURNOUT_LEASE_SECONDS": str(self._settings.lease_seconds),
        }
        return subprocess.Popen(
            [*WORKER_COMMAND, "--supervised"],
            stdin=subprocess.PIPE,
            env={**os.environ, **shared},
            # Ctrl-C is for the server, which would otherwise take its workers for crashed.
            process_group=0,
        )

    def _watch(self) -> None:
        was_away = False
        while not self._over.wait(_WATCH_SECONDS):
            try:
                self._replace_the_dead()
                if was_away:
                    self._let_workers_renew()
                jobs.sweep(self._store)
                playbooks.feed(self._store)
                was_away = False
            except (SQLAlchemyError, OSError) as error:
                if not was_away:
                    log.warning("The workers could not be checked: %s", error)
                was_away = True

    def _let_workers_renew(self) -> None:
        """While the database was away, the leases of sound workers ran out too."""
        self._store.engine.connect().close()
        self._over.wait(_GRACE_SECONDS)

    def _replace_the_dead(self) -> None:
        for index, worker in enumerate(self._workers):
            if worker.poll() is not None:
                log.warning("Worker %d ended (%d); starting another", worker.pid, worker.returncode)
                self._workers[index] = self._start()
                self._bury(worker)

    def _bury(self, worker: subprocess.Popen[bytes]) -> None:
        worker.communicate()
        jobs.bury(self._store, jobs.worker_name(worker.pid), worker.returncode)
