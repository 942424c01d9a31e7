"""Bundling the plans of searches that are over. Nothing is lost by it."""

import datetime as dt
import zlib
from collections.abc import Sequence

from sqlalchemy import exists, select

from app.jobs.store.tables import JobRow
from app.shared.store.database import Store
from app.solves.store import bundles
from app.solves.store.tables import IS_OWN_PLAN, BundleRow, PlanRow, ResultRow
from app.storage.store.deleting import delete_where, take_storage_turn

_LOOSE = select(ResultRow.job_id).where(~exists().where(BundleRow.job_id == ResultRow.job_id))


def due(store: Store, ended_before: dt.datetime) -> Sequence[int]:
    query = _LOOSE.join(JobRow).where(JobRow.finished_at < ended_before)
    with store.glance() as session:
        return session.scalars(query.order_by(ResultRow.job_id)).all()


def compact(store: Store, job_id: int) -> None:
    """Packing comes before the transaction, because SQLite has one write lock for everybody."""
    found = (PlanRow.job_id == job_id) & ~IS_OWN_PLAN
    with store.glance() as session:
        rows = session.execute(select(PlanRow.id, PlanRow.content).where(found)).all()
    packed = bundles.pack({plan_id: zlib.decompress(content) for plan_id, content in rows})
    with store.transaction() as session:
        take_storage_turn(session)
        if session.scalar(_LOOSE.filter_by(job_id=job_id)):
            session.add(BundleRow(job_id=job_id, content=packed))
            delete_where(session, PlanRow, found)
