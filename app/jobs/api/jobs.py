"""Jobs: following one, and ending it early."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.sse import EventSourceResponse, ServerSentEvent

from app.accounts.guards import FOR_VIEWERS, Dispatcher
from app.jobs.api.schemas import Job, Kind
from app.jobs.store import job_status
from app.jobs.store.tables import JobKind, JobState
from app.shared.api.context import Id, IdFilter, locate
from app.shared.api.paging import Page, ThePager
from app.shared.dependencies import TheStore
from app.shared.store.database import NO_DATABASE, Store
from app.solves import solves

router = APIRouter(tags=["Jobs"])

_LOOK_SECONDS = 0.3


def _job(store: TheStore, job_id: Id) -> Job:
    return Job.of(job_status.find(store, job_id))


TheJob = Annotated[Job, Depends(_job)]


def accepted(store: Store, response: Response, job_id: int) -> Job:
    locate(response, f"/jobs/{job_id}")
    return _job(store, job_id)


@router.get("/jobs", dependencies=[FOR_VIEWERS])
def list_jobs(
    store: TheStore,
    pager: ThePager,
    kind: Kind | None = None,
    state: JobState | None = None,
    disruption_id: IdFilter = None,
) -> Page[Job]:
    """The newest first."""
    having = {"kind": kind, "state": state, "disruption_id": disruption_id}
    return pager.newest(partial(job_status.newest, store, having), Job.of)


@router.get("/jobs/{job_id}", dependencies=[FOR_VIEWERS])
async def get_job(job: TheJob) -> Job:
    return job


@router.get("/jobs/{job_id}/events", dependencies=[FOR_VIEWERS], response_class=EventSourceResponse)
async def follow_job(store: TheStore, job: TheJob) -> AsyncIterator[ServerSentEvent]:
    """Server-sent events, each with the whole job: `progress` on every change, then one `end`."""
    sent = None
    while job.finished_at is None:
        if job != sent:
            yield ServerSentEvent(event="progress", data=job)
            sent = job
        await asyncio.sleep(_LOOK_SECONDS)
        # The job outlasts a restart of the database, so its listeners should too.
        with suppress(*NO_DATABASE):
            job = await run_in_threadpool(_job, store, job.id)
    yield ServerSentEvent(event="end", data=job)


@router.post("/jobs/{job_id}/stop")
def stop_job(caller: Dispatcher, store: TheStore, job_id: Id) -> Job:
    """Ends a solve early, with what it has found as its result. A worker takes a moment to hear.

    A solve that has not begun is cancelled, and one that is over stays as it is.
    """
    solves.stop(store, job_id, caller.name)
    return _job(store, job_id)


@router.post("/jobs/{job_id}/cancel")
def cancel_job(caller: Dispatcher, store: TheStore, job: TheJob) -> Job:
    """Ends any job at once, and keeps nothing of it. One that is over stays as it is.

    But once someone has changed or adopted one of a solve's plans, it keeps them and is `done`.
    """
    solves.cancel(store, JobKind(job.kind), job.id, caller.name)
    return _job(store, job.id)
