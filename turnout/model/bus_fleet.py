"""The buses that can be had: when each is there, and where it can work next."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple, Self

from turnout.model.case import Case
from turnout.model.clock import to_seconds
from turnout.model.movement import Movement
from turnout.model.roads import bus_seconds
from turnout.model.situation import Situation


class Trip(NamedTuple):
    departure: int
    arrival: int
    origin: str
    end: str
    way_back: int
    """The seconds that it takes to drive back empty."""

    @classmethod
    def of(cls, case: Case, bus: Movement) -> Self:
        first, last = bus.visits[0], bus.visits[-1]
        back = driving_time(case, [visit.station for visit in bus.visits])
        return cls(first.departure, last.arrival, first.station, last.station, back)

    def ready_at(self, station: str, lead: int) -> int:
        """When its bus can leave a station. To be sent to another route takes it `lead` more."""
        if station == self.end:
            return self.arrival
        return self.arrival + self.way_back + lead * (station != self.origin)


def driving_time(case: Case, stations: Iterable[str]) -> int:
    """Without stops."""
    seconds = bus_seconds(case)
    return sum(math.ceil(seconds.get(frozenset(hop), 0)) for hop in pairwise(stations))


def buses_there(situation: Situation) -> list[int]:
    """When each can first leave. They come a few at a time, after any that are called already."""
    buses, now = situation.case.settings.buses, situation.now
    if now is None:
        return [0] * buses.available
    lead, interval = to_seconds(buses.lead_minutes), to_seconds(buses.interval_minutes)
    ordered = (Trip.of(situation.case, each) for each in situation.ordered if each.kind == "bus")
    called = Fleet([], lead)
    first_trips = [
        trip.departure for trip in sorted(ordered) if not called.takes(trip, anyhow=True)
    ]
    coming = (now + lead + n // buses.at_a_time * interval for n in range(buses.available))
    return sorted([*first_trips, *coming])[: buses.available]


class Fleet:
    """Gives out trips in the order in which they leave."""

    def __init__(self, there: list[int], lead: int) -> None:
        self._coming, self._lead = there[::-1], lead
        self._latest: list[Trip] = []

    def takes(self, trip: Trip, *, anyhow: bool = False) -> bool:
        """Whether a bus is there in time. If not, `anyhow` calls one more."""
        ready = [t for t in self._latest if t.ready_at(trip.origin, self._lead) <= trip.departure]
        is_there = bool(self._coming) and self._coming[-1] <= trip.departure
        if ready:
            self._latest.remove(max(ready, key=lambda t: t.ready_at(trip.origin, self._lead)))
        elif is_there:
            self._coming.pop()
        if ready or is_there or anyhow:
            self._latest.append(trip)
        return bool(ready) or is_there
