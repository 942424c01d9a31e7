"""`failure`: a failed train goes no further, and those stranded with it wait until it is moved."""

from collections.abc import Iterator
from itertools import pairwise

from turnout.model.movement import Movement
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.troubles.failure import Failure
from turnout.words import clock


def check(day: Day) -> Iterator[Breach]:
    failures = day.situation.disruption.failures
    for movement in day.nearby if failures else ():
        for failure in failures:
            check_one = _leaves_too_soon if failure.is_at_origin else _runs_on
            yield from check_one(day, movement, failure)
        yield from _stranded(day, movement)


def _leaves_too_soon(day: Day, movement: Movement, failure: Failure) -> Iterator[Breach]:
    """That it needs another unit is for the rule on units."""
    train, first = day.case.train[failure.train], movement.visits[0]
    earliest = failure.replaced_by(day.case)
    is_own = movement.train is train and first.position == 0
    if is_own and first.departure < earliest and not day.is_past(first.departure):
        yield Breach(
            f"{day.words.train(train)} leaves at {clock(first.departure)}, but has failed: "
            f"another unit cannot take it out before {clock(earliest)}",
            [movement.id],
            [first.station],
            first.departure,
        )


def _runs_on(day: Day, movement: Movement, failure: Failure) -> Iterator[Breach]:
    train = day.case.train[failure.train]
    tied = [visit.position for visit in movement.visits if visit.position is not None]
    if movement.train is train and tied and tied[0] < failure.position < tied[-1]:
        call = train.calls[failure.position]
        yield Breach(
            f"{day.words.train(train)} runs on beyond {day.words.station(call.station)}, but it "
            "has failed: only another unit can work the rest, as a service of its own",
            [movement.id],
            [call.station],
            call.departure,
        )


def _stranded(day: Day, movement: Movement) -> Iterator[Breach]:
    for a, b in pairwise(movement.visits):
        earliest = day.stranded_until(movement, a, b)
        if earliest is not None and b.arrival < earliest and not day.is_past(b.arrival):
            yield Breach(
                f"{day.words.service(movement)} reaches {day.words.station(b.station)} at "
                f"{clock(b.arrival)}, but is stranded {day.words.between(a.station, b.station)} "
                f"until {clock(earliest)}",
                [movement.id],
                [a.station, b.station],
                b.arrival,
            )
