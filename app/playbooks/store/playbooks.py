"""Playbooks, and how their entries get their turn in the queue.

Only a few entries are jobs at any moment. The rest wait here, so a playbook of any size leaves the
queue room, and a restart loses nothing.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import ColumnElement, Select, func, select, update
from sqlalchemy.orm import Session

from app.jobs.store import jobs
from app.jobs.store.jobs import Priority
from app.jobs.store.tables import JobRow, JobState
from app.networks.store.tables import TimetableRow
from app.playbooks.store.outcomes import Outcome
from app.playbooks.store.tables import EntryRow, PlaybookRow
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import Store, take_turn
from app.shared.store.tables import utc_now
from turnout.model.budget import Budget
from turnout.model.precedent import Precedent

EntryState = Literal["waiting", "running", "done", "failed", "stopped"]

_MOST_QUEUED = 16
_MAKING_WAY = dt.timedelta(seconds=2)
"""For so long after an entry has given way, its worker is taken to be about to come free."""


@dataclass(frozen=True)
class Entry:
    id: int
    stations: tuple[str, ...]
    place: str
    state: EntryState
    job: JobRow | None
    outcome: Outcome | None
    """Once it is done."""


def of_network(store: Store, network_id: int) -> Sequence[PlaybookRow]:
    """The newest first."""
    with store.glance() as session:
        return session.scalars(_of_network(network_id).order_by(PlaybookRow.id.desc())).all()


def is_kept(store: Store, playbook_id: int) -> bool:
    """A solve that started from one may outlast it."""
    with store.glance() as session:
        return session.scalar(select(PlaybookRow.id).filter_by(id=playbook_id)) is not None


def _of_network(network_id: int) -> Select[PlaybookRow]:
    return select(PlaybookRow).join(TimetableRow).where(TimetableRow.network_id == network_id)


def entries(store: Store, playbook: PlaybookRow) -> list[Entry]:
    query = (
        select(EntryRow, DisruptionRow.place, JobRow)
        .join(DisruptionRow, DisruptionRow.id == EntryRow.disruption_id)
        .outerjoin(JobRow, JobRow.id == EntryRow.job_id)
        .where(EntryRow.playbook_id == playbook.id)
        .order_by(EntryRow.id)
    )
    with store.glance() as session:
        return [_entry(playbook, *row) for row in session.execute(query)]


def _entry(playbook: PlaybookRow, row: EntryRow, place: str, job: JobRow | None) -> Entry:
    states: dict[JobState | None, EntryState] = {
        None: "stopped" if playbook.is_stopped else "waiting",
        JobState.QUEUED: "waiting",
        JobState.RUNNING: "running",
        JobState.DONE: "done",
        JobState.FAILED: "failed",
        JobState.CANCELLED: "stopped",
    }
    state = states[job.state if job else None]
    outcome = Outcome.model_validate(row.outcome) if state == "done" else None
    return Entry(row.id, tuple(row.stations), place, state, job, outcome)


def entry_of(store: Store, job_id: int) -> EntryRow | None:
    with store.glance() as session:
        return session.scalar(select(EntryRow).filter_by(job_id=job_id))


def precedent_of(store: Store, entry_id: int) -> Precedent:
    with store.glance() as session:
        written = session.scalar(select(EntryRow.precedent).filter_by(id=entry_id))
    return Precedent.model_validate(written)


def under_way(session: Session, network_id: int) -> PlaybookRow | None:
    """The caller has the turn to change playbooks, until its transaction ends."""
    take_playbooks_turn(session)
    query = _of_network(network_id).where(PlaybookRow.id.in_(unfinished_ids(session)))
    return session.scalars(query).first()


def unfinished_ids(session: Session) -> set[int]:
    """Those that are being made, on any network."""
    query = (
        select(EntryRow.playbook_id)
        .join(PlaybookRow)
        .outerjoin(JobRow, JobRow.id == EntryRow.job_id)
        .where(~PlaybookRow.is_stopped, EntryRow.job_id.is_(None) | jobs.OPEN)
    )
    return set(session.scalars(query))


def feed(store: Store, most_queued: int, most_seconds: float) -> None:
    """Queues the next entries. Half of what the queue may hold is left for other work."""
    due = (
        select(EntryRow, PlaybookRow)
        .join(PlaybookRow)
        .where(EntryRow.job_id.is_(None), ~PlaybookRow.is_stopped)
        .order_by(EntryRow.id)
    )
    queued = select(func.count()).where(JobRow.state == JobState.QUEUED)
    with store.transaction() as session:
        # Looking first spares the workers a write lock whenever there is nothing to do.
        if session.execute(due.limit(1)).first() is None:
            return
        take_playbooks_turn(session)
        room = min(_MOST_QUEUED, max(1, most_queued // 2)) - session.scalars(queued).one()
        for entry, playbook in session.execute(due.limit(max(0, room))).all():
            budget = Budget(playbook.seconds, playbook.evaluations, interim_results=False)
            job = jobs.add_solve(
                session, entry.disruption_id, budget, Priority.BATCH, most_seconds=most_seconds
            )
            entry.job_id = job.id


def stop(session: Session, playbook: PlaybookRow) -> None:
    """What is done stays. A search that is cut off would make a poor entry, so it is dropped."""
    take_playbooks_turn(session)
    playbook.is_stopped = True
    _put_back(session, EntryRow.playbook_id == playbook.id)


def resume(session: Session, playbook: PlaybookRow) -> None:
    """Every entry that failed or was stopped waits for its turn again."""
    take_playbooks_turn(session)
    playbook.is_stopped = False
    lost = select(JobRow.id).where(JobRow.state.in_((JobState.FAILED, JobState.CANCELLED)))
    again = update(EntryRow).where(EntryRow.playbook_id == playbook.id, EntryRow.job_id.in_(lost))
    session.execute(again.values(job_id=None), execution_options={"synchronize_session": False})


def give_way(store: Store, entry_id: int, to: int) -> None:
    """Frees its worker for one of so many jobs, unless enough other entries have just done so."""
    just_now = select(func.count()).where(
        JobRow.state == JobState.CANCELLED,
        JobRow.priority == Priority.BATCH,
        JobRow.attempt > 0,
        JobRow.finished_at > utc_now() - _MAKING_WAY,
    )
    with store.transaction() as session:
        take_playbooks_turn(session)
        if session.scalars(just_now).one() < to:
            _put_back(session, EntryRow.id == entry_id)


def _put_back(session: Session, which: ColumnElement[bool]) -> None:
    """Entries with a job that is not over lose it, and are as if they had not had their turn."""
    with_jobs = select(EntryRow).join(JobRow, JobRow.id == EntryRow.job_id).where(which, jobs.OPEN)
    for entry in session.scalars(with_jobs).all():
        if entry.job_id and jobs.cancel_in(session, entry.job_id):
            entry.job_id = None


def take_playbooks_turn(session: Session) -> None:
    take_turn(session.connection(), "playbooks")
