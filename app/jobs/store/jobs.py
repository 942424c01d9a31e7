"""Jobs as leased rows.

A worker claims a row, which raises its attempt number, and may write only under that number.
So a worker that was given up for dead and comes back can do no harm.
"""

import datetime as dt
import signal
import socket
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from enum import IntEnum
from statistics import fmean
from typing import Any

from sqlalchemy import ColumnElement, delete, exists, func, select, true, type_coerce, update
from sqlalchemy.orm import Session, aliased

from app.adoption.store.tables import AdoptionRow
from app.jobs.store.tables import JobKind, JobRow, JobState
from app.networks.store.tables import UploadRow
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import JOB_ADDED, NotFoundError, Store, require, take_turn
from app.shared.store.tables import UtcTime, utc_now
from app.solves.store.tables import IS_OWN_PLAN, BundleRow, PlanRow, ResultRow
from turnout.errors import Problem
from turnout.model.budget import Budget

MAX_ATTEMPTS = 3
_LEAST_IDLE_SECONDS = 5
_NOT_STORED = "stop", "precedents"
OPEN = JobRow.state.in_((JobState.QUEUED, JobState.RUNNING))


class Priority(IntEnum):
    """A dispatcher is waiting for a solve and a planner for an import; nobody for batch work."""

    DISPATCHER = 20
    ALERT = 15
    """A dispatcher soon will be."""
    IMPORT = 10
    BATCH = 0


class LeaseLostError(Exception):
    """The job has gone to another worker, or is over."""


@dataclass(frozen=True)
class Lease:
    job_id: int
    attempt: int
    length: dt.timedelta


def add_solve(
    session: Session,
    disruption_id: int,
    budget: Budget,
    priority: Priority = Priority.DISPATCHER,
    seeds: int = 1,
    most_seconds: float | None = None,
) -> JobRow:
    """Several `seeds` count up from the budget's, and each has the whole budget."""
    terms = {name: value for name, value in vars(budget).items() if name not in _NOT_STORED}
    shared = {"priority": priority, "most_seconds": most_seconds}
    solve = _add(
        session, JobKind.SOLVE, disruption_id=disruption_id, budget=terms, seeds=seeds, **shared
    )
    solve.timetable_id = require(session, DisruptionRow, disruption_id).timetable_id
    if seeds > 1:
        for seed in range(budget.seed, budget.seed + seeds):
            _add(session, JobKind.SEED, parent_id=solve.id, budget=terms | {"seed": seed}, **shared)
    return solve


def add_import(session: Session, upload: UploadRow, by: str) -> JobRow:
    session.add(upload)
    session.flush()
    return _add(session, JobKind.IMPORT, upload_id=upload.id, priority=Priority.IMPORT, asked_by=by)


def _add(session: Session, kind: JobKind, **columns: Any) -> JobRow:
    job = JobRow(kind=kind, **columns)
    session.add(job)
    session.flush()
    session.info[JOB_ADDED] = True
    return job


def find(store: Store, kind: JobKind, job_id: int) -> JobRow:
    with suppress(NotFoundError):
        if (job := store.get(JobRow, job_id)).kind == kind:
            return job
    raise NotFoundError(f"There is no {kind} {job_id}.")


def seeds_of(store: Store, job_id: int) -> Sequence[JobRow]:
    with store.transaction() as session:
        return session.scalars(select(JobRow).filter_by(parent_id=job_id).order_by(JobRow.id)).all()


def of_disruption(session: Session, disruption_id: int) -> Sequence[JobRow]:
    """The oldest first. Until the caller's transaction ends, no other caller adds to them."""
    take_turn(session.connection(), f"solving {disruption_id}")
    solves = select(JobRow).filter_by(disruption_id=disruption_id)
    return session.scalars(solves.order_by(JobRow.id)).all()


def count_queued(store: Store, least_priority: int) -> int:
    queued = (JobRow.state == JobState.QUEUED) & (JobRow.priority >= least_priority)
    with store.transaction() as session:
        return session.scalars(select(func.count()).where(queued)).one()


def worker_name(process_id: int) -> str:
    return f"{socket.gethostname()}:{process_id}"


def waiting(store: Store, above: Priority | None = None) -> Sequence[int]:
    """The jobs that a worker could take: the most urgent first, and of those the oldest."""
    query = select(JobRow.id).where(_ready()).order_by(JobRow.priority.desc(), JobRow.id)
    if above is not None:
        query = query.where(JobRow.priority > above)
    with store.transaction() as session:
        return session.scalars(query).all()


def claim_next(store: Store, worker: str, length: dt.timedelta) -> Lease | None:
    leases = (claim(store, job_id, worker, length) for job_id in waiting(store))
    return next(filter(None, leases), None)


def claim(store: Store, job_id: int, worker: str, length: dt.timedelta) -> Lease | None:
    """None if another worker was quicker, or the job is not ready."""
    now = store.now()
    take = (
        update(JobRow)
        .where(JobRow.id == job_id, _ready())
        .values(state=JobState.RUNNING, attempt=JobRow.attempt + 1, worker=worker)
        .values(lease_until=now + length)
        .values(started_at=func.coalesce(JobRow.started_at, type_coerce(now, UtcTime)))
    )
    with store.transaction() as session:
        attempt = session.scalar(take.returning(JobRow.attempt))
    return None if attempt is None else Lease(job_id, attempt, length)


def _ready() -> ColumnElement[bool]:
    """A solve runs without a lease while its seeds search. Once they are over, it is merged."""
    seed = aliased(JobRow)
    searching = exists().where(seed.parent_id == JobRow.id, seed.finished_at.is_(None))
    return OPEN & JobRow.lease_until.is_(None) & ~searching


def renew(store: Store, lease: Lease, progress: float | None = None, activity: str = "") -> bool:
    """Extends the lease, and tells whether someone has asked the job to stop."""
    with holding(store, lease) as (_, job):
        job.progress, job.activity = progress, activity
    if job.parent_id is not None:
        _show_seeds(store, job.parent_id)
    return job.stop_requested


def _show_seeds(store: Store, job_id: int) -> None:
    """In a transaction of its own: one that locked a seed and then its solve could deadlock."""
    seeds = seeds_of(store, job_id)
    states = Counter("over" if seed.is_over else seed.state for seed in seeds)
    with store.transaction() as session:
        _change(
            session,
            awaits_seeds(job_id),
            state=JobState.RUNNING,
            started_at=min(seed.started_at for seed in seeds if seed.started_at),
            progress=fmean(1 if seed.is_over else seed.progress or 0 for seed in seeds),
            activity=f"Searching with {len(seeds)} seeds: {states['over']} finished, "
            f"{states[JobState.RUNNING]} running",
        )


def awaits_seeds(job_id: int) -> ColumnElement[bool]:
    """Picks this solve until its merge begins. So long, its seeds may write to it."""
    return (JobRow.id == job_id) & OPEN & (JobRow.attempt == 0)


@contextmanager
def holding(store: Store, lease: Lease) -> Iterator[tuple[Session, JobRow]]:
    """A transaction that begins only if the lease still holds, and locks the job's row."""
    extend = (
        update(JobRow)
        .filter_by(id=lease.job_id, attempt=lease.attempt, state=JobState.RUNNING)
        .values(lease_until=store.now() + lease.length)
    )
    with store.transaction() as session:
        if store.is_postgres:
            # A worker that froze in here would keep the row locked against the sweep.
            limit = f"{max(_LEAST_IDLE_SECONDS, lease.length.total_seconds()):.0f}s"
            setting = "idle_in_transaction_session_timeout"
            session.execute(select(func.set_config(setting, limit, true())))
        job = session.scalar(extend.returning(JobRow))
        if job is None:
            raise LeaseLostError(f"Job {lease.job_id} is no longer in attempt {lease.attempt}.")
        yield session, job


@contextmanager
def finishing(
    store: Store, lease: Lease, problems: Iterable[Problem] = ()
) -> Iterator[tuple[Session, JobRow]]:
    """As `holding`; the job is done if and only if what is written here is committed."""
    with holding(store, lease) as (session, job):
        yield session, job
        _change(session, JobRow.id == job.id, progress=1.0, **_ended(JobState.DONE, problems))


def fail(store: Store, lease: Lease, problems: Iterable[Problem]) -> None:
    with holding(store, lease) as (session, job):
        _change(session, JobRow.id == job.id, **_ended(JobState.FAILED, problems))


def problems_of(job: JobRow) -> list[Problem]:
    return [Problem(**problem) for problem in job.problems]


def request_stop(store: Store, job_id: int) -> None:
    """Keeps what was found. A waiting job ends here; a running one hears at its next renewal."""
    with store.transaction() as session:
        stop_in(session, job_id)


def stop_in(session: Session, job_id: int) -> bool:
    """As part of the caller's transaction. False if the job was over."""
    if lock(session, job_id).is_over:
        return False
    family = _family(job_id)
    _end_stopped(session, family & (JobRow.state == JobState.QUEUED) & ~_has_begun_seeds())
    _change(session, family & OPEN, stop_requested=True)
    return True


def cancel(store: Store, job_id: int) -> None:
    """Ends the job at once, and drops what it had found unless someone has built on that."""
    with store.transaction() as session:
        cancel_in(session, job_id)


def cancel_in(session: Session, job_id: int) -> bool:
    """As part of the caller's transaction. False if the job was over."""
    if lock(session, job_id).is_over:
        return False
    dropped = _family(job_id)
    if _is_built_on(session, job_id):
        _end_stopped(session, (JobRow.id == job_id) & OPEN)
        dropped = JobRow.parent_id == job_id
    _change(session, dropped & OPEN, **_ended(JobState.CANCELLED))
    drop_results(session, dropped)
    return True


def _is_built_on(session: Session, job_id: int) -> bool:
    """Whether a dispatcher has changed or adopted one of its plans."""
    changed = exists().where(PlanRow.job_id == job_id, IS_OWN_PLAN)
    adopted = exists().where(AdoptionRow.job_id == job_id)
    return session.scalars(select(changed | adopted)).one()


def drop_results(session: Session, which: ColumnElement[bool]) -> None:
    for table in (PlanRow, BundleRow, ResultRow):
        session.execute(delete(table).where(table.job_id.in_(select(JobRow.id).where(which))))


def lock(session: Session, job_id: int) -> JobRow:
    """Whoever changes both a job and its seeds takes this first."""
    take_turn(session.connection(), f"job {job_id}")
    job = require(session, JobRow, job_id)
    session.refresh(job, with_for_update=True)
    return job


def _family(job_id: int) -> ColumnElement[bool]:
    """Picks a job and its seeds."""
    return (JobRow.id == job_id) | (JobRow.parent_id == job_id)


def _has_begun_seeds() -> ColumnElement[bool]:
    seed = aliased(JobRow)
    return exists().where(seed.parent_id == JobRow.id, seed.attempt > 0)


def sweep(store: Store) -> None:
    """Takes back the jobs whose lease has run out."""
    _take_back(store, JobRow.lease_until < store.now(), "stopped answering")


def bury(store: Store, worker: str, exit_code: int) -> None:
    """Takes back the job of a worker that has died. A negative code is the signal that ended it."""
    if exit_code < 0:
        fate = f"was ended by signal {-exit_code} ({signal.strsignal(-exit_code)})"
    else:
        fate = f"exited with code {exit_code}"
    _take_back(store, JobRow.worker == worker, fate)


def _take_back(store: Store, which: ColumnElement[bool], fate: str) -> None:
    lost = which & (JobRow.state == JobState.RUNNING)
    gave_up = Problem(f"The job lost its worker {MAX_ATTEMPTS} times. The last one {fate}.")
    with store.transaction() as session:
        # Looking first spares the workers a write lock every time nothing is lost.
        if session.scalar(select(JobRow.id).where(lost).limit(1)) is None:
            return
        _end_stopped(session, lost & JobRow.stop_requested & (JobRow.seeds == 1))
        exhausted = lost & (JobRow.attempt >= MAX_ATTEMPTS)
        _change(session, exhausted, **_ended(JobState.FAILED, [gave_up]))
        _change(session, lost, state=JobState.QUEUED, lease_until=None, progress=None, activity="")


def _end_stopped(session: Session, which: ColumnElement[bool]) -> None:
    """What was found before the stop is the result."""
    has_result = JobRow.id.in_(select(ResultRow.job_id))
    _change(session, which & has_result, stop_requested=True, **_ended(JobState.DONE))
    _change(session, which, stop_requested=True, **_ended(JobState.CANCELLED))


def _ended(state: JobState, problems: Iterable[Problem] = ()) -> dict[str, Any]:
    return {
        "state": state,
        "problems": [asdict(problem) for problem in problems],
        "lease_until": None,
        "finished_at": utc_now(),
    }


def _change(session: Session, which: ColumnElement[bool], **values: Any) -> None:
    statement = update(JobRow).where(which).values(values)
    session.execute(statement, execution_options={"synchronize_session": False})
