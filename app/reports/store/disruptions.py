"""Stored disruptions, and their solves."""

import datetime as dt
from collections.abc import Iterable, Sequence

from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session

from app.jobs.store.tables import JobRow
from app.networks.store.tables import TimetableRow
from app.reports.store.tables import DisruptionRow, Purpose
from app.shared.store.database import Store
from app.solves.store.tables import ClearedRow
from turnout.formats.carrying import within_day
from turnout.formats.disruptions import parse_report
from turnout.model.situation import Situation

JUST_NOW = dt.timedelta(seconds=30)
"""The same form again within so long is a double click."""
IS_LISTED = DisruptionRow.purpose != Purpose.PLAYBOOK

Solved = tuple[DisruptionRow, JobRow | None]
"""A disruption with its latest solve."""


def situation(store: Store, disruption: DisruptionRow) -> Situation:
    """It alone, on the timetable and the day that it was written for."""
    case = store.case(disruption.timetable_id)
    return Situation(case, within_day(parse_report(disruption.content, case, disruption.day), case))


def latest_solve(
    store: Store, disruption_ids: Iterable[int], day: dt.date | None = None
) -> JobRow | None:
    """Of any of these, and for that day if one is given."""
    solves = select(JobRow).where(JobRow.disruption_id.in_(disruption_ids))
    solves = solves.filter_by(day=day) if day else solves
    with store.glance() as session:
        return session.scalar(solves.order_by(JobRow.id.desc()).limit(1))


def solved_days(store: Store, disruption_ids: Iterable[int]) -> dict[dt.date | None, JobRow]:
    """The latest solve of any of these, for each day."""
    solves = select(JobRow).where(JobRow.disruption_id.in_(disruption_ids)).order_by(JobRow.id)
    with store.glance() as session:
        return {job.day: job for job in session.scalars(solves)}


def just_tried(session: Session, what_if: DisruptionRow) -> int | None:
    """The id of one that says the same, from a few seconds before."""
    recent = select(DisruptionRow).filter_by(
        timetable_id=what_if.timetable_id, purpose=Purpose.WHAT_IF, day=what_if.day, example=None
    )
    recent = recent.where(DisruptionRow.created_at > what_if.created_at - JUST_NOW)
    rows = session.scalars(recent.where(DisruptionRow.id < what_if.id))
    return next((row.id for row in rows if row.content == what_if.content), None)


def what_ifs(store: Store, network_id: int, *, examples: bool, limit: int) -> Sequence[Solved]:
    """The examples, or else users' own. The newest first. A cleared solve counts as none."""
    latest = (
        select(func.max(JobRow.id))
        .where(JobRow.disruption_id == DisruptionRow.id)
        .where(~exists().where(ClearedRow.job_id == JobRow.id))
        .correlate(DisruptionRow)
        .scalar_subquery()
    )
    query = (
        select(DisruptionRow, JobRow)
        .join(TimetableRow, TimetableRow.id == DisruptionRow.timetable_id)
        .outerjoin(JobRow, JobRow.id == latest)
        .where(TimetableRow.network_id == network_id, DisruptionRow.purpose == Purpose.WHAT_IF)
        .where(DisruptionRow.example.is_not(None) if examples else DisruptionRow.example.is_(None))
        .order_by(DisruptionRow.id.desc())
        .limit(limit)
    )
    with store.glance() as session:
        return [(disruption, job) for disruption, job in session.execute(query)]
