"""Where and when trains meet the closures, and where they could stop short and go on again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from turnout.compiled import NONE, Array
from turnout.model.clock import to_seconds
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.situation_arrays import UNTOUCHED, closed_tracks, own_lateness, tracks_at
from turnout.troubles.failure import Failure


@dataclass(frozen=True, eq=False)
class Crossing:
    """One train's way through one closure. Calls are published calls."""

    restriction: int
    train: int
    line: int
    first: int
    """The train's first call."""
    entry: int
    exit: int
    track: int
    """By which it enters. Trains with the same one come from the same side."""
    time: int
    """When it would enter."""
    is_hit: bool
    """False if it is due after the reopening, and only the backlog can hold it up."""
    is_passable: bool
    """Whether a track is left."""
    ends: tuple[int, ...]
    """Where it can still end, the nearest first. At its first call, it does not start."""
    starts: tuple[int, ...]
    """Where it can go on, the nearest first. At its last call, it does not."""
    is_failure: bool = False
    """The train itself has failed at its one end, and another unit may take over."""


class Options:
    """What can still be decided about each train."""

    def __init__(
        self, scheduler: Scheduler, pinned: set[int], settled: list[int], may_not_end: Array
    ) -> None:
        """`pinned` trains get no order, and one that was cut at a `settled` call none before."""
        railway, timing = scheduler.index.railway, scheduler.arrays.timing
        trains = scheduler.index.case.trains
        self._scheduler = scheduler
        self._first: list[int] = scheduler.index.first_call
        calls = railway.published.calls
        can_turn = railway.stations["turn"][calls["station"]]
        for start, end, shut, no_stop, *_ in scheduler.arrays.restrictions.tolist():
            is_during = (calls["departure"] >= start) & (calls["arrival"] < end)
            can_turn &= ~(is_during & np.isin(calls["station"], (shut, no_stop)))
        self._can_turn: list[bool] = can_turn.tolist()
        can_turn[self._first[:-1]] = True
        self._can_end: list[bool] = (can_turn & ~may_not_end).tolist()
        self.lateness = own_lateness(scheduler.arrays)
        self.departures: Array = timing["due_departure"] + self.lateness
        # An order to one of two joined trains would part them, so neither gets any.
        is_own = np.array([not (train.fixed or train.joined) for train in trains], bool)
        is_own[list(pinned)] = False
        self.is_open: Array = (
            (self.departures >= scheduler.arrays.rules.now)
            & (timing["seen_departure"] == NONE)
            & is_own[railway.train_of]
        )
        """By call: the train has not left it, and may be given orders."""
        for call in (*settled, *scheduler.arrays.failures["call"].tolist()):
            self.is_open[self._first[railway.train_of[call]] : call] = False

    def ends(self, train: int, latest: int) -> tuple[int, ...]:
        calls = range(latest, self._first[train] - 1, -1)
        return tuple(call for call in calls if self.is_open[call] and self._can_end[call])

    def starts(self, train: int, earliest: int) -> tuple[int, ...]:
        last = self._first[train + 1] - 1
        return (*(call for call in range(earliest, last) if self._can_turn[call]), last)

    def crossings(self) -> list[Crossing]:
        """By time."""
        rows = range(len(self._scheduler.arrays.restrictions))
        found = (crossing for row in rows for crossing in self._crossings(row))
        return sorted((*found, *self._failures()), key=lambda c: (c.time, c.entry))

    def _failures(self) -> Iterator[Crossing]:
        index = self._scheduler.index
        for row, restriction in enumerate(self._scheduler.situation.restrictions):
            if not isinstance(restriction, Failure):
                continue
            train = index.train[restriction.train]
            call = self._first[train] + restriction.position
            track = int(index.railway.published.calls["track"][call])
            if track != NONE:
                line = int(index.railway.published.services["line"][train])
                where = self._first[train], call - 1, call + 1, track, int(self.departures[call])
                ends = (call,) if self.is_open[call] else ()
                yield Crossing(
                    row, train, line, *where, True, True, ends, self.starts(train, call), True
                )

    def _crossings(self, row: int) -> Iterator[Crossing]:
        arrays, situation = self._scheduler.arrays, self._scheduler.situation
        restriction, railway = situation.restrictions[row], arrays.railway
        calls = railway.published.calls
        affected, is_passable = self._affected_tracks(row)
        is_on = affected[calls["track"]] & (calls["track"] != NONE)
        arrivals = np.maximum(np.roll(calls["arrival"], -1) + self.lateness, self.departures + 1)
        backlog = to_seconds(situation.case.settings.operations.max_delay_minutes)
        last = max(restriction.end, min(restriction.end + backlog, situation.until))
        meets = (
            is_on
            & (arrivals + restriction.is_station > restriction.start)
            & (self.departures < last)
        )
        catches = restriction.traps or restriction.is_station
        meets &= (arrivals if catches else self.departures) >= arrays.rules.now
        exit_ = NONE
        for entry in np.flatnonzero(meets).tolist():
            if entry < exit_:
                continue
            exit_ = entry
            while is_on[exit_]:
                exit_ += 1
            is_clearing = is_on[entry - 1] and self.departures[entry - 1] < arrays.rules.now
            if is_clearing and not catches:
                continue
            train, time = int(railway.train_of[entry]), int(self.departures[entry])
            yield Crossing(
                row,
                train,
                int(railway.published.services["line"][train]),
                self._first[train],
                entry,
                exit_,
                int(calls["track"][entry]),
                time,
                time < restriction.end,
                is_passable,
                self.ends(train, entry),
                self.starts(train, exit_),
            )

    def _affected_tracks(self, row: int) -> tuple[Array, bool]:
        arrays = self._scheduler.arrays
        if (closed := closed_tracks(arrays, row)).any():
            return closed, False
        restriction, index = self._scheduler.situation.restrictions[row], self._scheduler.index
        if restriction.no_stop or restriction.leaves_one_platform:
            return tracks_at(arrays, index.station[restriction.stations[0]]), True
        return (arrays.tracks_left[row] != UNTOUCHED) | (arrays.single_line[row] != 0), True
