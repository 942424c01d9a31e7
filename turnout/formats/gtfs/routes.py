"""Chooses the feed's routes, and names the line of each."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from turnout.errors import InputError, Problem
from turnout.formats.case_rows import by_id
from turnout.formats.cells import readings
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.names import tidied
from turnout.formats.notes import about
from turnout.formats.problems import did_you_mean, listed
from turnout.formats.tables import Row
from turnout.formats.text import fold
from turnout.model.timetable import LAST_ROUTE_TYPE

RAIL_AND_METRO = {1, 2, *range(100, 118), *range(400, 500)}
_LONGEST_PLAIN_NAME = 24


@dataclass(frozen=True)
class Route:
    id: str
    line: str
    agency: str
    names: tuple[str, ...]
    type: float | None
    """None if `route_type` is not a number."""

    @property
    def is_rail(self) -> bool:
        return self.type in RAIL_AND_METRO

    @property
    def valid_type(self) -> int | None:
        kind = self.type
        return int(kind) if kind is not None and 0 <= kind <= LAST_ROUTE_TYPE else None


def listed_routes(feed: Feed) -> dict[str, Route]:
    """With no check, once `read_routes` has made them."""
    return {row["route_id"]: _route(row) for row in feed.rows("routes.txt")}


def read_routes(feed: Feed) -> list[Route]:
    rows = by_id(feed.rows("routes.txt"), "route_id")
    feed.problems.raise_if_any()
    if not rows:
        raise InputError(Problem("No route is listed.", "routes.txt"))
    return [_route(row) for row in rows.values()]


def choose_routes(feed: Feed, wanted: Sequence[str] | None) -> dict[str, Route]:
    """Those asked for, of any type; else all of rail and metro."""
    routes = read_routes(feed)
    chosen = _asked_for(routes, wanted) if wanted else [route for route in routes if route.is_rail]
    if not chosen:
        names = listed(dict.fromkeys(route.line for route in routes), most=12)
        cause = f"No route is rail or metro. Name the routes to import: {names}."
        raise InputError(Problem(cause, "routes.txt"))
    ids = {route.id for route in chosen}
    left_out: dict[str, list[str]] = defaultdict(list)
    for route in routes:
        if route.id not in ids:
            left_out["as not asked for" if wanted else _why_not_rail(route)].append(route.line)
    for why, lines in left_out.items():
        feed.notes.dropped += about(lines, "route", f"Left out {{}} {why}")
    return {route.id: route for route in _told_apart(chosen, feed)}


def _why_not_rail(route: Route) -> str:
    return "whose route_type is no number" if route.type is None else "as neither rail nor metro"


def _route(row: Row) -> Route:
    short, long = row["route_short_name"], row["route_long_name"]
    line = short or _shortened(tidied(long.replace('"', ""))) or row["route_id"]
    return Route(
        row["route_id"], line, row["agency_id"], (short, long), route_type(row["route_type"])
    )


def route_type(text: str) -> float | None:
    return min(readings(text).values(), default=None) if text else None


def _shortened(name: str) -> str:
    """`Alton/Bray - Cole - Dean/Eden` becomes `Alton–Dean`."""
    places = re.split(r"\s+[-–/<>]+\s+", name)
    if len(places) == 1 and len(name) > _LONGEST_PLAIN_NAME:
        places = re.split(r"[-–/]", name)
    if len(places) == 1:
        return name
    return "–".join(place.split("/")[0].strip() for place in (places[0], places[-1]))


def _asked_for(routes: list[Route], wanted: Sequence[str]) -> list[Route]:
    ids = set()
    unknown = []
    for name in wanted:
        found = {route.id for route in routes if route.id == name.strip()} or {
            route.id
            for route in routes
            if fold(name) in {fold(own) for own in (route.id, route.line, *route.names) if own}
        }
        ids |= found
        if not found:
            lines = dict.fromkeys(route.line for route in routes)
            hint = did_you_mean(name, lines) or f" The feed has {listed(lines, most=12)}."
            unknown.append(Problem(f"There is no route {name!r}.{hint}", field="routes"))
    if unknown:
        raise InputError(*unknown)
    return [route for route in routes if route.id in ids]


def _told_apart(routes: list[Route], feed: Feed) -> list[Route]:
    """One operator's routes of one name are a line; another operator's are another."""
    first = {route.line: route.agency for route in reversed(routes)}
    # An id made of letters is the operator's abbreviation; a number would tell nobody anything.
    operator = {
        row["agency_id"]: row["agency_name"].split(" (")[0]
        for row in feed.rows("agency.txt")
        if row["agency_name"] and not row["agency_id"].isalpha()
    }
    return [
        replace(route, line=f"{route.line} {operator.get(route.agency, route.agency)}".strip())
        if route.agency != first[route.line]
        else route
        for route in routes
    ]
