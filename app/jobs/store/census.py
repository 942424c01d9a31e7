"""How the jobs stand as a whole, for an operator's probes and metrics."""

from dataclasses import dataclass

from sqlalchemy import func, select

from app.jobs.store.tables import JobKind, JobRow, JobState
from app.shared.store.database import Store
from app.shared.store.tables import utc_now


@dataclass(frozen=True)
class Census:
    jobs: dict[tuple[JobKind, JobState], int]
    longest_queued_seconds: float
    busy_workers: int
    retried: int


def census(store: Store) -> Census:
    now = utc_now()
    tally = select(JobRow.kind, JobRow.state, func.count()).group_by(JobRow.kind, JobRow.state)
    first = select(func.min(JobRow.created_at)).where(JobRow.state == JobState.QUEUED)
    busy = select(func.count(JobRow.worker.distinct())).where(
        JobRow.state == JobState.RUNNING, JobRow.lease_until > now
    )
    again = select(func.count()).where(JobRow.attempt > 1)
    with store.transaction() as session:
        return Census(
            {(kind, state): count for kind, state, count in session.execute(tally)},
            (now - (session.scalar(first) or now)).total_seconds(),
            session.scalars(busy).one(),
            session.scalars(again).one(),
        )


def probe(store: Store) -> None:
    """Raises unless the database answers, and has Turnout's tables."""
    with store.transaction() as session:
        session.execute(select(JobRow.id).limit(1))
