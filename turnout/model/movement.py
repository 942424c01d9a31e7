"""A plan spelled out: everything that moves, each call tied to the published one."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from turnout.model.action import ServiceKind
from turnout.model.case import Case, once_per_case
from turnout.model.plan import Plan, Service, ServiceCall
from turnout.model.rolling_stock import capacity_with, usual_units
from turnout.model.timetable import Train


class Visit(NamedTuple):
    """A call as it is made. At a service's ends, arrival and departure are the same."""

    station: str
    arrival: int
    departure: int
    stops: bool
    position: int | None
    """Its position in the published train; None on a detour or an added service."""


@dataclass(frozen=True, slots=True)
class Movement:
    """A service of the plan, or a train that runs as published, under its own id."""

    id: str
    kind: ServiceKind
    train: Train | None
    visits: tuple[Visit, ...]
    capacity: int | None
    unit_type: str
    line: str | None
    forms: str | None = None
    as_published: bool = False
    fails: bool = False


def movements(case: Case, plan: Plan) -> list[Movement]:
    """The whole day under a plan whose stations and trains exist in the case."""
    day = _unchanged(case, plan, range(len(case.trains)))
    day += (planned_movement(case, service) for service in plan.services)
    units = {each.service: each.units for each in plan.formations}
    return [_formed(case, m, units[m.id]) if m.id in units else m for m in day] if units else day


def _formed(case: Case, movement: Movement, units: int) -> Movement:
    usual, capacity = usual_units(case, movement.train, movement.line), movement.capacity
    return replace(movement, capacity=capacity and capacity_with(capacity, units, usual))


def unchanged_at(case: Case, plan: Plan, stations: Iterable[str]) -> list[Movement]:
    """The trains that run as published, and call at one of these. They are in the case's order."""
    calling = _trains_at(case)
    return _unchanged(case, plan, sorted(set().union(*(calling.get(s, ()) for s in stations))))


def _unchanged(case: Case, plan: Plan, numbers: Iterable[int]) -> list[Movement]:
    replaced, known, found = plan.changed_trains, _spelt_out(case), []
    for number in numbers:
        if (train := case.trains[number]).id not in replaced:
            found.append(known.get(number) or known.setdefault(number, as_published(train)))
    return found


@once_per_case
def _spelt_out(case: Case) -> dict[int, Movement]:
    """Each published train, once it has been asked for."""
    return {}


@once_per_case
def _trains_at(case: Case) -> dict[str, list[int]]:
    calling = defaultdict(list)
    for number, train in enumerate(case.trains):
        for call in train.calls:
            calling[call.station].append(number)
    return dict(calling)


def as_published(train: Train) -> Movement:
    visits = tuple(
        Visit(call.station, call.arrival, call.departure, call.stops, position)
        for position, call in enumerate(train.calls)
    )
    return Movement(
        train.id, "train", train, visits, train.capacity, train.unit_type, train.line, None, True
    )


def ends_as_published(movement: Movement) -> bool:
    train = movement.train
    return train is not None and movement.visits[-1].position == len(train.calls) - 1


def planned_movement(case: Case, service: Service) -> Movement:
    calls = service.calls
    train = case.train[service.train] if service.train is not None else None
    positions = _positions(train, calls) if train else [None] * len(calls)
    visits = []
    for index, (call, position) in enumerate(zip(calls, positions, strict=True)):
        arrival, departure = _times(call)
        if index == 0:
            arrival = departure
        elif index == len(calls) - 1:
            departure = arrival
        visits.append(Visit(call.station, arrival, departure, call.stops, position))
    like = train or _similar_train(case, service)
    capacity = service.capacity
    if service.kind == "bus":
        capacity = case.settings.buses.capacity if capacity is None else capacity
    elif like and (train or capacity is None):
        capacity = like.capacity
    unit_type = like.unit_type if like else ""
    if train is None and service.unit_type is not None:
        unit_type = service.unit_type
    line = train.line if train else service.line
    stock = capacity, unit_type, line, service.forms
    return Movement(service.id, service.kind, train, tuple(visits), *stock, fails=service.fails)


def _times(call: ServiceCall) -> tuple[int, int]:
    arrival = call.departure if call.arrival is None else call.arrival
    assert arrival is not None
    return arrival, arrival if call.departure is None else call.departure


def _similar_train(case: Case, service: Service) -> Train | None:
    """A train of an added service's line, or else one that uses its first section."""
    if service.kind == "bus":
        return None
    first = {call.station for call in service.calls[:2]}
    of_line = (train for train in case.trains if train.line == service.line)
    nearby = (train for train in case.trains if first <= {call.station for call in train.calls})
    return next(of_line, None) or next(nearby, None)


def _positions(train: Train, calls: Sequence[ServiceCall]) -> list[int | None]:
    """Ties calls to the published ones: as many as can be in order, then the nearest in time."""
    position_of = {own.station: position for position, own in enumerate(train.calls)}
    plain = [position_of.get(call.station) for call in calls]
    known = [position for position in plain if position is not None]
    if len(position_of) == len(train.calls) and known == sorted(set(known)):
        return plain
    # Each chain is (calls tied, minus seconds off, its (index, position) pairs).
    chains: list[tuple[int, int, tuple[tuple[int, int], ...]]] = [(0, 0, ())]
    for index, call in enumerate(calls):
        options = [p for p, own in enumerate(train.calls) if own.station == call.station]
        if call.call in options:
            options = [call.call]
        longer = []
        for position in options:
            tied, off, pairs = max(c for c in chains if not c[2] or c[2][-1][1] < position)
            off -= abs(_times(call)[1] - train.calls[position].departure)
            longer.append((tied + 1, off, (*pairs, (index, position))))
        chains += longer
    best = dict(max(chains)[2])
    return [best.get(index) for index in range(len(calls))]
