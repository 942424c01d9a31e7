"""What a feed offers, to choose from before an import: its lines and its dates."""

import datetime
from collections import Counter, defaultdict
from dataclasses import dataclass

from turnout.errors import InputError, Problem
from turnout.formats.gtfs.calendar import Calendar
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.frequencies import read_periods
from turnout.formats.gtfs.routes import Route, read_routes

_MODES = {
    "tram": (0, 5, *range(900, 1000)),
    "metro": (1, 12, *range(400, 500)),
    "rail": (2, *range(100, 118)),
    "bus": (3, 11, *range(200, 300), *range(700, 900)),
    "boat": (4, *range(1000, 1100), 1200),
    "cableway": (6, 7, *range(1300, 1500)),
}


@dataclass(frozen=True)
class OfferedLine:
    name: str
    description: str
    operator: str
    mode: str
    by_default: bool
    """Whether an import takes it when no routes are named."""
    routes: tuple[str, ...]


@dataclass(frozen=True)
class Offer:
    lines: tuple[OfferedLine, ...]
    """Those that have trips, rail and metro first."""
    trains: dict[datetime.date, int]
    """For each date with any trip: how many are on rail and metro, or on any line if none is."""

    def best_date(self, today: datetime.date) -> datetime.date:
        """Today if trains run; else the nearest day that has about as many as a usual one."""
        if self.trains.get(today):
            return today
        counts = sorted(self.trains.values())
        usual = counts[len(counts) * 3 // 4]
        full = (day for day, trains in self.trains.items() if trains >= 0.9 * usual)
        return min(full, key=lambda day: abs(day - today))


def offer_of(feed: Feed, today: datetime.date) -> Offer:
    """It leaves the stop times unread, so it is quick. Dates are those of the nearest years."""
    routes = {route.id: route for route in read_routes(feed)}
    trips = {
        row["trip_id"]: (routes[row["route_id"]], row["service_id"])
        for row in feed.rows("trips.txt")
        if row["route_id"] in routes
    }
    lines = _lines(feed, list(dict.fromkeys(route for route, _ in trips.values())))
    has_rail = any(line.by_default for line in lines)
    counted = {trip for trip, (route, _) in trips.items() if route.is_rail or not has_rail}
    runs: Counter[str] = Counter()
    for period in read_periods(feed, counted):
        runs[period.trip] += len(period.times)
    per_service: Counter[str] = Counter()
    for trip in counted:
        per_service[trips[trip][1]] += runs.get(trip, 1)
    calendar = Calendar(feed, {service for _, service in trips.values()})
    feed.problems.raise_if_any()
    trains = {
        day: sum(per_service[service] for service in calendar.services(day))
        for day in calendar.dates(today)
    }
    if not trains:
        raise InputError(Problem("No trip runs on any date.", feed.name))
    return Offer(lines, trains)


def _lines(feed: Feed, routes: list[Route]) -> tuple[OfferedLine, ...]:
    operators = {row["agency_id"]: row["agency_name"] for row in feed.rows("agency.txt")}
    only = next(iter(operators.values())) if len(operators) == 1 else ""
    alike: dict[tuple[str, str, str, bool], list[Route]] = defaultdict(list)
    for route in routes:
        mode = next((mode for mode, types in _MODES.items() if route.type in types), "other")
        alike[route.line, operators.get(route.agency, only), mode, route.is_rail].append(route)
    lines = (
        OfferedLine(name, own[0].names[1], operator, mode, is_rail, tuple(r.id for r in own))
        for (name, operator, mode, is_rail), own in alike.items()
    )
    return tuple(sorted(lines, key=lambda line: (not line.by_default, line.mode, line.name)))
