"""A train for each trip, with its times put in order. Its calls still name stops."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from turnout.errors import InputError, Problem
from turnout.formats.case_rows import reference
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.stops import Stops
from turnout.formats.gtfs.trips import Trip
from turnout.formats.night import DAY
from turnout.formats.notes import Notes, about
from turnout.formats.tables import Row
from turnout.formats.track.geometry import km_between
from turnout.formats.track.interpolation import GUESSED_TIMES, spread
from turnout.model.timetable import Call, Train

_NOT_AVAILABLE = 1
_ON_REQUEST = 2, 3


@dataclass(slots=True)
class _StopTime:
    stop: str
    sequence: int
    times: list[int]
    """Arrival and departure; empty if the feed gives neither."""
    pickup_type: int | None
    drop_off_type: int | None


StopTimes = dict[str, list[_StopTime]]


def read_stop_times(feed: Feed, trips: Mapping[str, Trip], stops: Stops) -> StopTimes:
    stop_times: StopTimes = {trip: [] for trip in trips}
    known = {row["trip_id"] for row in feed.rows("trips.txt")}
    strays: dict[str, None] = {}
    for row in feed.rows("stop_times.txt"):
        if row["trip_id"] in trips:
            stop_times[row["trip_id"]].append(_stop_time(row, stops))
        elif row["trip_id"] not in known:
            strays[repr(row["trip_id"])] = None
    feed.notes.dropped += about(strays, "trip", "Dropped the stop times of {} not in trips.txt")
    return stop_times


def as_trains(
    stop_times: StopTimes, trips: Mapping[str, Trip], stops: Stops, notes: Notes
) -> list[Train]:
    """It empties `stop_times` as it goes. Only the trips of the day itself are remarked on."""
    trains = []
    remarks: dict[str, list[str]] = defaultdict(list)
    for trip in trips.values():
        own = stop_times.pop(trip.id)
        repairs = _repair(own)
        fault = _fault(own)
        for remark in [fault] if fault else repairs:
            remarks[remark] += [trip.id] if trip.runs_today else []
        if not fault:
            calls = _calls(own, stops)
            trains.append(_train(trip, calls))
    for remark, ids in remarks.items():
        kind = notes.dropped if remark.startswith("Dropped") else notes.guessed
        kind += about(ids, "trip", remark)
    if not any(trips[train.id].runs_today for train in trains):
        why = " ".join(n for remark, ids in remarks.items() for n in about(ids, "trip", remark))
        raise InputError(Problem(f"No trip of this date can be used. {why}", "stop_times.txt"))
    return trains


def _train(trip: Trip, calls: tuple[Call, ...]) -> Train:
    route = trip.route
    return Train(
        trip.id, route.line, calls, trip_id=trip.id, route_id=route.id, direction_id=trip.direction
    )


def _stop_time(row: Row, stops: Stops) -> _StopTime:
    row.require("stop_sequence")
    times = [t for t in (row.time("arrival_time"), row.time("departure_time")) if t is not None]
    return _StopTime(
        stop=reference(row, "stop_id", stops.rows, "stops.txt"),
        sequence=row.whole("stop_sequence", most=2**32) or 0,
        times=[times[0], times[-1]] if times else [],
        pickup_type=row.whole("pickup_type"),
        drop_off_type=row.whole("drop_off_type"),
    )


def _repair(stop_times: list[_StopTime]) -> list[str]:
    """Puts the stop times in order, and says what that took."""
    repairs = []
    stop_times.sort(key=lambda stop_time: (stop_time.sequence, stop_time.times))
    if any(a.sequence == b.sequence for a, b in pairwise(stop_times)):
        repairs.append("Ordered {} by time where a stop_sequence repeats")
    if not all(stop_time.times for stop_time in stop_times):
        repairs.append("Interpolated the missing times of {}")
    latest = 0
    for stop_time in stop_times:
        for index, time in enumerate(stop_time.times):
            if latest - time > DAY / 2:
                stop_time.times[index] += DAY
                repairs.append("Counted on past 24:00 for {} whose times start again at midnight")
            latest = stop_time.times[index]
    return list(dict.fromkeys(repairs))


def _fault(stop_times: list[_StopTime]) -> str | None:
    if len({stop_time.stop for stop_time in stop_times}) < 2:
        return "Dropped {} with fewer than two stops"
    if not stop_times[0].times or not stop_times[-1].times:
        return "Dropped {} with no time at the first or last stop"
    times = [time for stop_time in stop_times for time in stop_time.times]
    return None if times == sorted(times) else "Dropped {} whose times go backwards"


def _calls(stop_times: list[_StopTime], stops: Stops) -> tuple[Call, ...]:
    timed = [index for index, stop_time in enumerate(stop_times) if stop_time.times]
    between: dict[int, int] = {}
    for start, end in pairwise(timed):
        if end > start + 1:
            points = [stops.point(stop_time.stop) for stop_time in stop_times[start : end + 1]]
            lengths = [km_between(a, b) for a, b in pairwise(points)]
            times = spread(stop_times[start].times[1], stop_times[end].times[0], lengths)
            between.update(enumerate(times, start + 1))
    return tuple(_call(stop_time, between.get(i, 0)) for i, stop_time in enumerate(stop_times))


def _call(stop_time: _StopTime, interpolated: int) -> Call:
    arrival, departure = stop_time.times or (interpolated, interpolated)
    on, off = stop_time.pickup_type, stop_time.drop_off_type
    pickup, drop_off = on != _NOT_AVAILABLE, off != _NOT_AVAILABLE
    return Call(
        station=stop_time.stop,
        arrival=arrival,
        departure=departure,
        # Feeds list a timing point as a stop where nobody gets on or off.
        stops=pickup or drop_off or departure > arrival,
        pickup=pickup,
        drop_off=drop_off,
        stop_id=stop_time.stop,
        stop_sequence=stop_time.sequence,
        guessed=frozenset() if stop_time.times else GUESSED_TIMES,
        pickup_request=on if on in _ON_REQUEST else None,
        drop_off_request=off if off in _ON_REQUEST else None,
    )
