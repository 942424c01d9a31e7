"""A train for each trip, with its times put in order. Its calls still name stops."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from turnout.errors import InputError, Problem
from turnout.formats.case_rows import reference
from turnout.formats.gtfs.feed import ExcusedRow, Feed
from turnout.formats.gtfs.positions import Itinerary
from turnout.formats.gtfs.routes import listed_routes
from turnout.formats.gtfs.stops import Stops
from turnout.formats.gtfs.trips import Trip
from turnout.formats.night import DAY
from turnout.formats.notes import Notes, about
from turnout.formats.tables import Row, Table
from turnout.formats.track.geometry import km_between
from turnout.formats.track.interpolation import GUESSED_TIMES, spread
from turnout.model.timetable import Call, Train

_NOT_AVAILABLE = 1
_ON_REQUEST = 2, 3
_AS_PUBLISHED: frozenset[str] = frozenset()


class _Visit(NamedTuple):
    stop: str
    sequence: int
    pickup_type: int | None
    drop_off_type: int | None


_Times = tuple[int, ...]
"""Arrival and departure; empty if the feed gives neither."""
_StopTime = tuple[_Visit, _Times]


@dataclass(frozen=True, eq=False, slots=True)
class _Schedule:
    """A trip's stop times in order. Many feeds repeat one for each week or day."""

    stop_times: list[_StopTime]
    repairs: list[str]
    fault: str | None


@dataclass
class StopTimes:
    of_trip: dict[str, _Schedule] = field(default_factory=dict)
    by_road: set[str] = field(default_factory=set)
    """The stops of routes that are not rail."""

    def stops_of(self, trip: str) -> set[str]:
        return {visit.stop for visit, _ in self.of_trip[trip].stop_times}

    def itineraries(self, trips: Mapping[str, Trip]) -> Iterator[Itinerary]:
        for own in dict.fromkeys(self.of_trip[trip] for trip in trips):
            if not own.fault:
                yield [(visit.stop, times[0]) for visit, times in own.stop_times if times]


def read_stop_times(feed: Feed, trips: Mapping[str, Trip], stops: Stops) -> StopTimes:
    """A trip of another day with a cell that cannot be read is left with no stop times."""
    rows: dict[str, list[_StopTime]] = {trip: [] for trip in trips}
    not_rail = {route.id for route in listed_routes(feed).values() if not route.is_rail}
    by_road = {row["trip_id"]: row["route_id"] in not_rail for row in feed.rows("trips.txt")}
    found, read = StopTimes(), None
    strays: dict[str, None] = {}
    unreadable = set()
    for row in feed.rows("stop_times.txt"):
        if (name := row["trip_id"]) in trips:
            read = read or _reader(row.table, stops)
            own = row if trips[name].runs_today else ExcusedRow(row)
            rows[name].append(read(own))
            if own.failed and own is not row:
                unreadable.add(name)
        elif name not in by_road:
            strays[repr(name)] = None
        elif by_road[name] and row["stop_id"] in stops.rows:
            found.by_road.add(row["stop_id"])
    if strays and not any(rows.values()):
        cause = (
            f"No trip_id here is that of a trip to import in trips.txt. This file has "
            f"{next(iter(strays))}, for example, and trips.txt has {next(iter(trips))!r}."
        )
        feed.problems.add(Problem(cause, "stop_times.txt"))
    feed.notes.dropped += about(strays, "trip", "Dropped the stop times of {} not in trips.txt")
    known: dict[tuple[_StopTime, ...], _Schedule] = {}
    for trip in trips:
        key = () if trip in unreadable else tuple(rows.pop(trip))
        found.of_trip[trip] = known.get(key) or known.setdefault(key, _in_order(key))
    return found


def as_trains(
    stop_times: StopTimes, trips: Mapping[str, Trip], stops: Stops, notes: Notes
) -> list[Train]:
    """Those of all days. Only the trips of the day itself are remarked on."""
    trains = []
    remarks: dict[str, list[str]] = defaultdict(list)
    calls: dict[_Schedule, tuple[Call, ...]] = {}
    for trip in trips.values():
        own = stop_times.of_trip[trip.id]
        for remark in [own.fault] if own.fault else own.repairs:
            remarks[remark] += [trip.id] if trip.runs_today else []
        if not own.fault:
            if own not in calls:
                calls[own] = _calls(own.stop_times, stops)
            trains.append(_train(trip, calls[own]))
    for remark, ids in remarks.items():
        kind = notes.dropped if remark.startswith("Dropped") else notes.guessed
        kind += about(ids, "trip", remark)
    if not any(trips[train.id].runs_today for train in trains):
        why = " ".join(n for remark, ids in remarks.items() for n in about(ids, "trip", remark))
        cause = f"No trip of this date can be used. {why or 'All are buses.'}"
        raise InputError(Problem(cause, "stop_times.txt"))
    return trains


def _train(trip: Trip, calls: tuple[Call, ...]) -> Train:
    return Train(
        trip.id,
        trip.route.line,
        calls,
        trip_id=trip.id,
        route_id=trip.route.id,
        direction_id=trip.direction,
        number=trip.number or None,
        route_type=trip.route.valid_type,
    )


def _reader(table: Table, stops: Stops) -> Callable[[Row], _StopTime]:
    def visit(row: Row) -> _Visit:
        row.require("stop_sequence")
        return _Visit(
            stop=reference(row, "stop_id", stops.rows, "stops.txt"),
            sequence=row.whole("stop_sequence", most=2**32) or 0,
            pickup_type=row.whole("pickup_type"),
            drop_off_type=row.whole("drop_off_type"),
        )

    def times(row: Row) -> _Times:
        given = [t for t in (row.time("arrival_time"), row.time("departure_time")) if t is not None]
        return (given[0], given[-1]) if given else ()

    visit_of = table.reader(("stop_id", "stop_sequence", "pickup_type", "drop_off_type"), visit)
    times_of = table.reader(("arrival_time", "departure_time"), times)
    return lambda row: (visit_of(row), times_of(row))


def _in_order(given: tuple[_StopTime, ...]) -> _Schedule:
    repairs = []
    stop_times = sorted(given, key=lambda each: (each[0].sequence, each[1]))
    if any(a.sequence == b.sequence for (a, _), (b, _) in pairwise(stop_times)):
        repairs.append("Ordered {} by time where a stop_sequence repeats")
    if not all(times for _, times in stop_times):
        repairs.append("Interpolated the missing times of {}")
    latest = 0
    for index, (visit, times) in enumerate(stop_times):
        counted_on = tuple(latest := t + DAY if latest - t > DAY / 2 else t for t in times)
        if counted_on != times:
            stop_times[index] = visit, counted_on
            repairs.append("Counted on past 24:00 for {} whose times start again at midnight")
    return _Schedule(stop_times, list(dict.fromkeys(repairs)), _fault(stop_times))


def _fault(stop_times: list[_StopTime]) -> str | None:
    if len({visit.stop for visit, _ in stop_times}) < 2:
        return "Dropped {} with fewer than two stops"
    if not stop_times[0][1] or not stop_times[-1][1]:
        return "Dropped {} with no time at the first or last stop"
    times = [time for _, own in stop_times for time in own]
    return None if times == sorted(times) else "Dropped {} whose times go backwards"


def _calls(stop_times: list[_StopTime], stops: Stops) -> tuple[Call, ...]:
    timed = [index for index, (_, times) in enumerate(stop_times) if times]
    between: dict[int, int] = {}
    for start, end in pairwise(timed):
        if end > start + 1:
            points = [stops.point(visit.stop) for visit, _ in stop_times[start : end + 1]]
            lengths = [km_between(a, b) for a, b in pairwise(points)]
            times = spread(stop_times[start][1][1], stop_times[end][1][0], lengths)
            between.update(enumerate(times, start + 1))
    return tuple(_call(*stop_time, between.get(i, 0)) for i, stop_time in enumerate(stop_times))


def _call(visit: _Visit, times: _Times, interpolated: int) -> Call:
    arrival, departure = times or (interpolated, interpolated)
    on, off = visit.pickup_type, visit.drop_off_type
    pickup, drop_off = on != _NOT_AVAILABLE, off != _NOT_AVAILABLE
    return Call(
        station=visit.stop,
        arrival=arrival,
        departure=departure,
        # Feeds list a timing point as a stop where nobody gets on or off.
        stops=pickup or drop_off or departure > arrival,
        pickup=pickup,
        drop_off=drop_off,
        stop_id=visit.stop,
        stop_sequence=visit.sequence,
        guessed=_AS_PUBLISHED if times else GUESSED_TIMES,
        pickup_request=on if on in _ON_REQUEST else None,
        drop_off_request=off if off in _ON_REQUEST else None,
    )
