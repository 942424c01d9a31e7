"""Taking jobs when Celery says that there are some."""

import logging
from contextlib import closing
from functools import cache
from typing import Any

from celery import signals
from celery.concurrency.asynpool import AsynPool
from celery.concurrency.prefork import TaskPool
from pydantic import SecretStr
from sqlalchemy.exc import OperationalError

from app.jobs.store import broker, jobs
from app.shared.settings import Settings
from app.shared.store.database import Store
from worker.job import run_next
from worker.outage import dispensable

log = logging.getLogger(__name__)


def consume(settings: Settings, redis_url: SecretStr) -> int:
    """Gives the exit status. Jobs run in a child, which Celery forks warm and keeps alive."""
    celery = broker.connect(redis_url)

    @cache
    def childs_store() -> Store:
        return Store(settings)

    def take(job_id: int) -> None:
        # Not always `job_id`: a more urgent job may have come since, and the two swap messages.
        try:
            run_next(childs_store(), settings)
        except OperationalError as error:
            log.warning("The message for job %s must come again: %s", job_id, error.orig)

    celery.task(take, name=broker.TASK)
    # While anything listens to this signal, Celery leaves the logs as they are.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    signals.worker_ready.connect(lambda **_: log.info("Ready for jobs"), weak=False)
    if alive_file := settings.alive_file:
        signals.heartbeat_sent.connect(lambda **_: alive_file.touch(), weak=False)
    worker = celery.Worker(
        concurrency=1,
        pool_cls=_pool_that_buries(settings),
        without_gossip=True,
        without_mingle=True,
        quiet=True,
    )
    worker.start()
    return worker.exitcode or 0


def _pool_that_buries(settings: Settings) -> type:
    """Only the pool learns how a child ended: Celery's signals have that just as a sentence."""

    class Children(AsynPool):  # type: ignore[misc]
        def on_job_process_lost(self, job: Any, pid: int, exitcode: int) -> None:
            # The next child is forked from this process, and must inherit no connection.
            with closing(Store(settings)) as store, dispensable("The death of a child"):
                jobs.bury(store, jobs.worker_name(pid), exitcode)
            super().on_job_process_lost(job, pid, exitcode)

    class Prefork(TaskPool):  # type: ignore[misc]
        Pool = Children

    return Prefork
