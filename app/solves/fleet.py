"""What only a fleet cut or a strike has: a new public timetable."""

from app.shared.store.database import NotFoundError, Store
from app.solves.solves import Solve, sound_plan
from turnout.model.situation import Situation
from turnout.results import timetable


def sheets(store: Store, solve: Solve, plan_id: str) -> list[timetable.Sheet]:
    plan = sound_plan(store, solve, plan_id)
    return timetable.sheets(_with_cuts(solve), plan)


def timetable_csv(store: Store, solve: Solve, plan_id: str) -> bytes:
    plan = sound_plan(store, solve, plan_id)
    return timetable.as_csv(_with_cuts(solve), plan)


def _with_cuts(solve: Solve) -> Situation:
    if not solve.situation.disruption.thins_out:
        raise NotFoundError("Only a fleet cut has a public timetable, or duties that are out.")
    return solve.situation
