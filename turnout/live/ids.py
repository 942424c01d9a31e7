"""What GTFS calls a case's trips, routes and stops. A case that came from no feed uses its own."""

import datetime as dt
from collections import defaultdict
from itertools import pairwise

from turnout.formats.night import DAY
from turnout.model.case import Case
from turnout.model.service_day import day_at, moment_of
from turnout.model.timetable import Train

BUS_ROUTE = "replacement-buses"


def trip_id(train: Train) -> str:
    return train.trip_id or train.id


def route_id(train: Train) -> str:
    return train.route_id or train.line


def trip_date(train: Train, day: dt.date) -> dt.date:
    """The service day of its trip, on the timetable of `day`."""
    return day + dt.timedelta(days=train.day)


def trip_start(train: Train) -> int:
    """In seconds of its trip's own service day."""
    return train.departure - train.day * DAY if train.start_time is None else train.start_time


def listed_stops(train: Train) -> dict[int, tuple[int, str]]:
    """The stop_sequence and stop_id of each stop that its trip lists, by position."""
    numbered = {
        position: (call.stop_sequence, call.stop_id or call.station)
        for position, call in enumerate(train.calls)
        if call.stop_sequence is not None
    }
    return numbered or {
        position: (position + 1, call.stop_id or call.station)
        for position, call in enumerate(train.calls)
        if call.stops
    }


class Platforms:
    """Where a service that no feed lists stops, and under which route."""

    def __init__(self, case: Case) -> None:
        self._by_line = {train.line: route_id(train) for train in case.trains}
        self._by_run: dict[tuple[str, str], str] = {}
        self._stops: dict[str, dict[str | None, str]] = defaultdict(dict)
        self.routes: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
        """Each route and stop of a station."""
        for train in case.trains:
            codes = [call.station for call in train.calls]
            for a, b in pairwise(codes):
                self._by_run[a, b] = self._by_run[b, a] = route_id(train)
            for position, (_, stop) in listed_stops(train).items():
                towards = codes[position + 1] if position + 1 < len(codes) else None
                self._stops[codes[position]].setdefault(towards, stop)
                self.routes[codes[position]][route_id(train), stop] = None

    def stop(self, station: str, towards: str | None) -> str:
        stops = self._stops[station]
        return stops.get(towards) or next(iter(stops.values()), station)

    def route(self, line: str | None, a: str, b: str) -> str:
        own = self._by_line.get(line or "") or self._by_run.get((a, b))
        return own or next(iter(self._by_line.values()))


def service_day(case: Case, moment: dt.datetime) -> dt.date:
    """A case with no date serves any day."""
    last = max(train.arrival for train in case.trains)
    return case.settings.date or day_at(moment, case.settings.timezone, last)


def day_start(case: Case, day: dt.date) -> int:
    """The POSIX time from which the day's seconds count."""
    return round(moment_of(day, case.settings.timezone, 0).timestamp())
