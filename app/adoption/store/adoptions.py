"""Adopted plans."""

import datetime as dt
from collections.abc import Sequence
from functools import lru_cache

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.adoption.store.tables import AdoptionRow
from app.shared.store.database import Store
from app.shared.store.tables import utc_now
from app.solves.store import results
from turnout.model.result import ScoredPlan

_PLANS_KEPT = 8


def working(session: Session, network_id: int, day: dt.date | None) -> AdoptionRow | None:
    """With no day, as for a timetable that has no date, any will do."""
    standing = select(AdoptionRow).filter_by(network_id=network_id, ended_at=None)
    if day is not None:
        standing = standing.filter_by(day=day)
    return session.scalar(standing.order_by(AdoptionRow.id.desc()).limit(1))


def end_all(session: Session, network_id: int, day: dt.date | None, by: str) -> None:
    standing = update(AdoptionRow).filter_by(network_id=network_id, ended_at=None)
    if day is not None:
        standing = standing.filter_by(day=day)
    session.execute(standing.values(ended_at=utc_now(), ended_by=by))


def log(
    store: Store, network_id: int, *, before: int | None = None, limit: int
) -> Sequence[AdoptionRow]:
    """The newest first."""
    query = select(AdoptionRow).filter_by(network_id=network_id)
    query = query if before is None else query.where(AdoptionRow.id < before)
    with store.glance() as session:
        return session.scalars(query.order_by(AdoptionRow.id.desc()).limit(limit)).all()


@lru_cache(_PLANS_KEPT)
def plan(store: Store, adoption_id: int) -> ScoredPlan:
    with store.glance() as session:
        packed = session.scalars(select(AdoptionRow.plan).filter_by(id=adoption_id)).one()
    return results.unpack_plan(packed)
