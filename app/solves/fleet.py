"""What only a fleet cut has: a new public timetable."""

from app.shared.store.database import NotFoundError, Store
from app.solves.solves import Solve, sound_plan
from turnout.results import timetable
from turnout.troubles.fleet_cut import FleetCut


def cut_of(solve: Solve) -> FleetCut:
    if solve.situation.disruption.fleet is None:
        raise NotFoundError("Only a fleet cut has a public timetable and a curve.")
    return solve.situation.disruption.fleet


def sheets(store: Store, solve: Solve, plan_id: str) -> list[timetable.Sheet]:
    plan = sound_plan(store, solve, plan_id)
    return timetable.sheets(solve.situation.case, cut_of(solve), plan)


def timetable_csv(store: Store, solve: Solve, plan_id: str) -> bytes:
    plan = sound_plan(store, solve, plan_id)
    return timetable.as_csv(solve.situation.case, cut_of(solve), plan)
