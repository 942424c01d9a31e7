"""How long a change takes within a station, and the walks between stations."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from itertools import product
from statistics import median_low
from typing import NamedTuple

from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.stops import Stops
from turnout.formats.notes import Notes, about
from turnout.formats.text import fold
from turnout.formats.track.geometry import Hop, Point, hop, km_between, pairs_within
from turnout.model.case import Case, change_time
from turnout.model.network import Network, Station, Walk
from turnout.words import count

_TIMED, _NEEDS_TIME, _IMPOSSIBLE = 1, 2, 3
_SAME_VEHICLE = 4, 5
_NEVER = 24 * 3600
_NEAR_KM = 0.3
_NAMESAKE_KM = 1.0
_WALKING_MINUTES_PER_KM = 15
_MINUTES_ON_STAIRS = 3


class Change(NamedTuple):
    start: str
    end: str
    kind: int
    seconds: int | None


class Transfers(NamedTuple):
    changes: list[Change]
    linked: list[tuple[str, str]]
    """Pairs of trips that one vehicle works in turn."""


def read_transfers(feed: Feed, stops: Container[str]) -> Transfers:
    found = Transfers([], [])
    narrow = []
    for row in feed.rows("transfers.txt"):
        start, end = row["from_stop_id"], row["to_stop_id"]
        trips = row["from_trip_id"], row["to_trip_id"]
        if not all(stop in stops or (all(trips) and not stop) for stop in (start, end)):
            continue
        kind = row.whole("transfer_type") or 0
        if kind in _SAME_VEHICLE and all(trips):
            found.linked.append(trips)
        elif any((*trips, row["from_route_id"], row["to_route_id"])) or kind > _IMPOSSIBLE:
            narrow.append(f"row {row.line}")
        else:
            seconds = 0 if kind == _TIMED else row.whole("min_transfer_time", most=_NEVER)
            found.changes.append(Change(start, end, kind, seconds))
    feed.notes.dropped += about(
        narrow,
        "row",
        "Ignored {} of transfers.txt meant only for certain routes or trips",
    )
    return found


def with_transfers(
    network: Network,
    changes: list[Change],
    stops: Stops,
    station_of: Mapping[str, str],
    points: Mapping[str, Point],
    notes: Notes,
) -> Network:
    station_of = {stop: station for stop, station in station_of.items() if station in points}
    given, impossible = _by_station(changes, station_of)
    barred = _barred(changes, stops, station_of) - {a for a, b in given if a == b}
    given |= {(code, code): [_NEVER] for code in barred}
    notes.read += about(
        [network.station[code].name for code in sorted(barred)],
        "station",
        "Set a day as the time to change at {} where the feed forbids it",
    )
    stations = tuple(_timed(s, given.pop((s.code, s.code), [])) for s in network.stations)
    walks = {ends: _guessed_walk(ends, points) for ends in _near(network, points) - impossible}
    for ends, seconds in given.items():
        walks[ends] = Walk(*ends, max(seconds)) if any(seconds) else _guessed_walk(ends, points)
    if timed := sum(station.min_transfer_seconds is not None for station in stations) - len(barred):
        notes.read.append(f"Took the time to change at {count(timed, 'station')} from the feed.")
    names = [" – ".join(network.station[code].name for code in ends) for ends in sorted(walks)]
    notes.guessed += about(
        names, "walk", "Added {} between stations that are close or linked in the feed"
    )
    return Network(stations, network.sections, tuple(walks[ends] for ends in sorted(walks)))


def _by_station(
    changes: Iterable[Change], station_of: Mapping[str, str]
) -> tuple[dict[Hop, list[int]], set[Hop]]:
    """The seconds given for each pair of stations, and the pairs where nobody can change."""
    given: dict[Hop, list[int]] = defaultdict(list)
    impossible = set()
    for start, end, kind, seconds in changes:
        if start in station_of and end in station_of:
            ends = hop(station_of[start], station_of[end])
            if kind == _IMPOSSIBLE:
                impossible.add(ends)
            elif kind <= _NEEDS_TIME:
                given[ends] += [] if seconds is None else [seconds]
    return given, impossible


def _barred(changes: Iterable[Change], stops: Stops, station_of: Mapping[str, str]) -> set[str]:
    """The stations where nobody can change. A ban between some platforms does not make one."""
    banned = {(change.start, change.end) for change in changes if change.kind == _IMPOSSIBLE}
    platforms: dict[str, list[str]] = defaultdict(list)
    for stop, station in station_of.items() if banned else ():
        platforms[station].append(stop)
    return {
        station
        for station, own in platforms.items()
        if all(
            not banned.isdisjoint(product((a, stops.parent(a)), (b, stops.parent(b))))
            for a, b in product(own, own)
        )
    }


def with_through_trains(case: Case, stays: Iterable[tuple[str, int]], notes: Notes) -> Case:
    """Passengers cannot stay on board from one train to another, so the change is made as quick.

    `stays` are the stations where a train goes on as another, each with the seconds between.
    """
    least: dict[str, int] = {}
    for code, seconds in stays:
        station = case.network.station.get(code)
        if station and station.min_transfer_seconds is None:
            least[code] = min(seconds, least.get(code, seconds))
    quick = {
        code: [seconds] for code, seconds in least.items() if seconds < change_time(case, code)
    }
    notes.guessed += about(
        [case.network.station[code].name for code in sorted(quick)],
        "station",
        "Shortened the time to change at {} where a train goes on as another trip, so that its "
        "passengers can too",
    )
    stations = tuple(_timed(s, quick.get(s.code, [])) for s in case.network.stations)
    return replace(case, network=replace(case.network, stations=stations))


def _timed(station: Station, seconds: list[int]) -> Station:
    """One time stands for every pair of platforms: 0 if any change is timed, else the median."""
    if not seconds:
        return station
    return replace(
        station,
        min_transfer_seconds=0 if 0 in seconds else median_low(seconds),
        guessed=station.guessed | {"min_transfer_minutes"},
    )


def _near(network: Network, points: Mapping[str, Point]) -> set[Hop]:
    name = {station.code: fold(station.name.split(" (")[0]) for station in network.stations}
    return {
        (a, b)
        for a, b, km in pairs_within(_NAMESAKE_KM, points)
        if (km <= _NEAR_KM or name[a] == name[b]) and not network.section(a, b)
    }


def _guessed_walk(ends: Hop, points: Mapping[str, Point]) -> Walk:
    km = km_between(points[ends[0]], points[ends[1]])
    minutes = _MINUTES_ON_STAIRS + math.ceil(km * _WALKING_MINUTES_PER_KM)
    return Walk(*ends, 60 * min(minutes, 24 * 60), frozenset({"minutes"}))
