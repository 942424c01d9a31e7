"""What live data says of a case's trains, and what of that a solve starts from."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from turnout.errors import InputError
from turnout.formats.night import DAY
from turnout.model.case import Case
from turnout.model.movement import planned_movement
from turnout.model.plan import Plan
from turnout.model.result import LiveCounts
from turnout.model.situation import Situation
from turnout.model.timetable import Train
from turnout.replanning import present
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption

Reason = Literal["unknown", "added", "other_day", "ambiguous", "repeated"]
REASONS: dict[Reason, str] = {
    "unknown": "The timetable has no such trip",
    "added": "An added trip, which is in no timetable",
    "other_day": "It runs on another day than the timetable's",
    "ambiguous": "Several trains have this trip id, and the update does not say which",
    "repeated": "A second update for the same train",
}

_LEAST_DELAY = 60
_LEAST_RISE = 120
"""Forecasts for one train waver by a minute from stop to stop."""


@dataclass(frozen=True)
class Unmatched:
    trip: str
    reason: Reason


@dataclass(frozen=True)
class Running:
    """One train, as live data has it."""

    train: Train
    times: Mapping[int, tuple[int, int]]
    """Arrival and departure by position, where they are known."""
    skipped: frozenset[int] = frozenset()
    cancelled: bool = False

    def delays(self, now: int) -> Iterator[Delay]:
        """That of its next departure, and each later one that is clearly worse."""
        last = len(self.train.calls) - 1
        least = _LEAST_DELAY
        for position, (arrival, departure) in self.times.items():
            call = self.train.calls[position]
            time, due = (arrival, call.arrival) if position == last else (departure, call.departure)
            if time >= now and position not in self.skipped and time - due >= least:
                # A train cannot leave its last call, so it is late from the one before.
                yield Delay(self.train.id, min(position, last - 1), time - due)
                least = time - due + _LEAST_RISE


@dataclass(frozen=True)
class Live:
    day: dt.date
    time: int | None
    """When the feed was made, in seconds of that service day. None if it does not say."""
    matched: tuple[Running, ...]
    unmatched: tuple[Unmatched, ...]
    stops_ignored: int
    """Updates of matched trains for stops that these do not have, or with impossible times."""

    @property
    def now(self) -> int | None:
        """Its time, unless it is from another day."""
        if self.time is None or not 0 <= self.time < 2 * DAY:
            return None
        return self.time if self.matched or self.time < DAY else None

    @property
    def cancelled(self) -> tuple[str, ...]:
        return tuple(running.train.id for running in self.matched if running.cancelled)

    @property
    def counts(self) -> LiveCounts:
        return LiveCounts(matched=len(self.matched), unmatched=len(self.unmatched))

    @property
    def reasons(self) -> dict[str, list[str]]:
        """The unmatched trips, under why they are."""
        found = defaultdict(list)
        for each in self.unmatched:
            found[REASONS[each.reason]].append(each.trip)
        return dict(found)

    def situation(self, case: Case, disruption: Disruption | None = None) -> Situation:
        """The present is the disruption's `now`, or else the feed's own time."""
        if disruption is None and self.now is None and self.time is not None:
            raise InputError(f"The live data is not from the timetable's day, {self.day}.")
        disruption = disruption or Disruption()
        now = self.now if disruption.now is None else disruption.now
        if now is None and self.cancelled:
            now = min(case.train[train].departure for train in self.cancelled)
        from_now = replace(disruption, now=now)
        return present(case, from_now, late=self.late(now), cancelled=self.cancelled)

    def late(self, now: int | None = None) -> tuple[Delay, ...]:
        now = max(now or 0, self.now or 0)
        return tuple(delay for running in self.matched for delay in running.delays(now))

    def beyond(self, case: Case, plan: Plan, now: int | None = None) -> tuple[Delay, ...]:
        """The delays that the plan does not explain. Its own holds must stay free to change."""
        planned = {
            (service.train, visit.position): visit.departure
            for service in plan.services
            for visit in planned_movement(case, service).visits[:-1]
        }
        replaced = {*plan.cancelled, *(service.train for service in plan.services)}

        def is_news(delay: Delay) -> bool:
            time = planned.get((delay.train, delay.position))
            if time is None:
                return delay.train not in replaced
            due = case.train[delay.train].calls[delay.position].departure
            return due + delay.seconds - time >= _LEAST_DELAY

        return tuple(filter(is_news, self.late(now)))
