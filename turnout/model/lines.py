"""A line's trains as a series: their directions, their gaps, and the units that they need."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from turnout.model.case import Case
from turnout.model.movement import Movement
from turnout.model.timetable import Train


def directions(trains: Iterable[Train]) -> list[list[Train]]:
    """One or two. A train goes the way of the longer trains with which it shares most track."""
    found: tuple[list[Train], list[Train]] = [], []
    forwards: set[tuple[str, str]] = set()

    def hops(train: Train) -> list[tuple[str, str]]:
        return list(pairwise(call.station for call in train.calls))

    def agreement(train: Train) -> int:
        return sum((hop in forwards) - (hop[::-1] in forwards) for hop in hops(train))

    left = sorted(trains, key=lambda train: -len(train.calls))
    while left:
        train = left.pop(next((n for n, each in enumerate(left) if agreement(each)), 0))
        is_back = agreement(train) < 0
        forwards.update(hop[::-1] if is_back else hop for hop in hops(train))
        found[is_back].append(train)
    return [sorted(way, key=lambda train: train.departure) for way in found if way]


def passing_times(trains: Iterable[Train]) -> list[tuple[int, Train]]:
    """In order: when each of one direction leaves the longest one's origin, or would have."""
    seconds_out: dict[str, int] = {}
    found = []
    for train in sorted(trains, key=lambda train: -len(train.calls)):
        known = (call for call in train.calls if call.station in seconds_out)
        time = next((c.departure - seconds_out[c.station] for c in known), train.departure)
        for call in train.calls:
            seconds_out.setdefault(call.station, call.departure - time)
        found.append((time, train))
    return sorted(found, key=lambda each: each[0])


def longest_gap(published: Sequence[int], kept: Iterable[int]) -> int:
    """Both are passing times. The first and the last published one count as ends of gaps."""
    times = sorted((published[0], published[-1], *kept))
    return max(later - earlier for earlier, later in pairwise(times))


def turn_time(case: Case, movement: Movement, usual: int) -> int:
    """A unit that is published to turn faster may always do so."""
    train = movement.train
    following = case.train.get(train.next) if train and train.next else None
    if train and following and movement.visits[-1].position == len(train.calls) - 1:
        return min(usual, max(0, following.departure - train.arrival))
    return usual


def units_needed(case: Case, moving: Iterable[Movement]) -> int:
    """The fewest that can work all these, each starting where it is first needed."""

    def events() -> Iterator[tuple[int, int, str, str]]:
        for each in moving:
            first, last = each.visits[0], each.visits[-1]
            ready = last.arrival + turn_time(case, each, case.settings.operations.turn)
            yield first.departure, 1, first.station, each.unit_type
            if not each.fails:
                yield ready, -1, last.station, each.unit_type

    out: Counter[tuple[str, str]] = Counter()
    most: Counter[tuple[str, str]] = Counter()
    for _, change, station, unit_type in sorted(events()):
        out[station, unit_type] += change
        most[station, unit_type] = max(most[station, unit_type], out[station, unit_type])
    return most.total()
