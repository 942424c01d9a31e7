"""The day as it will go if nothing more is decided, and what can still be changed in it."""

from collections.abc import Iterable
from functools import cached_property
from typing import Self

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array
from turnout.model.action import Action
from turnout.model.clock import to_seconds
from turnout.model.settings import ActionTerms
from turnout.model.situation import Situation
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.situation_arrays import own_lateness
from turnout.schedule.steps import ADD, StepRow, as_array


class Forecast:
    """Its lists go by published call, or by train."""

    @classmethod
    def of(cls, scheduler: Scheduler) -> Self | None:
        """None if the orders that stand leave trains stuck."""
        kept = scheduler.steps(_kept_actions(scheduler.situation))
        day = scheduler.run(as_array(kept))
        return None if day is None else cls(scheduler, kept, day)

    def __init__(self, scheduler: Scheduler, kept: list[StepRow], day: Day) -> None:
        self.scheduler, self.index = scheduler, scheduler.index
        self.situation = situation = scheduler.situation
        self.settings = situation.case.settings.delays
        self.rules, self.railway = scheduler.arrays.rules, scheduler.index.railway
        self.kept, self.day = kept, day
        published, trains = self.railway.published
        self.train_of: list[int] = self.railway.train_of.tolist()
        self.first: list[int] = trains["first"].tolist()
        self.last: list[int] = trains["last"].tolist()
        self.station: list[int] = published["station"].tolist()
        self.track: list[int] = published["track"].tolist()
        self.stops: list[bool] = published["stops"].tolist()
        self.due: list[int] = published["departure"].tolist()
        expected = day.calls[: len(published)]
        self.arrives: list[int] = expected["arrival"].tolist()
        self.leaves: list[int] = expected["departure"].tolist()
        self.late_in: list[int] = (expected["arrival"] - published["arrival"]).tolist()
        self.late_out: list[int] = (expected["departure"] - published["departure"]).tolist()
        self._own_lateness: list[int] = own_lateness(scheduler.arrays).tolist()
        self._ordered = {self.train_of[step.call] for step in self.kept if step.do != ADD}

    @cached_property
    def late_calls(self) -> list[int]:
        """The calls that are reached or left late, up to the end of the window."""
        is_late = (np.array(self.late_in) > 0) | (np.array(self.late_out) > 0)
        is_late &= np.array(self.arrives) <= self.rules.until
        return [call for call in np.flatnonzero(is_late).tolist() if self.is_run(call)]

    def is_run(self, call: int) -> bool:
        """Whether the train makes this call, for all the orders that it has been given."""
        if self.train_of[call] not in self._ordered:
            return True
        return any(first <= call <= last for first, last in self._spans)

    def is_free(self, train: int) -> bool:
        """Another operator's train is not ours to change, nor one that has its orders."""
        return not self.index.case.trains[train].fixed and train not in self._ordered

    def can_all_be_given(self, steps: Iterable[StepRow]) -> bool:
        """Where a step is for a train that is joined to the late one."""
        own = (s for s in steps if s.do != ADD and self.railway.twins[s.call] != NONE)
        return all(self.is_free(self.train_of[s.call]) and self.can_drop(s.call) for s in own)

    def is_on_the_way(self, call: int) -> bool:
        train = self.train_of[call]
        return self.first[train] < call < self.last[train]

    def can_drop(self, call: int) -> bool:
        """Whether the run from this call is known not to have begun."""
        return self.due[call] + self._own_lateness[call] >= self.rules.now

    def lead(self, terms: ActionTerms, *, at_once: bool = False) -> int:
        if terms.lead_minutes is not None:
            return to_seconds(terms.lead_minutes)
        return 0 if at_once else self.situation.case.settings.operations.lead

    def earliest(self, lead: int) -> int:
        """When an order that needs this notice can take effect."""
        return 0 if self.situation.now is None else self.situation.now + lead

    def on_track(self, track: int) -> list[int]:
        """The calls from which trains take this track, in the order in which they are due."""
        return self._by_track.get(track, [])

    @cached_property
    def _by_track(self) -> dict[int, list[int]]:
        calls = self.railway.published.calls
        found: dict[int, list[int]] = {}
        for call in np.argsort(calls["departure"], kind="stable").tolist():
            if self.track[call] != NONE and self.is_run(call):
                found.setdefault(self.track[call], []).append(call)
        return found

    @cached_property
    def _spans(self) -> list[tuple[int, int]]:
        changed: Array = self.day.services[self.day.services["changed"]]
        return [(int(first), int(last)) for first, last in changed[["first", "last"]].tolist()]


def _kept_actions(situation: Situation) -> tuple[Action, ...]:
    """Each of a delay's actions stands by itself, so one that is locked is as good as given."""
    if situation.own_plan is None:
        return situation.in_force
    return tuple(a for a in situation.own_plan if a.given or situation.locks.held(a))
