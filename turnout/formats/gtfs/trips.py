"""The trips that run on one date, or on the day before it."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass

from turnout.errors import InputError, Problem
from turnout.formats.case_rows import by_id
from turnout.formats.gtfs.calendar import Calendar
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.routes import Route
from turnout.formats.notes import about

_DAY = datetime.timedelta(days=1)
_DIRECTIONS = {"0": 0, "1": 1}


@dataclass(frozen=True, slots=True)
class Trip:
    id: str
    route: Route
    block: str
    shape: str
    runs_today: bool
    ran_yesterday: bool
    direction: int | None


def trips_on(date: datetime.date, feed: Feed, routes: Mapping[str, Route]) -> dict[str, Trip]:
    known = {row["route_id"] for row in feed.rows("routes.txt")}
    rows = []
    strays = []
    for row in feed.rows("trips.txt"):
        if row["route_id"] in routes:
            rows.append(row)
        elif row["route_id"] not in known:
            strays.append(row["trip_id"])
    feed.notes.dropped += about(strays, "trip", "Dropped {} whose route is not in routes.txt")
    calendar = Calendar(feed, {row["service_id"] for row in rows})
    undated = [row["trip_id"] for row in rows if row["service_id"] in calendar.unlisted]
    feed.notes.dropped += about(undated, "trip", "Dropped {} whose service_id is in no calendar")
    today = calendar.services(date)
    yesterday = calendar.services(date - _DAY) if date > date.min else set()
    either = today | yesterday
    running = by_id((row for row in rows if row["service_id"] in either), "trip_id")
    runs = any(row["service_id"] in today for row in running.values())
    if not runs:
        feed.problems.raise_if_any()
    if not rows:
        raise InputError(Problem("The routes to import have no trips.", "trips.txt"))
    if not runs:
        cause = f"The feed has no trains on {date}. {calendar.other_dates(date)}"
        raise InputError(Problem(cause, field="date"))
    return {
        trip: Trip(
            trip,
            routes[row["route_id"]],
            row["block_id"],
            row["shape_id"],
            row["service_id"] in today,
            row["service_id"] in yesterday,
            _DIRECTIONS.get(row["direction_id"]),
        )
        for trip, row in running.items()
    }
