"""`turning`: trains start, end and reverse only where they can.

A service starts or ends away from its train's published ends only where `turn` is 1. An added train
may also start or end where any published train does. A reversal that is not published needs a
turning station, and a dwell of `turn_minutes`. Where `turn_from` is given, a train that reverses or
ends short must arrive from one of those sides.
"""

from collections.abc import Iterator
from itertools import pairwise

from turnout.model.case import termini
from turnout.model.movement import Movement, Visit, ends_as_published
from turnout.model.timetable import Train
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.words import clock, duration, listed


def check(day: Day) -> Iterator[Breach]:
    for movement in day.planned:
        if movement.kind == "bus" or (movement.train is None and day.is_settled(movement)):
            continue
        usual = _ends(movement.train) if movement.train else termini(day.case)
        ends = {"starts": movement.visits[0], "ends": movement.visits[-1]}
        if day.failure_of(movement):
            del ends["ends"]
        for verb, visit in ends.items():
            can_turn = visit.station in usual or day.network.station[visit.station].turn
            if not (can_turn or _is_settled_at(day, movement, verb.removesuffix("s"), visit)):
                yield _breach(day, movement, verb, visit, "where trains cannot turn")
        yield from _from_the_wrong_side(day, movement)
        for visit in new_reversals(movement):
            if not day.network.station[visit.station].turn:
                if not day.is_settled(movement, "divert"):
                    yield _breach(day, movement, "reverses", visit, "where trains cannot turn")
            elif visit.departure - visit.arrival < day.operations.turn:
                cause = f"in less than the {duration(day.operations.turn)} that a turn takes"
                yield _breach(day, movement, "reverses", visit, cause)


def _from_the_wrong_side(day: Day, movement: Movement) -> Iterator[Breach]:
    last = movement.visits[-1]
    turns = (
        {}
        if day.is_settled(movement, "divert")
        else dict.fromkeys(new_reversals(movement), "reverses")
    )
    is_given = day.failure_of(movement) or _is_settled_at(day, movement, "end", last)
    if not (ends_as_published(movement) or is_given):
        turns[last] = "ends"
    for before, visit in pairwise(movement.visits if turns else ()):
        station = day.network.station[visit.station]
        if visit in turns and station.turn_from and before.station not in station.turn_from:
            sides = listed(map(day.words.station, station.turn_from), "or")
            yield _breach(
                day, movement, turns[visit], visit, f"where only trains from {sides} can turn"
            )


def _is_settled_at(day: Day, movement: Movement, verb: str, visit: Visit) -> bool:
    """Only a diversion starts or ends a train off its way."""
    if visit.position is None:
        return day.is_settled(movement, "divert")
    return day.is_settled(movement, verb, at=visit)


def _ends(train: Train) -> set[str]:
    return {train.calls[0].station, train.calls[-1].station}


def new_reversals(movement: Movement) -> Iterator[Visit]:
    visits = movement.visits
    for before, visit, after in zip(visits, visits[1:], visits[2:], strict=False):
        if before.station == after.station and not _reverses(movement.train, visit.position):
            yield visit


def _reverses(train: Train | None, position: int | None) -> bool:
    if train is None or position is None or not 0 < position < len(train.calls) - 1:
        return False
    return train.calls[position - 1].station == train.calls[position + 1].station


def _breach(day: Day, movement: Movement, verb: str, visit: Visit, cause: str) -> Breach:
    return Breach(
        f"{day.words.service(movement)} {verb} at {day.words.station(visit.station)} at "
        f"{clock(visit.arrival)}, {cause}",
        [movement.id],
        [visit.station],
        visit.arrival,
    )
