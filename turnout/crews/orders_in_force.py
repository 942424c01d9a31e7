"""What each duty is to do if nothing more is decided: as published, or by the working plan."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from turnout.crews.day import CrewDay
from turnout.crews.trips import Stretch, Trip, named
from turnout.model.case import Case
from turnout.model.duty import Duty, Leg, LegRole
from turnout.model.movement import as_published, planned_movement
from turnout.model.plan import Plan


class Booked(NamedTuple):
    """A leg, in terms that hold on any timing of the day."""

    role: LegRole
    origin: str
    destination: str
    departure: int
    arrival: int
    name: str = ""
    first: float = 0
    last: float = 0
    """The trip's name, and the marks of the leg's ends."""

    def pieces(self, day: CrewDay, job: str) -> list[Stretch]:
        """Those that it is to drive. From another terminal, a train has its first crew."""
        own = (piece for trip in day.trips(self.name) for piece in trip.pieces)
        return [
            piece
            for piece in own
            if job in piece.jobs
            and max(0, self.first) <= max(0, piece.key[1]) < max(0.5, self.last)
        ]

    def journey(self, day: CrewDay, after: Stretch) -> Stretch | None:
        """The ride, as far as its train goes, or the taxi, once the crew is there for it."""
        if self.role == "taxi":
            leaves = max(self.departure, day.ready(after, None, None))
            arrives = leaves + self.arrival - self.departure
            return Stretch("taxi", self.origin, self.destination, leaves, arrives)
        for trip in (trip for trip in day.trips(self.name) if self.first in trip.marks[:-1]):
            first = trip.marks.index(self.first)
            onward = range(first + 1, len(trip.marks))
            ends = (n for n in onward if trip.marks[n] >= self.last and _is_open(trip, n))
            if _is_open(trip, first):
                return trip.stretch("ride", first, next(ends, len(trip.marks) - 1))
        return None


def _is_open(trip: Trip, index: int) -> bool:
    """Whether a crew can get on or off: it stops, or passes as it always does."""
    visit, train = trip.movement.visits[index], trip.movement.train
    return visit.stops or not (
        train is None or visit.position is None or train.calls[visit.position].stops
    )


def as_booked(case: Case) -> dict[str, list[Booked]]:
    """Where two with the same job are published on one train, the second only rides."""
    found: dict[str, list[Booked]] = {}
    worked: dict[tuple[str, str], set[int]] = defaultdict(set)
    for duty in case.duties:
        found[duty.id] = own = []
        for leg in duty.legs:
            role: LegRole = "taxi" if leg.train is None else "ride"
            runs, others = range(leg.first, leg.last), worked[duty.job, leg.train or ""]
            if leg.role == "drive" and not others.issuperset(runs):
                role = "drive"
                others.update(runs)
            way = leg.origin, leg.destination, leg.start, leg.end
            own.append(Booked(role, *way, leg.train or "", leg.first, leg.last))
    return found


def as_adopted(case: Case, plan: Plan, duties: dict[str, Duty]) -> dict[str, list[Booked]]:
    """Of the duties that it lists. What a later version of the timetable lacks is left out."""
    if not (listed := [duty for duty in plan.duties if duty.duty in duties]):
        return {}
    services = (planned_movement(case, each) for each in plan.with_moves.services)
    trips = {trip.movement.id: trip for trip in named(services)}
    unchanged = {leg.service or "" for duty in listed for leg in duty.legs} & case.train.keys()
    trips = {t.name: t for t in named(as_published(case.train[name]) for name in unchanged)} | trips
    return {
        duty.duty: [own for leg in duty.legs for own in _booked(case, leg, trips)]
        for duty in listed
    }


def _booked(case: Case, leg: Leg, trips: dict[str, Trip]) -> Iterator[Booked]:
    way = leg.origin, leg.destination, leg.departure or 0, leg.arrival or 0
    if leg.service is None and case.network.station.keys() >= {leg.origin, leg.destination}:
        yield Booked("taxi", *way)
    elif trip := trips.get(leg.service or ""):
        visits = trip.movement.visits
        ends = [
            (abs(a.departure - way[2]) + abs(b.arrival - way[3]), first, last)
            for first, a in enumerate(visits)
            if a.station == leg.origin
            for last, b in enumerate(visits)
            if last > first and b.station == leg.destination
        ]
        for _, first, last in sorted(ends)[:1]:
            yield Booked(leg.role, *way, trip.name, trip.marks[first], trip.marks[last])
