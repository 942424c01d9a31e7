"""What live data says of a case's trains, and what of that a solve starts from."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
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
from turnout.words import count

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
        made = [
            p for p, call in enumerate(self.train.calls) if call.stops and p not in self.skipped
        ]
        first, last = min(made, default=0), max(made, default=0)
        least = _LEAST_DELAY
        for position, (arrival, departure) in self.times.items():
            call = self.train.calls[position]
            time, due = (arrival, call.arrival) if position == last else (departure, call.departure)
            is_made = first <= position <= last and position not in self.skipped
            if time >= now and is_made and time - due >= least:
                # A train cannot leave its last call, so it is late from the one before.
                yield Delay(self.train.id, min(position, last - 1), time - due)
                least = time - due + _LEAST_RISE

    def as_seen_at(self, time: int) -> "Running":
        """No later than it was then. Of a train that was not yet due, no time is known."""
        calls, times, late = self.train.calls, {}, None
        for position, (arrival, departure) in self.times.items():
            call = calls[position]
            if late is not None:
                arrival = min(arrival, call.arrival + late)
                departure = min(departure, call.departure + late)
            elif departure >= time:
                late = max(0, departure - call.departure)
            times[position] = arrival, departure
        return replace(self, times=times if self.train.departure <= time else {})


@dataclass(frozen=True)
class Live:
    day: dt.date
    time: int | None
    """When the feed was made, in seconds of that service day. None if it does not say."""
    matched: tuple[Running, ...]
    unmatched: tuple[Unmatched, ...]
    stops_ignored: int
    """Updates of matched trains for stops that these do not have, or with impossible times."""
    notes: tuple[str, ...] = ()
    """What else a user should know of the feed, in sentences."""

    @property
    def now(self) -> int | None:
        """Its time, unless it is from another day."""
        if self.time is None or not 0 <= self.time < 2 * DAY:
            return None
        return self.time if self.matched or self.time < DAY else None

    def without_forecasts(self, time: int) -> "Live":
        """What still holds of data that was last fresh at that time."""
        return replace(self, matched=tuple(each.as_seen_at(time) for each in self.matched))

    @property
    def cancelled(self) -> tuple[str, ...]:
        return tuple(running.train.id for running in self.matched if running.cancelled)

    @property
    def skipped(self) -> Mapping[str, Sequence[int]]:
        """For each train that still runs, the positions of the stops that it does not make."""
        return {each.train.id: tuple(sorted(each.skipped)) for each in self.matched if each.skipped}

    @property
    def left(self) -> Mapping[str, int]:
        """For each train, the last position that it has left by the feed's own times."""
        return {
            each.train.id: position
            for each in self.matched
            for position, (_, departure) in each.times.items()
            if departure < (self.now or 0) and position < len(each.train.calls) - 1
            if position not in each.skipped
        }

    def skipped_beyond(self, case: Case, plan: Plan) -> Mapping[str, Sequence[int]]:
        """Those that the plan does not explain. Its own orders must stay free to change.

        The later part of a train that is cut in two is another trip in a feed, so the train's own
        skips all of that part's stops.
        """
        found, parts = dict(self.skipped), defaultdict(list)
        for service in plan.services:
            if service.train in found:
                parts[service.train].append(planned_movement(case, service).visits)
        for train, own in parts.items():
            own.sort(key=lambda visits: visits[0].departure)
            listed = {p for p, call in enumerate(case.train[train].calls) if call.stops}
            first, *later = (listed & {v.position for v in visits if v.stops} for visits in own)
            due = first.union(*(stops for stops in later if not stops <= {*found[train]}))
            found[train] = tuple(position for position in found[train] if position in due)
        return {train: own for train, own in found.items() if own and train not in plan.cancelled}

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

    @property
    def remarks(self) -> list[str]:
        """The notes, and a sentence on any stops that were ignored."""
        ignored = (
            f"Left out: {count(self.stops_ignored, 'update')} for a stop that the train does not "
            "have, or with an impossible time."
        )
        return [*self.notes, ignored] if self.stops_ignored else [*self.notes]

    def situation(self, case: Case, disruption: Disruption | None = None) -> Situation:
        """The present is the disruption's `now`, or else the feed's own time."""
        if disruption is None and self.now is None and self.time is not None:
            raise InputError(f"The live data is not from the timetable's day, {self.day}.")
        faults = [each for each in self.unmatched if each.reason != "added"]
        if disruption is None and faults and not self.matched:
            raise InputError("No trip of the live data matches the timetable, so it tells nothing.")
        disruption = disruption or Disruption()
        now = self.now if disruption.now is None else disruption.now
        if now is None and (changed := (*self.cancelled, *self.skipped)):
            now = min(case.train[train].departure for train in changed)
        from_now = replace(disruption, now=now)
        return present(
            case,
            from_now,
            late=self.late(now),
            cancelled=self.cancelled,
            skipped=self.skipped,
            left=self.left,
        )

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
