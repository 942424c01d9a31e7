"""Rotations for the trains that are in none. Each `next` train is kept, and the rest is a guess."""

from collections import Counter, defaultdict
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from turnout.model.case import Case
from turnout.model.rotation import Rotation, Source, trip_of
from turnout.model.timetable import Train

_A_TURN = 3600
"""A unit that has stood for longer is taken to have been put away."""

_Pool = tuple[str, str]


class _Idle(NamedTuple):
    since: int
    line: str
    trains: list[Train]


def guessed_rotations(case: Case) -> list[Rotation]:
    """For the trains that are in none: as few as will do, each keeping to its line if it can."""
    given = {trip.id for own in case.rotations for trip in own.trips}
    trains = sorted(
        (t for t in case.trains if t.id not in given), key=lambda t: (t.departure, t.arrival)
    )
    operations, stock = case.settings.operations, _stock(case, trains)
    idle: dict[_Pool, list[_Idle]] = defaultdict(list)
    booked: dict[str, list[Train]] = {}
    days: list[list[Train]] = []
    seen: set[str] = set()
    for train in trains:
        pool = train.calls[0].station, train.unit_type
        day = booked.pop(train.id, None) or _take(idle[pool], train, operations.layover)
        if day is None and stock[pool] <= 0:
            day = _take(idle[pool], train, operations.turn)
        if day is None:
            stock[pool] -= 1
            days.append(day := [])
        day.append(train)
        seen.add(train.id)
        then = case.train.get(train.next or "")
        if then and then.unit_type == train.unit_type and then.id not in seen:
            booked[then.id] = day
        else:
            end = train.calls[-1].station, train.unit_type
            idle[end].append(_Idle(train.arrival, train.line, day))
    taken = {own.unit for own in case.rotations}
    names = (name for n in count(1) if (name := f"U{n}") not in taken)
    return [_rotation(name, day) for name, day in zip(names, days, strict=False)]


def _rotation(unit: str, trains: list[Train]) -> Rotation:
    links = [a.next == b.id and "next" not in a.guessed for a, b in pairwise(trains)]
    source: Source = "given" if links and all(links) else "guessed"
    return Rotation(unit, trains[0].unit_type, tuple(map(trip_of, trains)), source=source)


def _take(idle: list[_Idle], train: Train, turn: int) -> list[Train] | None:
    """Of those that are turning, the first in. Of those that are put away, the last."""

    def rank(number: int) -> tuple[bool, bool, int]:
        stood = train.departure - idle[number].since
        return stood > _A_TURN, idle[number].line != train.line, stood * (-1) ** (stood <= _A_TURN)

    ready = [n for n, each in enumerate(idle) if each.since + turn <= train.departure]
    return idle.pop(min(ready, key=rank)).trains if ready else None


def _stock(case: Case, trains: list[Train]) -> Counter[_Pool]:
    """What these need to begin the day with, at the usual turns, if any unit could work any."""
    changes, layover = defaultdict(list), case.settings.operations.layover
    for train in trains:
        ready = train.arrival + layover
        if train.next:
            ready = min(ready, max(train.arrival, case.train[train.next].departure))
        changes[train.calls[0].station, train.unit_type].append((train.departure, 1))
        changes[train.calls[-1].station, train.unit_type].append((ready, -1))
    return Counter(
        {pool: max(0, *accumulate(n for _, n in sorted(own))) for pool, own in changes.items()}
    )
