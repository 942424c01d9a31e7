"""Spells out the trips that a feed gives as "every so many minutes"."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from turnout.errors import Problem
from turnout.formats.gtfs.feed import ExcusedRow, Feed
from turnout.formats.notes import Notes
from turnout.formats.sizes import Sizes
from turnout.formats.tables import Row
from turnout.model.clock import format_time
from turnout.model.timetable import Train
from turnout.words import count

_KINDS_OF_DAY = 4
"""Other days' repeated trips show what the track is like, up to so many full days of them."""

Departures = Mapping[str, Mapping[int, bool]]
"""When each repeated trip leaves, in order, and whether the feed promises that very time."""


class Period(NamedTuple):
    trip: str
    times: range
    row: Row


def read_periods(
    feed: Feed, trips: Collection[str], others: Collection[str] = ()
) -> Iterator[Period]:
    """A period includes its start and excludes its end.

    `others` are the trips of other days, whose periods are left out if they are at fault.
    """
    for given in feed.rows("frequencies.txt"):
        if given["trip_id"] in trips or given["trip_id"] in others:
            row = given if given["trip_id"] in trips else ExcusedRow(given)
            row.require("start_time", "end_time", "headway_secs")
            start, end = row.time("start_time") or 0, row.time("end_time") or 0
            headway = row.whole("headway_secs", least=1) or 1
            if end < start and not row.failed:
                row.report("end_time", "The period ends before it starts.")
            if not row.failed:
                yield Period(row["trip_id"], range(start, max(end, start + 1), headway), row)


def read_departures(feed: Feed, trips: Collection[str], others: Collection[str]) -> Departures:
    """They are counted before any is spelt out."""
    sizes, periods = Sizes.read(), list(read_periods(feed, trips, others))
    of_trip: Counter[str] = Counter()
    for trip, times, row in periods:
        of_trip[trip] += len(times)
        if cause := sizes.excess("section_trains", of_trip[trip], "trains of one trip"):
            row.report("headway_secs", f"{cause} The headway is in seconds.")
    own = [period for period in periods if period.trip in trips and not period.row.failed]
    if cause := sizes.excess("trains", sum(len(period.times) for period in own)):
        feed.problems.add(Problem(f"{cause} Check headway_secs.", "frequencies.txt"))
        return {}
    periods = [period for period in periods if not period.row.failed]
    if sum(len(period.times) for period in periods) > _KINDS_OF_DAY * sizes.trains:
        periods = own
    departures: dict[str, dict[int, bool]] = {}
    for trip, times, row in periods:
        departures.setdefault(trip, {}).update(dict.fromkeys(times, row["exact_times"] == "1"))
    return {trip: dict(sorted(times.items())) for trip, times in departures.items()}


def with_runs(trains: list[Train], departures: Departures) -> list[tuple[Train, int]]:
    return [(train, len(departures.get(train.id, [0]))) for train in trains]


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
