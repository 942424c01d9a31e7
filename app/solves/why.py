"""Why a stored plan scores as it does."""

from functools import lru_cache

from app.shared.store.database import Store
from app.solves.solves import Solve, situation_of
from app.solves.store import results
from turnout.model.explanation import Explanation
from turnout.model.plan import Plan
from turnout.model.settings import PassengerModel
from turnout.results.explanation import Explainer

_SOLVES_KEPT = 2
_PLANS_KEPT = 16


def explanation(store: Store, solve: Solve, plan_id: str) -> Explanation:
    plan = results.plan(store, solve.job.id, plan_id)
    # While a search runs, an id such as `rule_of_thumb` may come to mean another timetable.
    timetable = Plan(cancelled=plan.cancelled, services=plan.services, formations=plan.formations)
    return _explained(store, solve.job.id, solve.result.passenger_model, timetable)


@lru_cache(_PLANS_KEPT)
def _explained(
    store: Store, job_id: int, model: PassengerModel | None, timetable: Plan
) -> Explanation:
    return _explainer(store, job_id, model).explain(timetable)


@lru_cache(_SOLVES_KEPT)
def _explainer(store: Store, job_id: int, model: PassengerModel | None) -> Explainer:
    return Explainer(situation_of(store, job_id), model)
