"""A timed day as its crews see it: its trips, and how to get from one piece to another."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from turnout.crews.trips import Cutter, Loads, Stretch, Trip, named
from turnout.model.clock import next_minute, to_seconds
from turnout.model.crew_terms import crew_terms
from turnout.model.movement import Movement, as_published
from turnout.model.situation import Situation
from turnout.tuning import CREWING

_DEPARTURE = attrgetter("departure")


class Link(NamedTuple):
    """How a crew gets from one piece to the next."""

    cost: float
    journey: Stretch | None
    """None if it only waits."""


_STAYING = Link(0, None)


class _Rides:
    """The rides that some trips offer, by their two ends."""

    def __init__(self, trips: Iterable[Trip]) -> None:
        self._stops: dict[str, list[tuple[Trip, int]]] = defaultdict(list)
        for trip in trips:
            for index, visit in enumerate(trip.movement.visits):
                if visit.stops:
                    self._stops[visit.station].append((trip, index))
        self._known: dict[tuple[str, str], list[tuple[int, Trip, int, int]]] = {}

    def after(self, origin: str, end: str, time: int) -> Iterator[tuple[int, Trip, int, int]]:
        """Each with its departure, and the visits between which it is."""
        if (found := self._known.get((origin, end))) is None:
            ends = dict(self._stops.get(end, ()))
            own = (
                (trip.movement.visits[first].departure, trip, first, ends[trip])
                for trip, first in self._stops.get(origin, ())
                if ends.get(trip, 0) > first
            )
            found = self._known[origin, end] = sorted(own, key=lambda ride: ride[0])
        for number in range(bisect_left(found, time, key=lambda ride: ride[0]), len(found)):
            yield found[number]


class PublishedDay:
    """What all days of a situation share."""

    def __init__(self, situation: Situation, loads: Loads) -> None:
        self.case, self.terms = situation.case, crew_terms(situation.case)
        self.cutter, self.now = Cutter(self.case, self.terms, loads), situation.now or 0
        settings, is_sudden = self.case.settings, situation.now is not None
        self.told = self.now + settings.operations.lead * is_sudden
        """A crew can do nothing new before this."""
        self.first_taxi = self.now + to_seconds(settings.taxis.lead_minutes) * is_sudden
        self._known_until = self.now if situation.working else situation.on_time_until or 0
        self._seen = {each.train for each in situation.observed}
        self._trips = {trip.name: trip for trip in named(map(as_published, self.case.trains))}

    def trips(self, name: str) -> list[Trip]:
        if (trip := self._trips.get(name)) is None:
            return []
        if not trip.pieces:  # on a copy, as another thread may be at it too
            pieces = self.cutter.cut(Trip(trip.movement, name, trip.marks), lambda *_: True).pieces
            for piece in pieces:
                piece.trip = trip
            trip.pieces = trip.pieces or pieces
        return [trip]

    def may_have_waited(self, piece: Stretch) -> bool:
        """It was due before now, but only after trains began to be late, and nobody saw it go."""
        return piece.departure >= self._known_until and piece.train not in self._seen

    @cached_property
    def rides(self) -> _Rides:
        return _Rides(t for t in self._trips.values() if t.movement.visits[-1].arrival >= self.now)


class CrewDay:
    def __init__(
        self, published: PublishedDay, services: Iterable[Movement], cancelled: Collection[str]
    ) -> None:
        """`services` are all that is not as published."""
        self.published, self.terms, self.now = published, published.terms, published.now
        self.changed: dict[str, list[Trip]] = {train: [] for train in cancelled}
        for trip in named(services):
            self.changed.setdefault(trip.name, []).append(trip)
        trains = published.case.train
        for train in (t for t in published.case.trains if t.joined in trains):
            pair = train.id, train.joined or ""
            for name in pair if any(name in self.changed for name in pair) else ():
                self.changed.setdefault(name, [*named([as_published(trains[name])])])
        for trip in (trip for own in self.changed.values() for trip in own):
            published.cutter.cut(trip, self._is_made)
        self._ways: dict[tuple[Stretch, str], list[Link]] = {}

    def _is_made(self, train: str, position: int) -> bool:
        return any({position, position + 1} <= {*trip.marks} for trip in self.trips(train))

    def trips(self, name: str) -> list[Trip]:
        return self.changed[name] if name in self.changed else self.published.trips(name)

    def ready(self, after: Stretch, trip: Trip | None, train: str | None) -> int:
        """When a crew can leave on this trip, or by taxi, from where that leg ends."""
        if after.role is None or (trip is not None and trip is after.trip):
            return after.arrival
        return after.arrival + self.terms.change(after.train, train, after.destination)

    def link(self, after: Stretch, piece: Stretch) -> Link | None:
        """By train if that is in time, and otherwise by taxi."""
        if after.destination == piece.origin:
            in_time = self.ready(after, piece.trip, piece.train) <= piece.departure
            return _STAYING if in_time else None
        if after.arrival < piece.departure:
            for way in self.ways(after, piece.origin):
                assert way.journey is not None
                if self.ready(way.journey, piece.trip, piece.train) <= piece.departure:
                    return way
        return None

    def earliest(self, after: Stretch, piece: Stretch) -> int | None:
        """When the piece could leave with the crew of that leg."""
        ways = (way.journey or after for way in self.ways(after, piece.origin))
        return min((self.ready(leg, piece.trip, piece.train) for leg in ways), default=None)

    def ways(self, after: Stretch, station: str) -> list[Link]:
        """The first train to get there, and a taxi."""
        if after.destination == station:
            return [_STAYING]
        if (found := self._ways.get((after, station))) is None:
            found = self._ways[after, station] = []
            if ride := self._ride(after, station):
                found.append(Link(CREWING.ride, ride))
            if (seconds := self.terms.by_road(after.destination, station)) is not None:
                leaves = next_minute(max(self.ready(after, None, None), self.published.first_taxi))
                taxi = Stretch("taxi", after.destination, station, leaves, leaves + seconds)
                found.append(Link(CREWING.taxi + CREWING.taxi_minute * seconds / 60, taxi))
        return found

    def put_off(self, journey: Stretch, latest: int) -> Stretch:
        """The last like it that is there by then, so that nobody sets out hours too soon."""
        origin, end = journey.origin, journey.destination
        if journey.trip is None:
            later = max(0, latest - journey.arrival) // 60 * 60
            return Stretch("taxi", origin, end, journey.departure + later, journey.arrival + later)
        others = (
            trip.stretch("ride", first, last)
            for rides in (self._rides, self.published.rides)
            for _, trip, first, last in rides.after(origin, end, journey.departure)
            if rides is self._rides or trip.name not in self.changed
        )
        return max([journey, *(each for each in others if each.arrival <= latest)], key=_DEPARTURE)

    @cached_property
    def _rides(self) -> _Rides:
        return _Rides(trip for own in self.changed.values() for trip in own)

    def _ride(self, after: Stretch, station: str) -> Stretch | None:
        time, best = max(after.arrival, self.published.told), None
        for rides in self._rides, self.published.rides:
            for departure, trip, first, last in rides.after(after.destination, station, time):
                if best and departure >= best.arrival:
                    break
                if rides is not self._rides and trip.name in self.changed:
                    continue
                ride = trip.stretch("ride", first, last)
                is_sooner = best is None or ride.arrival < best.arrival
                best = (
                    ride if is_sooner and self.ready(after, trip, ride.train) <= departure else best
                )
        return best
