"""Running one job to its end. Every kind of worker does it here."""

import datetime as dt
import logging
import os
import time

from structlog.contextvars import bound_contextvars

from app.jobs.store import jobs
from app.jobs.store.tables import JobKind, JobRow
from app.shared.settings import Settings
from app.shared.store.database import NotFoundError, Store
from turnout.errors import InputError, Problem
from worker.heartbeat import Heartbeat
from worker.imports import run_import
from worker.merge import run_merge
from worker.outage import dispensable, is_outage
from worker.search import run_search

log = logging.getLogger(__name__)


def run_next(store: Store, settings: Settings) -> bool:
    """False if no job was waiting."""
    length = dt.timedelta(seconds=settings.lease_seconds)
    lease = jobs.claim_next(store, jobs.worker_name(os.getpid()), length)
    if lease:
        run_job(store, lease)
    return lease is not None


def run_job(store: Store, lease: jobs.Lease) -> None:
    """If the database stays away, the job is left for the sweep."""
    with bound_contextvars(job=lease.job_id, attempt=lease.attempt), dispensable("The job's end"):
        job, began = store.get(JobRow, lease.job_id), time.monotonic()
        log.info("The %s began", job.kind)
        try:
            _work_or_fail(store, job, lease)
        except jobs.LeaseLostError as error:
            log.warning("%s Its work is dropped.", error)
        try:
            state = store.get(JobRow, job.id).state
        except NotFoundError:
            log.info("The %s was removed with its network", job.kind)
            return
        log.info("The %s is %s after %.1f s", job.kind, state, time.monotonic() - began)
        # The last seed's worker merges at once, so that the answer need not wait for another.
        parent_id, worker = job.parent_id, str(job.worker)
        if parent_id and (merge := jobs.claim(store, parent_id, worker, lease.length)):
            run_job(store, merge)


def _work_or_fail(store: Store, job: JobRow, lease: jobs.Lease) -> None:
    solve = run_merge if job.seeds > 1 else run_search
    work = run_import if job.kind == JobKind.IMPORT else solve
    try:
        with Heartbeat(store, lease) as heartbeat:
            work(store, job, lease, heartbeat)
    except InputError as error:
        jobs.fail(store, lease, error.problems)
    except Exception as error:
        if isinstance(error, jobs.LeaseLostError) or is_outage(error):
            raise
        # The same input would meet the same fault, so there is no second attempt.
        log.exception("The %s failed", job.kind)
        cause = f"A fault in Turnout ({type(error).__name__}: {error}). The worker's log has more."
        jobs.fail(store, lease, [Problem(cause)])
