"""Trains that may not stand at a station. They wait at the one before, if they still can."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import TRAIN, Day
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array
from turnout.model.situation import Situation
from turnout.schedule.retries import STANDING
from turnout.schedule.steps import HOLD, StepRow


class Stand(NamedTuple):
    service: int
    row: int
    call: int
    """The published one."""
    seconds: int
    """Beyond its stop, and its own delay."""


class BarredStands:
    def __init__(self, situation: Situation, index: Index, timing: Array) -> None:
        self._timing, self._train_of = timing, index.railway.train_of
        stations = index.railway.published.calls["station"]
        self._is_barred: Array = np.zeros(len(stations), np.bool_)
        for ban in (ban for ban in situation.locks.bans if ban.is_on_standing):
            trains = [index.train.get(train, NONE) for train in ban.trains]
            is_there = np.isin(stations, [index.station.get(code, NONE) for code in ban.stations])
            self._is_barred |= is_there & (np.isin(self._train_of, trains) | (not trains))
        self._has_left = timing["seen_departure"] != NONE
        self._has_left |= timing["due_departure"] < (situation.on_time_until or 0)
        self._is_barred &= ~self._has_left
        self._trains = np.unique(self._train_of[self._is_barred])

    def __bool__(self) -> bool:
        return bool(len(self._trains))

    def of(self, day: Day) -> Iterator[Stand]:
        """Those that the day has all the same."""
        calls, services = day
        is_meant = np.isin(services["train"], self._trains) & (services["kind"] == TRAIN)
        for service in np.flatnonzero(is_meant).tolist():
            first, last = services[["first", "last"]][service].item()
            for row, call in enumerate(calls["published"][first:last].tolist(), first):
                if call != NONE and self._is_barred[call]:
                    timing = self._timing[call]
                    stopped = (row > first) * (calls["arrival"][row] + timing["least_dwell"])
                    seconds = int(calls["departure"][row] - max(stopped, timing["not_before"]))
                    if seconds > STANDING:
                        yield Stand(service, row, call, seconds)

    def holds_before(self, day: Day) -> Iterator[StepRow]:
        """For each of them that has a station left to wait at."""
        for stand in self.of(day):
            for row in reversed(range(day.services["first"][stand.service], stand.row)):
                call = int(day.calls["published"][row])
                if call != NONE and not self._is_barred[call]:
                    if not self._has_left[call]:
                        yield StepRow(HOLD, call, time=self._leaving(day, row, stand))
                    break

    def _leaving(self, day: Day, row: int, stand: Stand) -> int:
        """So as to come in just in time."""
        rows = day.calls["published"][row : stand.row]
        timing = self._timing[rows[rows != NONE]]
        on_the_way = int(timing["least_run"].sum() + timing["least_dwell"][1:].sum())
        return int(day.calls["arrival"][stand.row]) + stand.seconds - on_the_way
