"""Reported disruptions, and their solves."""

import datetime as dt
from collections.abc import Sequence

from sqlalchemy import ColumnElement, func, select, update
from sqlalchemy.orm import Session

from app.jobs.store.tables import JobRow
from app.networks.store.tables import TimetableRow
from app.reports.store.tables import DisruptionRow, DisruptionState
from app.shared.store.database import ConflictError, Store, require
from turnout.formats.disruptions import parse_disruption
from turnout.model.situation import Situation

IS_REAL = DisruptionRow.state != DisruptionState.PLAYBOOK
Solved = tuple[DisruptionRow, JobRow | None]
"""A disruption with its latest solve."""


def situation(store: Store, disruption: DisruptionRow) -> Situation:
    case = store.case(disruption.timetable_id)
    return Situation(case, parse_disruption(disruption.content, case))


def latest_solve(store: Store, disruption_id: int) -> JobRow | None:
    solves = select(JobRow).filter_by(disruption_id=disruption_id)
    with store.transaction() as session:
        return session.scalar(solves.order_by(JobRow.id.desc()).limit(1))


def of_network(store: Store, network_id: int, limit: int | None = None) -> Sequence[Solved]:
    return _with_solves(store, TimetableRow.network_id == network_id, limit=limit)


def open_on(store: Store, timetable_id: int) -> Sequence[Solved]:
    is_open = DisruptionRow.state == DisruptionState.OPEN
    return _with_solves(store, TimetableRow.id == timetable_id, is_open)


def open_examples(store: Store, network_id: int) -> Sequence[Solved]:
    is_open, is_example = (
        DisruptionRow.state == DisruptionState.OPEN,
        DisruptionRow.example.is_not(None),
    )
    return _with_solves(store, TimetableRow.network_id == network_id, is_open, is_example)


def _with_solves(
    store: Store, *wanted: ColumnElement[bool], limit: int | None = None
) -> list[Solved]:
    """Each in its last version, the newest first."""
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
        .where(DisruptionRow.state != DisruptionState.REPLACED, IS_REAL, *wanted)
        .order_by(DisruptionRow.id.desc())
        .limit(limit)
    )
    with store.transaction() as session:
        return [(disruption, job) for disruption, job in session.execute(query)]


def open_counts(store: Store) -> dict[int, int]:
    """By timetable, without the examples."""
    query = select(DisruptionRow.timetable_id, func.count()).group_by(DisruptionRow.timetable_id)
    with store.glance() as session:
        rows = session.execute(query.filter_by(state=DisruptionState.OPEN, example=None))
        return dict(rows.all())


def last_reported(store: Store) -> dict[int, dt.datetime]:
    """By network, when somebody last reported a disruption."""
    query = (
        select(TimetableRow.network_id, func.max(DisruptionRow.created_at))
        .join(DisruptionRow, TimetableRow.id == DisruptionRow.timetable_id)
        .filter_by(example=None, is_alert=False)
        .where(IS_REAL)
        .group_by(TimetableRow.network_id)
    )
    with store.glance() as session:
        return dict(session.execute(query).all())


def latest_of(session: Session, disruption_ids: Sequence[int]) -> Sequence[DisruptionRow]:
    chain = func.coalesce(DisruptionRow.first_id, DisruptionRow.id)
    chains = select(chain).where(DisruptionRow.id.in_(disruption_ids)).correlate(None)
    latest = select(func.max(DisruptionRow.id)).where(chain.in_(chains)).group_by(chain)
    query = select(DisruptionRow).where(DisruptionRow.id.in_(latest.correlate(None)))
    return session.scalars(query.order_by(chain)).all()


def latest_versions(store: Store, disruption_ids: Sequence[int]) -> Sequence[DisruptionRow]:
    with store.glance() as session:
        return latest_of(session, disruption_ids)


def latest_alert(store: Store, timetable_id: int) -> DisruptionRow | None:
    alerts = select(DisruptionRow).filter_by(timetable_id=timetable_id, is_alert=True)
    with store.glance() as session:
        return session.scalar(alerts.order_by(DisruptionRow.id.desc()).limit(1))


def check_real(row: DisruptionRow) -> None:
    if row.state == DisruptionState.PLAYBOOK:
        raise ConflictError("This is an entry of a playbook. If it has happened, report it.")


def check_open(row: DisruptionRow) -> None:
    check_real(row)
    if row.state != DisruptionState.OPEN:
        fate = "closed" if row.state == DisruptionState.CLOSED else "replaced by a later one"
        raise ConflictError(f"This disruption has been {fate}.")


def leave(session: Session, disruption_id: int, state: DisruptionState) -> DisruptionRow:
    """From being open. The caller holds its network's lock."""
    row = require(session, DisruptionRow, disruption_id)
    session.refresh(row)
    check_open(row)
    row.state = state
    session.flush()
    return row


def replace_all(session: Session, timetable_id: int) -> None:
    """For a rehearsal that starts afresh. Its playbooks stay."""
    reported = update(DisruptionRow).filter_by(timetable_id=timetable_id).where(IS_REAL)
    session.execute(reported.values(state=DisruptionState.REPLACED))
