"""How long a change takes within a station, and the walks between stations."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from statistics import median_low
from typing import NamedTuple

from turnout.formats.gtfs.feed import Feed
from turnout.formats.notes import Notes, about
from turnout.formats.text import fold
from turnout.formats.track.geometry import Hop, Point, hop, km_between, pairs_within
from turnout.model.network import Network, Station, Walk
from turnout.words import count

_TIMED, _NEEDS_TIME, _IMPOSSIBLE = 1, 2, 3
_NEAR_KM = 0.3
_NAMESAKE_KM = 1.0
_WALKING_MINUTES_PER_KM = 15
_MINUTES_ON_STAIRS = 3


class Change(NamedTuple):
    start: str
    end: str
    kind: int
    seconds: int | None


def read_changes(feed: Feed, stops: Container[str]) -> list[Change]:
    changes = []
    for row in feed.rows("transfers.txt"):
        start, end = row["from_stop_id"], row["to_stop_id"]
        # What holds for one trip does not hold for its station.
        if start in stops and end in stops and not row["from_trip_id"]:
            kind = row.whole("transfer_type") or 0
            seconds = 0 if kind == _TIMED else row.whole("min_transfer_time", most=24 * 3600)
            changes.append(Change(start, end, kind, seconds))
    return changes


def with_transfers(
    network: Network,
    changes: Iterable[Change],
    station_of: Mapping[str, str],
    points: Mapping[str, Point],
    notes: Notes,
) -> Network:
    given, impossible = _by_station(changes, station_of)
    stations = tuple(_timed(s, given.pop((s.code, s.code), [])) for s in network.stations)
    walks = {ends: _guessed_walk(ends, points) for ends in _near(network, points) - impossible}
    for ends, seconds in given.items():
        walks[ends] = Walk(*ends, max(seconds)) if any(seconds) else _guessed_walk(ends, points)
    if timed := sum(station.min_transfer_seconds is not None for station in stations):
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
