"""All of a case's units: those of its rotations, a guess at the others, and the spare ones."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count, pairwise

from turnout.model.case import Case, once_per_case
from turnout.model.guessed_rotations import guessed_rotations
from turnout.model.rotation import Rotation, Trip
from turnout.model.timetable import MOST_PLACES, Train


class RollingStock:
    def __init__(self, case: Case) -> None:
        guessed = guessed_rotations(case)
        self.rotation = {each.unit: each for each in (*case.rotations, *guessed)}
        self.spares = dict(_spares(case, set(self.rotation)))
        """By name: the station where each stands. It serves as any type."""
        self.named = {own.unit for own in case.rotations}
        """The others have no name but ours."""
        self.assigned = {trip.id for own in case.rotations for trip in own.trips}
        """The published trips whose unit is no guess."""
        self.assigned.update(train.next for train in case.trains if train.next)
        self.units_of: dict[str, list[str]] = {}
        """By published trip."""
        self.following: dict[tuple[str, str], Trip] = {}
        """By unit and published trip."""
        self.quickest_turn = {
            t.id: max(0, case.train[t.next].departure - t.arrival) for t in case.trains if t.next
        }
        """By published trip: how soon after it one of its units is published to leave again."""
        for unit, own in self.rotation.items():
            for trip in own.trips:
                self.units_of.setdefault(trip.id, []).append(unit)
            for trip, after in pairwise(own.trips):
                self.following[unit, trip.id], gap = after, after.start - trip.end
                self.quickest_turn[trip.id] = min(gap, self.quickest_turn.get(trip.id, gap))

    @cached_property
    def empty_runs(self) -> dict[str, Trip]:
        trips = (trip for own in self.rotation.values() for trip in own.trips)
        return {trip.id: trip for trip in trips if trip.is_empty}

    def origin(self, unit: str) -> str:
        """Where it begins the day."""
        return self.spares.get(unit) or self.rotation[unit].origin

    def home(self, unit: str) -> str:
        """Where it is published to end the day."""
        return self.spares.get(unit) or self.rotation[unit].destination


@once_per_case
def rolling_stock(case: Case) -> RollingStock:
    return RollingStock(case)


@once_per_case
def coupled(case: Case) -> dict[str, int]:
    """By train: how many units it is published to have, if more than one."""
    units = Counter(trip.id for own in case.rotations for trip in own.trips if not trip.is_empty)
    return {train: number for train, number in units.items() if number > 1}


def usual_units(case: Case, train: Train | None, line: str | None) -> int:
    """An extra train is like the first of its `line`."""
    if not coupled(case):
        return 1
    like = train or next((each for each in case.trains if each.line == line), None)
    return coupled(case).get(like.id, 1) if like else 1


def capacity_with(capacity: int, units: int, usual: int) -> int:
    """Of a train that holds so many with its usual number of units."""
    return capacity * units // usual


def with_rotations(case: Case, rotations: Sequence[Rotation]) -> Case:
    """They say which train is `next` to each of theirs, and can say how many it holds."""
    if not rotations:
        return replace(case, rotations=()) if case.rotations else case
    places = defaultdict(list)
    for own in rotations:
        for trip in own.trips:
            places[trip.id].append(own.capacity)
    pairs = (pair for own in rotations for pair in pairwise(own.trips))
    links: dict[str, str] = {}
    formed = set()
    for trip, after in sorted(pairs, key=lambda pair: pair[1].start - pair[0].end):
        if not (trip.is_empty or after.is_empty or trip.id in links or after.id in formed):
            links[trip.id] = after.id
            formed.add(after.id)

    def changed(train: Train) -> Train:
        is_theirs = train.id in places or train.next in places
        if is_theirs and train.next != links.get(train.id):
            train = replace(train, next=links.get(train.id), guessed=train.guessed - {"next"})
        if train.id in places and all(places[train.id]):
            capacity = min(MOST_PLACES, sum(filter(None, places[train.id])))
            train = replace(train, capacity=capacity, guessed=train.guessed - {"capacity"})
        return train

    return replace(case, trains=tuple(map(changed, case.trains)), rotations=tuple(rotations))


def _spares(case: Case, taken: set[str]) -> Iterator[tuple[str, str]]:
    for station in case.network.stations:
        names = (name for n in count(1) if (name := f"spare {station.code} {n}") not in taken)
        yield from ((next(names), station.code) for _ in range(station.spare_units))
