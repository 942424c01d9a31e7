"""`sidings`: where the room for units is known, a plan leaves no more of them than fit.

Where `siding_units` or `depot_units` is given, the room for a plan's units is their sum, less the
spare units and the most that stand there on the published day. A unit that does not fit holds a
platform. If the platforms have no limit, that is a warning.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from turnout.model.case import Case
from turnout.model.movement import Movement, ends_as_published
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.rules.handover import ready
from turnout.words import count


def check(day: Day) -> Iterator[Breach]:
    """Where platforms are limited, a unit that does not fit holds one, which is for their rule."""
    day = day.with_moves
    for code, left in _without_work(day).items():
        if day.network.berths[code].trains is not None:
            continue
        places, units = _places(day.case, code), min(len(left), _gained(day, code))
        if units > places:
            yield Breach(
                f"{day.words.station(code)} has room to put away {count(places, 'more unit')}, "
                f"but {units} would stay there: {day.words.services(left[-units:])}",
                [movement.id for movement in left[-units:]],
                [code],
                left[places].visits[-1].arrival,
                tolerated=True,
            )


def put_away(day: Day) -> dict[int, int]:
    """When each unit that finds a place leaves its platform, by `id` of its bringer."""
    return {
        id(movement): ready(day, movement, day.operations.turn)
        for code, left in _without_work(day).items()
        for movement in left[: _places(day.case, code)]
    }


def _without_work(day: Day) -> dict[str, list[Movement]]:
    """At stations whose room is known: what ends there unpublished and forms nothing, in order."""
    found = defaultdict(list)
    for movement in day.planned:
        station = day.network.station[movement.visits[-1].station]
        if station.room_for_units is None or movement.kind == "bus" or movement.forms:
            continue
        if not (ends_as_published(movement) or day.failure_of(movement)):
            found[station.code].append(movement)
    turn = day.operations.turn
    return {code: sorted(own, key=lambda m: ready(day, m, turn)) for code, own in found.items()}


def _places(case: Case, code: str) -> int:
    """The room, less the spare units and the most that stand there on the published day."""
    coming = Counter(t.arrival for t in case.trains if t.calls[-1].station == code)
    leaving = Counter(t.departure for t in case.trains if t.calls[0].station == code)
    standing = fewest = most = 0
    for time in sorted({*coming, *leaving}):
        most = max(most, standing + coming[time])
        standing += coming[time] - leaving[time]
        fewest = min(fewest, standing)
    station = case.network.station[code]
    return max(0, (station.room_for_units or 0) - station.spare_units - (most - fewest))


def _gained(day: Day, code: str) -> int:
    """How many more units end the day there than were to."""

    def brings(first: str, last: str) -> int:
        return (last == code) - (first == code)

    running = (m for m in day.planned if m.kind != "bus")
    replaced = (day.case.train[train].calls for train in day.services_of)
    planned = sum(brings(m.visits[0].station, m.visits[-1].station) for m in running)
    return planned - sum(brings(calls[0].station, calls[-1].station) for calls in replaced)
