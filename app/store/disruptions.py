"""Reported disruptions, and their solves."""

from collections.abc import Sequence

from sqlalchemy import func, select

from app.store.database import Store
from app.store.tables import DisruptionRow, JobRow, TimetableRow
from turnout.formats.disruptions import parse_disruption
from turnout.model.situation import Situation


def situation(store: Store, disruption: DisruptionRow) -> Situation:
    case = store.case(disruption.timetable_id)
    return Situation(case, parse_disruption(disruption.content, case))


def latest_solve(store: Store, disruption_id: int) -> JobRow | None:
    solves = select(JobRow).filter_by(disruption_id=disruption_id)
    with store.transaction() as session:
        return session.scalar(solves.order_by(JobRow.id.desc()).limit(1))


def of_network(
    store: Store, network_id: int, limit: int | None = None
) -> Sequence[tuple[DisruptionRow, JobRow | None]]:
    """Each with its latest solve, the newest disruption first."""
    latest = (
        select(func.max(JobRow.id))
        .where(JobRow.disruption_id == DisruptionRow.id)
        .correlate(DisruptionRow)
        .scalar_subquery()
    )
    query = (
        select(DisruptionRow, JobRow)
        .join(TimetableRow, TimetableRow.id == DisruptionRow.timetable_id)
        .outerjoin(JobRow, JobRow.id == latest)
        .where(TimetableRow.network_id == network_id)
        .order_by(DisruptionRow.id.desc())
        .limit(limit)
    )
    with store.transaction() as session:
        return [(disruption, job) for disruption, job in session.execute(query)]
