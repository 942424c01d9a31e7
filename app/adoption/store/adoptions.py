"""Adopted plans."""

from functools import lru_cache

from sqlalchemy import select

from app.adoption.store.tables import AdoptionRow
from app.shared.store.database import Store
from app.solves.store import results
from turnout.model.result import ScoredPlan
from turnout.replanning import moved_to

_PLANS_KEPT = 16


@lru_cache(_PLANS_KEPT)
def plan(store: Store, adoption_id: int) -> ScoredPlan:
    with store.glance() as session:
        packed = session.scalars(select(AdoptionRow.plan).filter_by(id=adoption_id)).one()
    return results.unpack_plan(packed)


@lru_cache(_PLANS_KEPT)
def plan_on(store: Store, adoption_id: int, timetable_id: int) -> ScoredPlan:
    """On that version of its day."""
    own = store.kept(AdoptionRow, adoption_id).timetable_id
    if own == timetable_id:
        return plan(store, adoption_id)
    return moved_to(plan(store, adoption_id), store.case(own), store.case(timetable_id))
