"""A dispatcher's locks and bans, in the kernels' numbers."""

from collections.abc import Iterable

import numpy as np

from turnout.actions.standing import without
from turnout.arrays.day import SERVICE_KINDS
from turnout.compiled import NONE, Array
from turnout.model.locks import Ban, Locks
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import (
    ADD,
    DIVERT,
    END,
    HOLD,
    RETIME,
    SKIP,
    START,
    STOP,
    StepRow,
    to_row,
)

VERB_OF = {
    "turn": END,
    "cancel": END,
    "start": START,
    "hold": HOLD,
    "divert": DIVERT,
    "skip": SKIP,
    "stop": STOP,
    "retime": RETIME,
}
"""By kind of ban: the order that it rules out."""
ADDED_KINDS = {"bus": "bus", "empty": "empty", "train": "extra"}
"""By kind of service: that of the ban."""


class Locked:
    def __init__(self, scheduler: Scheduler, locks: Locks | None = None) -> None:
        """By default, those of the scheduler's situation."""
        situation = scheduler.situation
        own = scheduler.steps(situation.own_plan or ()) if locks is None else []
        self._locks = locks = situation.locks if locks is None else locks
        self._index, self._routes = index, routes = scheduler.index, scheduler.routes
        self._origin_of: Array = index.railway.published.services["first"][index.railway.train_of]
        self.steps = [to_row(step, index, routes) for step in locks.steps]
        self._settled = scheduler.steps(situation.given + situation.fixed)
        self.cancelled = self._cancelled(self.steps + [o for o in own if o.do == START])
        """The first calls of the trains that must not run at all."""
        self.is_banned: Array = np.zeros((RETIME + 1, len(self._origin_of)), np.bool_)
        """By verb and published call. An end at a train's first call is a whole cancellation."""
        for ban in locks.bans:
            if ban.kind in VERB_OF:
                self.is_banned[VERB_OF[ban.kind]] |= self._calls(ban)

    def __bool__(self) -> bool:
        return bool(self._locks)

    def are_kept_by(self, steps: list[StepRow]) -> bool:
        is_whole = not self.missing(steps) and self.cancelled <= self._cancelled(steps)
        return is_whole and not self.banned(steps)

    def missing(self, steps: Iterable[StepRow]) -> list[StepRow]:
        """A train may take another unit than it did when it was locked."""
        lacking = without(map(_any_unit, self.steps), map(_any_unit, steps))
        return [step for step in self.steps if _any_unit(step) in lacking]

    def banned(self, steps: list[StepRow]) -> list[StepRow]:
        if not self._locks.bans:
            return []
        cancelled = self._cancelled(steps)
        return [o for o in without(steps, self._settled) if self._is_banned(o, cancelled)]

    def bars(self, kind: str, *ends: str) -> bool:
        """Whether such a service may not be added between these stations."""
        return any(ban.kind == kind and set(ban.stations) <= set(ends) for ban in self._locks.bans)

    def _is_banned(self, step: StepRow, cancelled: set[int]) -> bool:
        if step.do == ADD:
            route = self._routes.stations[step.route]
            return self.bars(ADDED_KINDS[SERVICE_KINDS[step.service]], route[0], route[-1])
        starts_later = self._is_at_origin(step) and step.call not in cancelled
        return bool(self.is_banned[step.do, step.call]) and not starts_later

    def _is_at_origin(self, step: StepRow) -> bool:
        return step.do == END and self._origin_of[step.call] == step.call

    def _cancelled(self, steps: list[StepRow]) -> set[int]:
        ended = {step.call for step in steps if self._is_at_origin(step)}
        return ended - {int(self._origin_of[o.call]) for o in steps if o.do == START}

    def _calls(self, ban: Ban) -> Array:
        index = self._index
        calls = index.railway.published.calls
        is_meant: Array = np.ones(len(calls), np.bool_)
        if ban.trains:
            is_meant &= np.isin(index.railway.train_of, [index.train[t] for t in ban.trains])
        if ban.stations:
            is_meant &= np.isin(calls["station"], [index.station[s] for s in ban.stations])
        if ban.kind in ("turn", "cancel"):
            is_meant &= (self._origin_of == np.arange(len(calls))) == (ban.kind == "cancel")
        return is_meant


def _any_unit(step: StepRow) -> StepRow:
    return step._replace(unit=NONE)
