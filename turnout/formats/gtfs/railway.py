"""The stations and the track, from all of the feed's days, so that every day has the same."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from turnout.errors import InputError, Problem
from turnout.formats.gtfs.days import Days
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.forks import Junction
from turnout.formats.gtfs.frequencies import moved
from turnout.formats.gtfs.hops import Hops
from turnout.formats.gtfs.joins import with_joins
from turnout.formats.gtfs.platforms import with_platforms
from turnout.formats.gtfs.shapes import read_shapes
from turnout.formats.gtfs.single_track import with_single_track
from turnout.formats.gtfs.stations import gather_stations
from turnout.formats.gtfs.stops import Stops
from turnout.formats.gtfs.timings import Timing
from turnout.formats.gtfs.tracks import with_tracks
from turnout.formats.gtfs.traffic import Traffic
from turnout.formats.gtfs.transfers import Change, with_transfers
from turnout.formats.notes import Notes, about
from turnout.formats.track.calls import calls_at, timed_sections
from turnout.model.network import Network, Station
from turnout.model.timetable import Train


@dataclass(frozen=True)
class Railway:
    network: Network
    station_of: Mapping[str, str]
    """By stop."""
    hops: Hops
    timings: list[Timing]
    """With a call at every station on their way."""


def build_railway(
    feed: Feed, timings: list[Timing], days: Days, stops: Stops, agency: str, changes: list[Change]
) -> Railway:
    notes = feed.notes
    stations, station_of = gather_stations([t.train for t in timings], stops, agency, notes)
    feed.problems.raise_if_any()
    timings = [
        replace(timing, train=replace(timing.train, calls=calls))
        for timing in timings
        if len(calls := calls_at(timing.train, station_of)) > 1
    ]
    if not timings:
        raise InputError(Problem("No trip leaves its station.", "stop_times.txt"))
    points = {station.code: (station.lat or 0.0, station.lon or 0.0) for station in stations}
    courses: Counter[tuple[tuple[str, ...], str]] = Counter()
    for timing in timings:
        courses[tuple(c.station for c in timing.train.calls), timing.shape] += timing.runs(days)
    hops = Hops(courses, points, read_shapes(feed, timings))
    timings = [replace(timing, train=hops.routed(timing.train)) for timing in timings]
    notes.guessed.append(
        "Guessed the sections, their lengths and running times from where trains stop on all "
        "of the feed's days."
    )
    traffic = Traffic(timings, days)
    stations = with_platforms([s for s in stations if s.code in traffic.visits], traffic, notes)
    points = {station.code: points[station.code] for station in stations}
    stations += _junctions(hops.junctions, stations, notes)
    sections = timed_sections([timing.train for timing in timings], hops.km)
    sections = with_tracks(sections, _busiest_day(timings, days), notes)
    network = with_single_track(Network(tuple(stations), tuple(sections)), traffic, notes)
    network = with_transfers(network, changes, stops, station_of, points, notes)
    return Railway(network, station_of, hops, timings)


def _junctions(
    junctions: Iterable[Junction], stations: list[Station], notes: Notes
) -> list[Station]:
    names = {station.code: station.name for station in stations}
    made = []
    for junction in junctions:
        place = names[junction.trunk].split(" Junction")[0]
        name, number = f"{place} Junction", 1
        while name in names.values():
            name = f"{place} Junction {(number := number + 1)}"
        names[junction.code] = name
        lat, lon = (round(degrees, 6) for degrees in junction.point)
        made.append(Station(junction.code, name, lat, lon, turn=False, guessed=frozenset({"turn"})))
    notes.guessed += about(
        [station.name for station in made], "junction", "Added {} where the shapes of lines part"
    )
    return made


def _busiest_day(timings: list[Timing], days: Days) -> list[Train]:
    runs: Counter[int] = Counter()
    for timing in timings:
        runs[timing.days] += len(timing.shifts)
    kind = int((np.array([*runs.values()]) @ days.table([*runs])).argmax())
    trains = [
        moved(timing.train, f"{timing.train.id} {shift}", shift) if shift else timing.train
        for timing in timings
        if timing.days >> kind & 1
        for shift in timing.shifts
    ]
    return with_joins(trains, Notes())
