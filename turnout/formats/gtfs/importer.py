"""The steps of an import, in order."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from turnout.errors import InputError, Problem
from turnout.formats.assembly import Base, assemble
from turnout.formats.demand import Counts, DemandOptions
from turnout.formats.demand.estimate import estimate_demand
from turnout.formats.duties.tods import read_runs
from turnout.formats.edits import Edits
from turnout.formats.files import read_file
from turnout.formats.gtfs.agencies import main_agency
from turnout.formats.gtfs.buses import without_buses
from turnout.formats.gtfs.day_before import of_the_day
from turnout.formats.gtfs.duplicates import without_common_numbers, without_copies
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.frequencies import Departures, read_departures, repeated, with_runs
from turnout.formats.gtfs.joins import with_joins
from turnout.formats.gtfs.operations import guess_operations
from turnout.formats.gtfs.positions import mend_positions
from turnout.formats.gtfs.railway import Railway, build_railway
from turnout.formats.gtfs.routes import choose_routes
from turnout.formats.gtfs.stations import at_stations
from turnout.formats.gtfs.stop_times import as_trains, read_stop_times
from turnout.formats.gtfs.stops import Stops
from turnout.formats.gtfs.timings import distinct_timings
from turnout.formats.gtfs.tracks import about_overtakings
from turnout.formats.gtfs.transfers import read_transfers, with_through_trains
from turnout.formats.gtfs.trips import Trip, read_trips
from turnout.formats.gtfs.unit_types import with_unit_types
from turnout.formats.gtfs.units import stays, with_next, workings
from turnout.formats.notes import Notes, about
from turnout.formats.rotations.blocks import read_blocks
from turnout.formats.sizes import check_size, check_trains
from turnout.garbage import seldom_collected
from turnout.model.case import Case
from turnout.model.network import Network
from turnout.model.rolling_stock import with_rotations
from turnout.model.settings import Settings
from turnout.model.timetable import MOST_PLACES, Train
from turnout.words import count

STEPS = (
    "Reading the calendar",
    "Reading the timetable",
    "Working out the track",
    "Estimating demand",
    "Applying edits and demand",
)
_GUESSED_SETTINGS = (
    *("operations.running_margin_percent", "operations.headway_minutes"),
    *("operations.turn_minutes", "operations.layover_minutes"),
    *("buses.available", "buses.capacity", "buses.lead_minutes"),
)


@dataclass(frozen=True)
class Imported:
    case: Case
    report: Notes
    """What was `read`, `guessed` and `dropped`, and why."""

    @property
    def notes(self) -> tuple[str, ...]:
        """The whole report."""
        return self.report.sentences


def import_gtfs(
    feed: Path | str,
    date: datetime.date,
    *,
    demand: Path | str | None = None,
    capacity: int | None = None,
    routes: Sequence[str] | None = None,
    name: str | None = None,
    on_progress: Callable[[str], None] | None = None,
    profile: Path | str | None = None,
    demand_options: DemandOptions | None = None,
    edits: Edits | None = None,
) -> Imported:
    """One service day of a feed, which is a zip or a folder.

    `routes` are ids or names, of any type; by default, all rail and metro. With no `demand`
    table, demand is estimated. `on_progress` is told the name of each step as it starts.
    """
    report = on_progress or (lambda step: None)
    counts = None
    if demand is not None:
        shares = None if profile is None else read_file(profile)
        counts = Counts(read_file(demand), shares, demand_options or DemandOptions())
    elif profile is not None:
        raise InputError(Problem("A profile needs a table of demand to spread.", field="profile"))
    base = read_day(Feed(Path(feed)), date, capacity, routes, name, report)
    report(STEPS[4])
    assembled = assemble(base, edits or Edits(), counts, stored=Edits())
    if assembled.unmapped:
        raise InputError(
            *(station.problem for station in assembled.unmapped),
            "Say which station each name means in a table with the columns name and station "
            "(--demand-names). With no station, its passengers are left out.",
        )
    return Imported(assembled.case, assembled.notes)


@seldom_collected()
def read_day(
    feed: Feed,
    date: datetime.date,
    capacity: int | None,
    routes: Sequence[str] | None,
    name: str | None,
    report: Callable[[str], None],
) -> Base:
    """The day as the feed alone gives it, with estimated demand."""
    if capacity is not None and not 1 <= capacity <= MOST_PLACES:
        cause = f"A train holds from 1 to {MOST_PLACES:,} passengers, not {capacity}."
        raise InputError(Problem(cause, field="capacity"))
    report(STEPS[0])
    notes = feed.notes
    trips, calendar = read_trips(date, feed, choose_routes(feed, routes))
    report(STEPS[1])
    stops = Stops(feed)
    with feed.problems.collecting():
        agency = main_agency(feed, trips.values())
    stop_times = read_stop_times(feed, trips, stops)
    trips = without_buses(trips, stop_times, stops, notes)
    used = sorted({stop for trip in trips for stop in stop_times.stops_of(trip)})
    transfers = read_transfers(feed, stops.around(used))
    departures = read_departures(feed, {id for id in trips if trips[id].runs_today}, trips)
    feed.problems.raise_if_any()
    mend_positions(stop_times.itineraries(trips), stops, notes)
    feed.problems.raise_if_any()
    every_train = as_trains(stop_times, trips, stops, notes)
    del stop_times
    own = [train for train in every_train if trips[train.id].runs_today]
    check_trains(with_runs(own, departures), feed.name)
    report(STEPS[2])
    days = calendar.days()
    timings = distinct_timings(every_train, trips, departures, days)
    railway = build_railway(feed, timings, days, stops, agency.name, transfers.changes)
    trains = of_the_day(every_train, trips, departures, calendar, date, agency.timezone, notes)
    trains = _on_the_track(trains, railway, trips, departures, feed)
    # The trains of a repeated trip cannot all be one unit.
    once = [train for train in every_train if train.id not in departures]
    links = workings(once, trips, transfers.linked, railway.station_of, days)
    trains, network = with_unit_types(with_next(trains, links, notes), railway, links, days, notes)
    trains = [replace(train, capacity=capacity) for train in trains]
    settings = Settings(
        name=name or agency.name or Path(feed.name).stem,
        timezone=agency.timezone,
        date=date,
        agency_url=agency.url,
        guessed=(*_GUESSED_SETTINGS, "demand"),
        operations=guess_operations(trains, notes),
    )
    case = Case(settings, network, tuple(trains), ())
    check_size(case, feed.name)
    case = with_through_trains(case, stays(links, railway.station_of), notes)
    case = with_rotations(case, read_blocks(feed, date, case))
    case = replace(case, duties=read_runs(feed, date, case))
    notes.guessed += about(
        sorted(feed.not_utf8), "file", "Read {} as Windows-1252, not being UTF-8"
    )
    notes.read[:0] = _summary(case)
    report(STEPS[3])
    return Base(replace(case, demand=estimate_demand(case)), notes, _unserved(stops, case.network))


def _on_the_track(
    trains: list[Train],
    railway: Railway,
    trips: Mapping[str, Trip],
    departures: Departures,
    feed: Feed,
) -> list[Train]:
    notes = feed.notes
    trains = at_stations(trains, railway.station_of, notes)
    if not trains:
        raise InputError(Problem("No trip of this date leaves its station.", "stop_times.txt"))
    trains = [railway.hops.routed(train) for train in trains]
    # Again, now that they have a call at each station that they pass.
    check_trains(with_runs(trains, departures), feed.name)
    trains = repeated(trains, departures, notes)
    trains = without_common_numbers(without_copies(trains, trips, notes), notes)
    trains.sort(key=lambda train: (train.departure, train.id))
    if expresses := sum(any(call.stop_id is None for call in train.calls) for train in trains):
        passing = count(expresses, "train")
        notes.guessed.append(f"Interpolated times for {passing} at stations passed.")
    trains = with_joins(trains, notes)
    notes.guessed += about_overtakings(trains)
    return trains


def _unserved(stops: Stops, network: Network) -> tuple[str, ...]:
    served = {text for s in network.stations for text in (s.code, *s.aliases)}
    others = (row for stop, row in stops.rows.items() if stop not in served)
    return tuple(sorted({row[column] for row in others for column in ("stop_id", "stop_name")}))


def _summary(case: Case) -> list[str]:
    own = [train for train in case.trains if not train.day]
    lines = {train.line for train in own}
    visited = {call.station for train in case.trains for call in train.calls}
    idle = [station.name for station in case.network.stations if station.code not in visited]
    read = (
        f"Read {count(len(own), 'train')} on {count(len(lines), 'line')} for "
        f"{case.settings.date:%A} {case.settings.date}, with "
        f"{count(len(case.network.stations), 'station')} and "
        f"{count(len(case.network.sections), 'section')}."
    )
    return [read, *about(idle, "station", "Kept {} that no train reaches on this day")]
