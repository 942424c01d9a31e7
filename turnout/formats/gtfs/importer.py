"""The steps of an import, in order."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from turnout.errors import InputError, Problem
from turnout.formats.demand import read_demand
from turnout.formats.demand_estimate import estimate_demand
from turnout.formats.files import read_bytes
from turnout.formats.gtfs.agencies import Agency, main_agency
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.frequencies import read_departures, repeated
from turnout.formats.gtfs.hops import Hops
from turnout.formats.gtfs.joins import with_joins
from turnout.formats.gtfs.platforms import with_platforms
from turnout.formats.gtfs.routes import choose_routes
from turnout.formats.gtfs.sections import routed, timed_sections
from turnout.formats.gtfs.shapes import read_shapes
from turnout.formats.gtfs.stations import at_stations, gather_stations
from turnout.formats.gtfs.stop_times import read_trains
from turnout.formats.gtfs.stops import Stops
from turnout.formats.gtfs.tracks import with_tracks
from turnout.formats.gtfs.transfers import with_transfers
from turnout.formats.gtfs.trips import Trip, trips_on
from turnout.formats.gtfs.units import with_next, with_unit_types
from turnout.formats.notes import Notes, counted
from turnout.model.case import Case
from turnout.model.network import Network
from turnout.model.settings import Operations, Settings
from turnout.model.timetable import Train

_RUNNING_MARGIN_PERCENT = 5
_LARGEST_CAPACITY = 100_000


@dataclass(frozen=True)
class Imported:
    case: Case
    notes: tuple[str, ...]
    """What was read, guessed and dropped, and why."""


def import_gtfs(
    feed: Path | str,
    date: datetime.date,
    *,
    demand: Path | str | None = None,
    capacity: int | None = None,
    routes: Sequence[str] | None = None,
    name: str | None = None,
    on_progress: Callable[[str], None] | None = None,
) -> Imported:
    """One service day of a feed, which is a zip or a folder.

    `routes` are ids or names, of any type; by default, all rail and metro. With no `demand`
    table, demand is estimated. `on_progress` is told the name of each step as it starts.
    """
    report = on_progress or (lambda step: None)
    if capacity is not None and not 1 <= capacity <= _LARGEST_CAPACITY:
        cause = f"A train holds from 1 to {_LARGEST_CAPACITY:,} passengers, not {capacity}."
        raise InputError(Problem(cause, field="capacity"))
    table = None if demand is None else (read_bytes(Path(demand)), Path(demand).name)
    report("Reading the timetable")
    source = Feed(Path(feed))
    notes = source.notes
    trips = trips_on(date, source, choose_routes(source, routes))
    agency = main_agency(source, trips.values())
    stops = Stops(source)
    trains = read_trains(source, trips, stops)
    report("Working out the track")
    network, trains = _railway(source, trains, trips, stops, agency)
    trains = with_unit_types(with_next(trains, trips, notes), notes)
    trains = [replace(train, capacity=capacity) for train in trains]
    settings = _settings(name or agency.name or Path(feed).stem, agency, date, table is None)
    case = Case(settings, network, tuple(trains), ())
    _note_settings(capacity, notes)
    notes.about(sorted(source.not_utf8), "file", "Read {} as Windows-1252, not being UTF-8")
    if table is None:
        report("Estimating demand")
        case = replace(case, demand=estimate_demand(case, notes))
    else:
        report("Reading demand")
        others = [row[column] for row in stops.rows.values() for column in ("stop_id", "stop_name")]
        case = replace(case, demand=read_demand(*table, case, notes, left_out=others))
    return Imported(case, (_summary(case), *notes))


def _railway(
    feed: Feed, trains: list[Train], trips: Mapping[str, Trip], stops: Stops, agency: Agency
) -> tuple[Network, list[Train]]:
    notes = feed.notes
    stations, station_of = gather_stations(trains, stops, agency.name, notes)
    feed.problems.raise_if_any()
    trains = at_stations(trains, station_of, notes)
    if not trains:
        raise InputError(Problem("No trip of this date leaves its station.", "stop_times.txt"))
    points = {station.code: (station.lat or 0.0, station.lon or 0.0) for station in stations}
    hops = Hops(trains, points, read_shapes(feed, trips, trains))
    km = hops.sections()
    trains = [routed(train, hops, km) for train in trains]
    trains = repeated(trains, read_departures(feed, {train.id for train in trains}))
    trains.sort(key=lambda train: (train.departure, train.id))
    expresses = sum(any(call.stop_id is None for call in train.calls) for train in trains)
    notes.append("Guessed the sections, their lengths and running times from where trains stop.")
    if expresses:
        notes.append(f"Interpolated times for {counted(expresses, 'train')} at stations passed.")
    trains = with_joins(trains, notes)
    sections = with_tracks(timed_sections(trains, km), trains, notes)
    network = Network(tuple(with_platforms(stations, trains, notes)), tuple(sections))
    return with_transfers(network, feed, station_of, points), trains


def _settings(name: str, agency: Agency, date: datetime.date, estimated: bool) -> Settings:
    return Settings(
        name=name,
        timezone=agency.timezone,
        date=date,
        guessed=("operations.running_margin_percent", *(["demand"] if estimated else [])),
        operations=Operations(running_margin_percent=_RUNNING_MARGIN_PERCENT),
    )


def _note_settings(capacity: int | None, notes: Notes) -> None:
    notes.append(
        f"Guessed that late trains can run {_RUNNING_MARGIN_PERCENT}% faster than published. "
        "Headways, turn times and buses have their default settings, and no unit is spare."
    )
    if capacity is None:
        notes.append("No capacity was given, so no train is ever full.")


def _summary(case: Case) -> str:
    lines = {train.line for train in case.trains}
    return (
        f"Read {counted(len(case.trains), 'train')} on {counted(len(lines), 'line')} for "
        f"{case.settings.date:%A} {case.settings.date}, with "
        f"{counted(len(case.network.stations), 'station')} and "
        f"{counted(len(case.network.sections), 'section')}."
    )
