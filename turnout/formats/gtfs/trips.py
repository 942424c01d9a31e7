"""The trips of the chosen routes, on all of the feed's days."""

import datetime
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from turnout.errors import InputError, Problem
from turnout.formats.case_rows import by_id
from turnout.formats.gtfs.calendar import Calendar
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.routes import Route, listed_routes, route_type
from turnout.formats.notes import about
from turnout.formats.problems import listed
from turnout.formats.tables import Row
from turnout.words import count

_DIRECTIONS = {"0": 0, "1": 1}


@dataclass(frozen=True, slots=True)
class Trip:
    id: str
    route: Route
    service: str | None
    """None for a trip that only shows where a line goes."""
    runs_today: bool
    block: str
    shape: str
    direction: int | None
    number: str
    headsign: str
    type: float | None
    """Its own `trip_route_type`, if it has one."""


def read_trips(
    date: datetime.date, feed: Feed, routes: Mapping[str, Route]
) -> tuple[dict[str, Trip], Calendar]:
    """Those that run on any day. It refuses a date on which none does."""
    rows = _rows(feed, routes)
    calendar = Calendar(feed, {row["service_id"] for row in rows})
    undated = [row["trip_id"] for row in rows if row["service_id"] in calendar.unlisted]
    feed.notes.dropped += about(undated, "trip", "Dropped {} whose service_id is in no calendar")
    today, ever = calendar.services(date), calendar.ever_running()
    running = by_id((row for row in rows if row["service_id"] in today), "trip_id")
    if not running:
        feed.problems.raise_if_any()
        cause = f"The feed has no trains on {date}. {calendar.other_dates(date)}"
        raise InputError(Problem(cause, field="date"))
    every = {row["trip_id"]: row for row in rows if row["service_id"] in ever and row["trip_id"]}
    trips = {
        trip: Trip(
            trip,
            routes[row["route_id"]],
            row["service_id"],
            trip in running,
            row["block_id"],
            row["shape_id"],
            _DIRECTIONS.get(row["direction_id"]),
            _number(row["trip_short_name"]),
            row["trip_headsign"],
            route_type(row["trip_route_type"]),
        )
        for trip, row in (every | running).items()
    }
    return trips, calendar


def _rows(feed: Feed, routes: Mapping[str, Route]) -> list[Row]:
    known = listed_routes(feed)
    rows = []
    strays = []
    others: Counter[str] = Counter()
    for row in feed.rows("trips.txt"):
        if row["route_id"] in routes:
            rows.append(row)
        elif row["route_id"] in known:
            others[known[row["route_id"]].line] += 1
        else:
            strays.append(row)
    ids = [row["trip_id"] for row in strays]
    feed.notes.dropped += about(ids, "trip", "Dropped {} whose route is not in routes.txt")
    if not rows:
        feed.problems.raise_if_any()
        raise InputError(Problem(_why_no_trips(routes, others, strays), "trips.txt"))
    return rows


def _why_no_trips(routes: Mapping[str, Route], others: Counter[str], strays: list[Row]) -> str:
    lines = dict.fromkeys(route.line for route in routes.values())
    kind = "rail route" if all(route.is_rail for route in routes.values()) else "route"
    if len(lines) == 1:
        cause = f"The only {kind} to import, {listed(lines)}, has no trips."
    else:
        cause = f"The {kind}s to import, {listed(lines)}, have no trips."
    if others:
        have = listed(f"{line} has {count(n, 'trip')}" for line, n in others.most_common())
        return f"{cause} Of the other routes, {have}. Name a route with --routes to import it."
    if strays:
        return f"{cause} No route_id here is in routes.txt, such as {strays[0]['route_id']!r}."
    return cause


def _number(text: str) -> str:
    """A program that took the column for numbers writes 4703 as 4703.0."""
    return re.sub(r"^(\d+)\.0$", r"\1", " ".join(text.split()))
