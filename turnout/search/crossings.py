"""Where and when trains meet the trouble, and where they could stop short and go on again."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array
from turnout.model.clock import to_seconds
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.situation_arrays import UNTOUCHED, closed_tracks, own_lateness, tracks_at
from turnout.troubles.delay import Delay
from turnout.troubles.failure import Failure
from turnout.troubles.fleet_cut import FleetCut
from turnout.troubles.trouble import Trouble


@dataclass(frozen=True, eq=False)
class Crossing:
    """One train's way through one trouble. Calls are published calls."""

    trouble: Trouble
    restriction: int
    """The trouble's number among the restrictions; NONE if it is a delay or a cut."""
    start: int
    end: int
    """Of the trouble."""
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
        self,
        scheduler: Scheduler,
        pinned: set[int],
        settled: list[int],
        unserved: list[int],
        bypassed: list[int],
        may_not_end: Array,
    ) -> None:
        """`pinned` trains get no order, and one that was cut at a `settled` call none before.

        Nor is any given at a call that is `unserved`, or that is `bypassed` for good.
        """
        railway, timing = scheduler.index.railway, scheduler.arrays.timing
        trains = scheduler.index.case.trains
        self._scheduler = scheduler
        self._first: list[int] = scheduler.index.first_call
        calls = railway.published.calls
        can_turn = railway.stations["turn"][calls["station"]]
        for start, end, shut, no_stop, *_ in scheduler.arrays.restrictions.tolist():
            is_during = (calls["departure"] >= start) & (calls["arrival"] < end)
            can_turn &= ~(is_during & np.isin(calls["station"], (shut, no_stop)))
        can_turn[unserved + bypassed] = False
        self._can_turn: list[bool] = can_turn.tolist()
        can_turn &= _comes_from_a_turning_side(scheduler.index)
        can_turn[self._first[:-1]] = True
        self._can_end: list[bool] = (can_turn & ~may_not_end).tolist()
        self.lateness = own_lateness(scheduler.arrays)
        self.departures: Array = timing["due_departure"] + self.lateness
        is_own = np.array([not train.fixed for train in trains], bool)

        self.is_open: Array = (
            (self.departures >= scheduler.arrays.rules.now)
            & (timing["seen_departure"] == NONE)
            & is_own[railway.train_of]
        )
        """By call: the train has not left it, and may be given orders."""
        self.is_open &= (railway.twins == NONE) | self.is_open[railway.twins]
        self.is_open &= ~np.isin(railway.train_of, list(pinned))
        self.is_open[unserved + bypassed] = False
        for call in (*settled, *scheduler.arrays.failures["call"].tolist()):
            self.is_open[self._first[railway.train_of[call]] : call] = False

        self.ends, self.starts = cache(self._ends), cache(self._starts)

    def can_end(self, call: int) -> bool:
        return self._can_end[call] and bool(self.is_open[call])

    def _ends(self, train: int, latest: int) -> tuple[int, ...]:
        return tuple(filter(self.can_end, range(latest, self._first[train] - 1, -1)))

    def _starts(self, train: int, earliest: int) -> tuple[int, ...]:
        last = self._first[train + 1] - 1
        return (*(call for call in range(earliest, last) if self._can_turn[call]), last)

    def crossings(self) -> list[Crossing]:
        """By time."""
        felt = self._scheduler.situation.felt
        rows = range(len(self._scheduler.situation.felt_restrictions))
        found = [crossing for row in rows for crossing in self._crossings(row)]
        found += self._failures()
        found += (crossing for delay in felt.delays for crossing in self._behind(delay))
        found += (crossing for cut in felt.cuts for crossing in self._under(cut))
        return sorted(found, key=lambda c: (c.time, c.entry))

    def _crossing(
        self, trouble: Trouble, row: int, period: tuple[int, int], entry: int, exit_: int
    ) -> Crossing:
        railway = self._scheduler.index.railway
        train, time = int(railway.train_of[entry]), int(self.departures[entry])
        line, track = (
            railway.published.services["line"][train],
            railway.published.calls["track"][entry],
        )
        where = train, int(line), self._first[train], entry, exit_, int(track), time
        ends, starts = self.ends(train, entry), self.starts(train, exit_)
        return Crossing(
            trouble, row, *period, *where, time <= period[1] - (row != NONE), True, ends, starts
        )

    def _failures(self) -> Iterator[Crossing]:
        index = self._scheduler.index
        for row, failure in enumerate(self._scheduler.situation.felt_restrictions):
            if not isinstance(failure, Failure):
                continue
            call = index.call(failure.train, failure.position)
            if failure.is_at_origin:  # like any train whose unit is missing
                own = self._crossing(failure, NONE, (failure.start, failure.end), call, call + 1)
                yield replace(own, is_hit=True)
            elif index.railway.published.calls["track"][call] != NONE:
                own = self._crossing(failure, row, (failure.start, failure.end), call, call)
                ends = (call,) if self.is_open[call] else ()
                yield replace(
                    own, entry=call - 1, exit=call + 1, is_hit=True, ends=ends, is_failure=True
                )

    def _behind(self, delay: Delay) -> Iterator[Crossing]:
        """The late train where it is held up, and those that are due to follow it from there."""
        calls, call = (
            self._scheduler.index.railway.published.calls,
            self._scheduler.index.call(delay.train, delay.position),
        )
        period = int(calls["departure"][call]), int(self.departures[call])
        is_behind = (calls["departure"] >= period[0]) & (self.departures <= period[1])
        for entry in np.flatnonzero(is_behind & (calls["track"] == calls["track"][call])).tolist():
            yield self._crossing(delay, NONE, period, entry, entry + 1)

    def _under(self, cut: FleetCut) -> Iterator[Crossing]:
        index = self._scheduler.index
        for train in cut.trains(index.case):
            first, last = index.call(train.id, 0), index.call(train.id, len(train.calls) - 1)
            yield self._crossing(cut, NONE, (cut.start, cut.end), first, last)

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
            period = restriction.start, restriction.end
            own = self._crossing(restriction, row, period, entry, exit_)
            yield replace(own, is_passable=is_passable)

    def _affected_tracks(self, row: int) -> tuple[Array, bool]:
        arrays = self._scheduler.arrays
        if (closed := closed_tracks(arrays, row)).any():
            return closed, False
        restriction, index = self._scheduler.situation.restrictions[row], self._scheduler.index
        if restriction.no_stop or restriction.leaves_one_platform or restriction.platforms_left:
            return tracks_at(arrays, index.station[restriction.stations[0]]), True
        return (arrays.tracks_left[row] != UNTOUCHED) | (arrays.single_line[row] != 0), True


def _comes_from_a_turning_side(index: Index) -> Array:
    """By published call. At a train's first, it means nothing."""
    stations = index.case.network.station
    by_track = np.array([stations[to].is_a_turning_side(side) for side, to in index.track])
    return np.roll(by_track[index.railway.published.calls["track"]], 1)
