"""`buses`: there are only so many, of one size. They take time to come, and to drive back.

- There are `buses.available`, and none carries more than `buses.capacity`.
- The first `buses.at_a_time` can leave at `now` plus `buses.lead_minutes`, and as many more after
  each `buses.interval_minutes`. With no `now`, all are there. Those of an adopted plan are there
  when it needs them.
- A bus can start its next trip at once where it has arrived. It is back at its origin after the
  same drive, without stops. To be sent anywhere else takes it the lead time more.
- No bus calls at an evacuated station.
"""

from collections import Counter
from collections.abc import Iterator

from turnout.model.bus_fleet import Trip, buses_there
from turnout.model.clock import to_seconds
from turnout.model.movement import Movement
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.words import clock, count


def check(day: Day) -> Iterator[Breach]:
    buses = sorted((m for m in day.planned if m.kind == "bus"), key=lambda m: m.visits[0].departure)
    ordered = Counter(other.visits[0] for other in day.situation.ordered if other.kind == "bus")
    too_soon = False
    for bus in buses:
        ordered[bus.visits[0]] -= 1
        if breach := ordered[bus.visits[0]] < 0 and _too_soon(day, bus):
            too_soon = True
            yield breach
        yield from _faults(day, bus)
    if buses and not too_soon:
        yield from _too_few(day, buses)


def _breach(day: Day, bus: Movement, fault: str) -> Breach:
    first = bus.visits[0]
    return Breach(f"{day.words.service(bus)} {fault}", [bus.id], [first.station], first.departure)


def _too_soon(day: Day, bus: Movement) -> Breach | None:
    now = day.situation.now
    earliest = 0 if now is None else now + to_seconds(day.case.settings.buses.lead_minutes)
    if bus.visits[0].departure >= earliest:
        return None
    return _breach(day, bus, f"leaves too soon: no bus can be there before {clock(earliest)}")


def _faults(day: Day, bus: Movement) -> Iterator[Breach]:
    most = day.case.settings.buses.capacity
    if bus.capacity is not None and bus.capacity > most:
        yield _breach(day, bus, f"is to carry {bus.capacity}, but a bus holds {most}")
    for closure in (each for each in day.situation.restrictions if each.evacuated):
        start = max(closure.start, day.situation.now or 0)
        calls = (v for v in bus.visits if v.stops and v.station == closure.stations[0])
        if any(start <= visit.arrival < closure.end for visit in calls):
            station = day.words.station(closure.stations[0])
            yield _breach(day, bus, f"calls at {station}, which is evacuated")


def _too_few(day: Day, buses: list[Movement]) -> Iterator[Breach]:
    """Each trip needs a bus that has just come, or that of an earlier trip: a matching."""
    there, settings = buses_there(day.situation), day.case.settings.buses
    trips, lead = [Trip.of(day.case, bus) for bus in buses], to_seconds(settings.lead_minutes)
    sources = [
        [n for n in reversed(range(own)) if trips[n].ready_at(trip.origin, lead) <= trip.departure]
        + [~n for n, time in enumerate(there[: len(trips)]) if time <= trip.departure]
        for own, trip in enumerate(trips)
    ]
    taken_by: dict[int, int] = {}

    def finds_one(trip: int, tried: set[int]) -> bool:
        for source in sorted(sources[trip], key=taken_by.__contains__):
            if source not in tried:
                tried.add(source)
                if source not in taken_by or finds_one(taken_by[source], tried):
                    taken_by[source] = trip
                    return True
        return False

    for number, (bus, trip) in enumerate(zip(buses, trips, strict=True)):
        if not finds_one(number, set()) and trip.departure >= (day.situation.now or 0):
            come = sum(time <= trip.departure for time in there)
            fleet = f"with {settings.available} available"
            if come < settings.available:
                fleet = f"as only {count(come, 'bus has', 'buses have')} come by then"
            yield _breach(day, bus, f"has no bus that can be there in time, {fleet}")
            return
