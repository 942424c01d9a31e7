"""Spells out the trips that a feed gives as "every so many minutes"."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from turnout.errors import Problem
from turnout.formats.gtfs.feed import ExcusedRow, Feed
from turnout.formats.notes import Notes
from turnout.model.clock import format_time
from turnout.model.timetable import Train
from turnout.words import count

_MOST_TRAINS = 100_000
_MOST_TRAINS_ON_ALL_DAYS = 500_000

Departures = Mapping[str, Mapping[int, bool]]
"""When each repeated trip leaves, in order, and whether the feed promises that very time."""


def read_departures(feed: Feed, trips: Collection[str], others: Collection[str] = ()) -> Departures:
    """A period includes its start and excludes its end.

    `others` are the trips of other days, whose periods are left out if they are at fault.
    """
    periods: list[tuple[str, range, bool]] = []
    for given in feed.rows("frequencies.txt"):
        if given["trip_id"] in trips or given["trip_id"] in others:
            row = given if given["trip_id"] in trips else ExcusedRow(given)
            row.require("start_time", "end_time", "headway_secs")
            start, end = row.time("start_time") or 0, row.time("end_time") or 0
            headway = row.whole("headway_secs", least=1) or 1
            if end < start and not row.failed:
                row.report("end_time", "The period ends before it starts.")
            times = range(start, max(end, start + 1), headway)
            if not row.failed:
                periods.append((row["trip_id"], times, row["exact_times"] == "1"))
    if (total := sum(len(times) for trip, times, _ in periods if trip in trips)) > _MOST_TRAINS:
        cause = f"This gives {total:,} trains, over {_MOST_TRAINS:,}. Check headway_secs."
        feed.problems.add(Problem(cause, "frequencies.txt"))
        return {}
    if sum(len(times) for _, times, _ in periods) > _MOST_TRAINS_ON_ALL_DAYS:
        periods = [period for period in periods if period[0] in trips]
    departures: dict[str, dict[int, bool]] = {}
    for trip, times, is_exact in periods:
        departures.setdefault(trip, {}).update(dict.fromkeys(times, is_exact))
    return {trip: dict(sorted(times.items())) for trip, times in departures.items()}


def repeated(trains: list[Train], departures: Departures, notes: Notes) -> list[Train]:
    if repeats := [len(departures[train.id]) for train in trains if train.id in departures]:
        made, trips = count(sum(repeats), "train"), count(len(repeats), "repeated trip")
        notes.read.append(f"Made {made} from {trips}.")
    taken = {train.id for train in trains}
    day = []
    for train in trains:
        if train.id not in departures:
            day.append(train)
        for departure, is_exact in departures.get(train.id, {}).items():
            clock = format_time(departure).removesuffix(":00").replace(":", "")
            name = f"{train.id}-{clock}"
            while name in taken:
                name += "a"
            taken.add(name)
            run = moved(train, name, departure - train.departure)
            day.append(replace(run, start_time=departure, exact_times=is_exact, number=None))
    return day


def moved(train: Train, name: str, shift: int) -> Train:
    calls = tuple(
        replace(call, arrival=call.arrival + shift, departure=call.departure + shift)
        for call in train.calls
    )
    return replace(train, id=name, calls=calls)
