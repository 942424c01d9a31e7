"""Which of a case's trains a trip update is about.

After midnight, a `start_date` may be the calendar's date and not the service day. That is accepted
if the update's times, its `start_time`, or a delay to a train that is out show which train is
meant.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from google.transit.gtfs_realtime_pb2 import TripDescriptor, TripUpdate

from turnout.formats.night import DAY
from turnout.live.affix import Affix
from turnout.live.ids import day_start, route_id, trip_date, trip_id, trip_start
from turnout.live.stamps import CANCELLED, is_in_seconds
from turnout.live.state import Reason
from turnout.model.case import Case
from turnout.model.clock import parse_time
from turnout.model.timetable import Train

_ADDED = {TripDescriptor.ADDED, TripDescriptor.NEW, TripDescriptor.DUPLICATED}
_FURTHEST_RUN = 30 * 60
"""From the start that an update names, for a trip that runs about every so many minutes."""
_AROUND_ITS_RUN = 3 * 3600


class Match(NamedTuple):
    train: Train
    starts_later: int = 0
    """Than that train, by the update's `start_time`."""


def as_text(text: str | bytes) -> str:
    """Text that is not UTF-8 comes out of a feed as bytes."""
    return text.decode(errors="replace") if isinstance(text, bytes) else text


@dataclass(frozen=True)
class _Named:
    """A trip as an update names it."""

    id: str
    date: str
    start: int | None


class Matcher:
    def __init__(self, case: Case, day: dt.date, time: int | None, affix: Affix) -> None:
        self._day, self._time, self._affix = day, time, affix
        self._start = day_start(case, day)
        self._of_trip: dict[str, list[Train]] = defaultdict(list)
        self._of_route: dict[tuple[str, int], list[Train]] = defaultdict(list)
        for train in case.trains:
            self._of_trip[trip_id(train)].append(train)
            self._of_route[route_id(train), trip_start(train) % DAY].append(train)

    @property
    def trip_ids(self) -> Collection[str]:
        return self._of_trip.keys()

    def match(self, updates: Sequence[TripUpdate]) -> list[Match | Reason]:
        """A train goes to one update: that which names the start nearest to its own."""
        names = [self._named(update.trip) for update in updates]
        options = list(map(self._options, updates, names))
        found: list[Match | Reason] = [o if isinstance(o, str) else "repeated" for o in options]
        pairs = [(n, m) for n, own in enumerate(options) if not isinstance(own, str) for m in own]
        taken: set[object] = set()
        for number, match in sorted(pairs, key=lambda pair: abs(pair[1].starts_later)):
            claims = {match.train.id, names[number] if names[number].id else number}
            if not claims & taken:
                found[number] = match
                taken |= claims
        return found

    def find(self, trip: TripDescriptor) -> Train | None:
        """For a trip that is named with no update, as in an alert."""
        [found] = self.match([TripUpdate(trip=trip)])
        return found.train if isinstance(found, Match) else None

    def _named(self, trip: TripDescriptor) -> _Named:
        name, date = as_text(trip.trip_id).strip(), ""
        if name not in self._of_trip:
            name, date = self._affix.split(name)
        try:
            start = parse_time(as_text(trip.start_time))
        except ValueError:
            start = None
        return _Named(name, as_text(trip.start_date).replace("-", "") or date, start)

    def _options(self, update: TripUpdate, named: _Named) -> list[Match] | Reason:
        trip = update.trip
        if trip.schedule_relationship in _ADDED:
            return "added"
        trains = self._of_trip.get(named.id) if named.id else self._by_route(trip, named)
        if not trains:
            return "unknown"
        trains = self._of_its_day(trains, update, named)
        if not trains:
            return "other_day"
        is_repeated = any(train.exact_times is not None for train in trains)
        if named.start is not None and (is_repeated or len(_runs(trains)) > 1):
            runs = [Match(train, _apart(named.start, trip_start(train))) for train in trains]
            is_loose = trip.schedule_relationship == TripDescriptor.UNSCHEDULED
            near = [run for run in runs if not run.starts_later or _may_be(run, is_loose)]
            if named.id and near:
                return sorted(near, key=lambda run: not self._by_calendar(run.train, named))
            trains = [run.train for run in runs if not run.starts_later]
        if len(_runs(trains)) != 1:
            return "ambiguous" if trains else "unknown"
        return [Match(max(trains, key=lambda train: self._by_calendar(train, named)))]

    def _by_route(self, trip: TripDescriptor, named: _Named) -> list[Train]:
        if named.start is None:
            return []
        trains = self._of_route.get((as_text(trip.route_id), named.start % DAY), [])
        if trip.HasField("direction_id"):
            return [train for train in trains if train.direction_id in (None, trip.direction_id)]
        return trains

    def _of_its_day(self, trains: list[Train], update: TripUpdate, named: _Named) -> list[Train]:
        """After midnight some feeds give the calendar's date. More must then point to the train."""
        dated = [t for t in trains if not named.date or named.date == self._date(t)]
        overnight = [train for train in trains if self._by_calendar(train, named)]
        if times := self._times(update):
            return [t for t in dated + overnight if any(_is_near(t, x, DAY // 2) for x in times)]
        time = self._time
        if not named.date:
            return [t for t in dated if time is None or -DAY / 2 <= time - t.departure < DAY / 2]
        if named.start is not None and named.start < DAY:
            return dated + overnight
        # Tomorrow's train may well be cancelled a day ahead, but nobody knows how late it will be.
        if time is None or update.trip.schedule_relationship in CANCELLED:
            return dated
        return dated + [train for train in overnight if _is_near(train, time, _AROUND_ITS_RUN)]

    def _by_calendar(self, train: Train, named: _Named) -> bool:
        """Whether the date is the one on which it sets out, and not its service day."""
        days = trip_start(train) // DAY
        return days > 0 and named.date == self._date(train, days)

    def _date(self, train: Train, days_on: int = 0) -> str:
        return f"{trip_date(train, self._day) + dt.timedelta(days=days_on):%Y%m%d}"

    def _times(self, update: TripUpdate) -> list[int]:
        """Those that can be of this trip on some day. Others are placeholders, or not seconds."""
        if update.trip.schedule_relationship in CANCELLED:
            return []
        given = (e.time for stop in update.stop_time_update for e in (stop.arrival, stop.departure))
        times = (time - self._start for time in given if is_in_seconds(time))
        return [time for time in times if abs(time) < 365 * DAY]


def _runs(trains: list[Train]) -> set[tuple[str, int]]:
    """Today's and yesterday's count as one."""
    return {(trip_id(train), trip_start(train)) for train in trains}


def _is_near(train: Train, time: int, seconds: int) -> bool:
    return train.departure - seconds <= time < train.arrival + seconds


def _may_be(run: Match, is_loose: bool) -> bool:
    """A run of a trip with no exact times may name any start."""
    exact = run.train.exact_times
    is_loose = exact is False or (exact is None and is_loose)
    return is_loose and abs(run.starts_later) <= _FURTHEST_RUN


def _apart(time: int, other: int) -> int:
    """On a clock's face, where 24:20 is 00:20."""
    return (time - other + DAY // 2) % DAY - DAY // 2
