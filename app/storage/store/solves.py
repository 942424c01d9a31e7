"""Results that nobody has adopted or changed."""

import datetime as dt
from collections import Counter
from collections.abc import Collection

from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session

from app.adoption.store.tables import AdoptionRow
from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.networks.store.tables import TimetableRow
from app.reports.store.tables import DisruptionRow, Purpose
from app.shared import clock
from app.shared.store.database import Store
from app.solves.store import results
from app.solves.store.tables import IS_OWN_PLAN, BundleRow, ClearedRow, PlanRow, ResultRow
from app.storage.store.deleting import take_storage_turn, with_seeds
from app.storage.store.item import Item


def worked_on(session: Session) -> set[int]:
    """The solves with a plan that was adopted, changed, re-timed or searched on from.

    Such a search keeps a dispatcher's locks, so it counts as changed itself.
    """
    found = set(session.scalars(select(AdoptionRow.job_id)))
    found.update(session.scalars(select(PlanRow.job_id).where(IS_OWN_PLAN)))
    locked = select(JobRow.id, JobRow.locks).where(JobRow.locks.is_not(None))
    for job_id, own in session.execute(locked):
        if own:
            found.update([own["job_id"]] if own.get("is_retimed") else [own["job_id"], job_id])
    return found


def sizes(session: Session) -> Counter[int]:
    """Of each result, by its job."""
    found = Counter[int]()
    for job_id, content in (
        (ResultRow.job_id, ResultRow.outline),
        (PlanRow.job_id, PlanRow.content),
        (BundleRow.job_id, BundleRow.content),
    ):
        query = select(job_id, func.sum(func.length(content))).group_by(job_id)
        found.update(dict(session.execute(query).all()))
    return found


def unneeded(session: Session, before: dt.datetime, open_incidents: Collection[int]) -> list[Item]:
    """Made before that moment, for a day before it. A playbook's go only with their playbook."""
    query = (
        select(JobRow.id, DisruptionRow.place, JobRow.finished_at, TimetableRow.network_id)
        .join(ResultRow, ResultRow.job_id == JobRow.id)
        .join(DisruptionRow, DisruptionRow.id == JobRow.disruption_id)
        .join(TimetableRow, TimetableRow.id == DisruptionRow.timetable_id)
        .where(JobRow.finished_at < before, JobRow.day.is_(None) | (JobRow.day < before.date()))
        .where(DisruptionRow.purpose != Purpose.PLAYBOOK)
        .where(func.coalesce(DisruptionRow.first_id, DisruptionRow.id).not_in(open_incidents))
        .order_by(JobRow.id)
    )
    kept, size = worked_on(session), sizes(session)
    return [
        Item(job_id, place, ended, size[job_id], network_id)
        for job_id, place, ended, network_id in session.execute(query)
        if ended and job_id not in kept
    ]


def clear(store: Store, job_id: int) -> bool:
    """The job stays, and says so. False if it has just been changed, or cleared by another."""
    minutes = results.passenger_minutes_holding(store, job_id)
    result = select(ResultRow.job_id).filter_by(job_id=job_id)
    is_changed = select(exists().where(PlanRow.job_id == job_id, IS_OWN_PLAN))
    with store.transaction() as session:
        take_storage_turn(session)
        # A plan that is being added refers to that row, so the lock waits for it.
        if session.scalar(result.with_for_update()) is None or session.scalar(is_changed):
            return False
        jobs.drop_results(session, with_seeds(JobRow.id == job_id))
        session.add(
            ClearedRow(job_id=job_id, cleared_at=clock.now(), passenger_minutes_holding=minutes)
        )
    return True
