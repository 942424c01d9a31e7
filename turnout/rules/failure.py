"""`failure`: a failed train goes no further, and those stranded with it wait until it is moved.

No service of a failed train runs through the station where it ends, which need not be a turning
station. Its unit forms nothing. Another unit may work the rest, as a service of its own, from that
station on.

Until it is cleared:
- A station with one platform, or on a single line with no loop, is closed.
- In a station with two, the other trains share one, and each arrives a headway after the last has
  left. With no crossover, the double track on both sides is a single line instead.
- In a larger station, it holds one platform.
- Between stations, it closes one track. It reaches the next station at the end, and ends there.

A station with no known `platforms` and a `turn` of 0 has as many as the line has tracks.

On a section with fewer than four tracks, the trains that had followed the failed one in are
stranded with it. They arrive a headway apart behind it, and the track stays closed until the last
has. `closure`, `headway` and `single_line` leave out stranded runs, which have that track to
themselves.

A train that fails at its origin leaves no sooner than `lead_minutes` after the start. From its
published departure, its pool has a unit less. Where the station's platforms are limited, that unit
holds one from a turn before then until the end.
"""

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
