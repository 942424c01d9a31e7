"""Telling Celery's workers of the jobs that wait."""

import logging
import threading
from typing import Self

from pydantic import SecretStr

from app.jobs.store import broker, jobs
from app.shared.store.database import Store

_LOOK_SECONDS = 1.0

log = logging.getLogger(__name__)


class Sender:
    """Keeps a message in Redis for each waiting job: for a new one, and for one that was lost.

    It has a thread of its own, so that no request ever waits for Redis.
    """

    def __init__(self, store: Store, redis_url: SecretStr) -> None:
        self._store = store
        self._celery = broker.connect(redis_url)
        self._over = False
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over = True
        self._store.job_added.set()
        self._thread.join(_LOOK_SECONDS)

    def send_missing(self) -> None:
        """Counting is enough, because any message makes a worker take the most urgent job."""
        newest_first = sorted(jobs.waiting(self._store), reverse=True)
        if not newest_first:
            return
        with self._celery.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            held = connection.default_channel.queue_declare(broker.QUEUE).message_count
            for job_id in reversed(newest_first[: max(0, len(newest_first) - held)]):
                self._celery.send_task(broker.TASK, [job_id], connection=connection)

    def _watch(self) -> None:
        is_failing = False
        while not self._over:
            self._store.job_added.clear()
            try:
                self.send_missing()
                is_failing = False
            except Exception as error:
                # Whatever it was, no job would start again if this thread ended.
                if not is_failing:
                    log.warning("Jobs wait until they can be sent to the workers: %s", error)
                is_failing = True
            self._store.job_added.wait(_LOOK_SECONDS)
