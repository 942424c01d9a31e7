"""Each unit's day under a plan, with its times and places."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from turnout.model.case import Case
from turnout.model.movement import Movement, as_published, planned_movement
from turnout.model.plan import Plan
from turnout.model.rolling_stock import rolling_stock
from turnout.model.rotation import PlannedRotation, Rotation, Trip
from turnout.model.unit_work import services_by_unit


class Leg(NamedTuple):
    trip: Trip
    """As it runs. Its id is that of its published train, if it has one."""
    on: Movement | None
    """None for a published empty run."""


class PlannedDay(NamedTuple):
    unit: str
    legs: list[Leg]
    published: Rotation | None
    """None for a spare or a missing unit."""
    change: PlannedRotation | None
    """None if it is only late."""


def legs_of(case: Case, trips: Iterable[Trip]) -> list[Leg]:
    return [Leg(t, None if t.is_empty else as_published(case.train[t.id])) for t in trips]


def planned_days(case: Case, plan: Plan) -> Iterator[PlannedDay]:
    """Of the units that do not run as published."""
    stock, changes = rolling_stock(case), {own.unit: own for own in plan.rotations or ()}
    moving = {each.id: planned_movement(case, each) for each in plan.with_moves.services}

    def leg(name: str) -> Leg:
        if name in stock.empty_runs:
            return Leg(stock.empty_runs[name], None)
        on = moving.get(name) or as_published(case.train[name])
        first, last = on.visits[0], on.visits[-1]
        way = first.station, last.station, first.departure, last.arrival
        return Leg(Trip(on.train.id if on.train else name, *way, on.kind == "empty"), on)

    for unit, services in services_by_unit(case, plan).items():
        if unit in changes or not moving.keys().isdisjoint(services):
            yield PlannedDay(
                unit, [*map(leg, services)], stock.rotation.get(unit), changes.get(unit)
            )
