"""Times the buses, which meet no train, but are few and must be where their trips begin."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS, Day
from turnout.arrays.railway import Index
from turnout.compiled import NEVER, NONE, Array, Record, inner, kernel, quick_kernel, record
from turnout.model.bus_fleet import buses_there
from turnout.model.clock import to_seconds
from turnout.model.roads import junctions
from turnout.model.situation import Situation

# A bus that reaches the station in this period drives past.
NO_CALL = record(station=np.int32, start=np.int32, end=np.int32)

# After its latest trip, as in `model.bus_fleet.Trip`. One that has made none is at NONE.
_BUS = record(arrival=np.int32, origin=np.int32, end=np.int32, way_back=np.int32)

TRIP = record(
    departure=np.int32, arrival=np.int32, origin=np.int32, end=np.int32, way_back=np.int32
)


class Road(NamedTuple):
    there: Array
    """By bus: when it can first leave."""
    lead: int
    no_calls: Array


def road_of(situation: Situation, index: Index) -> Road:
    evacuated = (each for each in situation.restrictions if each.evacuated)
    no_calls = [(index.station[each.stations[0]], each.start, each.end) for each in evacuated]
    no_calls += [(index.station[code], 0, NEVER) for code in junctions(situation.case)]
    return Road(
        np.array(buses_there(situation), np.int32),
        to_seconds(situation.case.settings.buses.lead_minutes),
        np.array(no_calls, NO_CALL),
    )


@kernel
def time_buses(road: Road, tracks: Array, day: Day, timing: Array) -> bool:
    """In the order in which they are due, each trip waits for a bus. False if there is none."""
    calls, services = day.calls, day.services
    buses: Array = np.zeros(min(len(road.there), len(services)), _BUS)
    for number, bus in enumerate(buses):
        bus.arrival, bus.end = road.there[number], NONE
    is_timed = np.zeros(len(services), np.bool_)
    added = len(services)
    while added > 0 and services[added - 1].train == NONE:
        added -= 1
    while True:
        trip, due = NONE, NEVER
        for service in range(added, len(services)):
            own = services[service]
            if own.kind == BUS and not is_timed[service] and timing[own.first].not_before < due:
                trip, due = service, timing[own.first].not_before
        if trip == NONE or len(buses) == 0:
            return trip == NONE
        own, is_timed[trip] = services[trip], True
        origin = calls[own.first].station
        bus = buses[_best_bus(road, buses, origin, due)]
        has_left = timing[own.first].seen_departure != NONE
        wait = 0 if has_left else max(0, _ready(road, bus, origin) - due)
        bus.origin, bus.end, bus.way_back = origin, calls[own.last].station, 0
        for call in range(own.first, own.last + 1):
            calls[call].arrival += wait
            calls[call].departure += wait
            calls[call].stops = _may_call(road, calls[call])
            if call < own.last:
                bus.way_back += int(np.ceil(tracks[calls[call].track].by_road))
        bus.arrival = calls[own.last].departure = calls[own.last].arrival


@quick_kernel
def first_without_a_bus(road: Road, trips: Array) -> int:
    """Of these, in the order in which they leave, the first that would wait. NONE if none would."""
    buses: Array = np.zeros(min(len(road.there), len(trips)), _BUS)
    for number, bus in enumerate(buses):
        bus.arrival, bus.end = road.there[number], NONE
    for number, trip in enumerate(trips):
        if len(buses) == 0:
            return number
        bus = buses[_best_bus(road, buses, trip.origin, trip.departure)]
        if _ready(road, bus, trip.origin) > trip.departure:
            return number
        bus.arrival, bus.origin = trip.arrival, trip.origin
        bus.end, bus.way_back = trip.end, trip.way_back
    return NONE


@inner
def _ready(road: Road, bus: Record, station: int) -> int:
    if bus.end == NONE or bus.end == station:
        return bus.arrival + 0
    return bus.arrival + bus.way_back + road.lead * (station != bus.origin)


@inner
def _best_bus(road: Road, buses: Array, station: int, due: int) -> int:
    """The one that lets it leave soonest: one that is at work, and of those the last to be free."""
    best, least = 0, (NEVER + 1, 0, 0)
    for number, bus in enumerate(buses):
        ready, is_new = _ready(road, bus, station), int(bus.end == NONE)
        rank = max(ready, due), is_new, ready if is_new else -ready
        if rank < least:
            best, least = number, rank
    return best


@inner
def _may_call(road: Road, call: Record) -> bool:
    may = True
    for barred in road.no_calls:
        may &= not (barred.station == call.station and barred.start <= call.arrival < barred.end)
    return may
