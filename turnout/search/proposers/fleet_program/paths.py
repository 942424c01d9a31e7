"""The paths that the kept trains can take: published ones, moved by whole slots of time."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from turnout.arrays.railway import Index
from turnout.compiled import NEVER, Array
from turnout.model.clock import to_seconds
from turnout.model.lines import directions, longest_gap, passing_times
from turnout.model.situation import Situation
from turnout.model.timetable import Train
from turnout.schedule.scheduler import Scheduler
from turnout.search.proposers.fleet_program.locking import Locking
from turnout.tuning import FLEET_PROGRAM


class Key(NamedTuple):
    trains: tuple[int, ...]
    """Any of them can take the path, each at another time."""
    is_empty: bool = False
    """It moves a unit without passengers, where a cancelled train would have."""


@dataclass(frozen=True, eq=False)
class Path:
    key: Key
    calls: Array
    direction: int
    passes: int
    """A time by which the trains of one direction can be put in order."""
    earliest: int = 0
    latest: int = 0
    """How far it can move, in slots."""
    least: int = 0
    """How many trains must take it."""
    is_barred: bool = False
    """None may."""

    def within(self, earliest: int, latest: int) -> Self:
        return replace(self, earliest=max(self.earliest, earliest), latest=min(self.latest, latest))


class Trip(NamedTuple):
    """A train on a path."""

    path: Key
    shifts: tuple[int, ...]
    """In slots, for each departure. They never fall: a train can only wait longer."""


Trips = tuple[Trip, ...]


class Paths:
    def __init__(self, situation: Situation, index: Index) -> None:
        self.locking = Locking(Scheduler(situation, index))
        case, self._index, self._now = situation.case, index, situation.now
        assert situation.disruption.fleet is not None
        self.cut, settings = situation.disruption.fleet, case.settings.fleet
        self.directions = directions(self.cut.trains(case))
        limit = min(settings.longest_shift_minutes, case.settings.operations.max_delay_minutes)
        self._reach = to_seconds(limit)
        shifts = sum(map(len, self.directions)) * (2 * self._reach // settings.slot_seconds + 1)
        self.slot = settings.slot_seconds * max(1, -(-shifts // FLEET_PROGRAM.most_shifts))
        self._lead = case.settings.operations.lead
        self.distinct = [
            self._of(train, direction, passes)
            for direction, trains in enumerate(self.directions)
            for passes, train in passing_times(trains)
        ]
        """One for each train, in order within each direction."""
        self.passing = [[time for time, _ in passing_times(way)] for way in self.directions]
        alike = self._alike()
        narrowed = {path.key: path for group in alike for path in self._up_to_neighbours(group)}
        self.distinct = [narrowed[path.key] for path in self.distinct]
        self.equal = [self._shared(group) for group in alike]
        """One for all the trains that have the same stops."""
        self.empty = [
            replace(path.within(0, 0), key=Key(path.key.trains, is_empty=True), is_barred=False)
            for path in self.distinct
            if self._can_change(int(path.calls["departure"][0]))
            and not (path.least or self.locking.bars_empty(index.case.trains[path.key.trains[0]]))
        ]
        self.by_key = {path.key: path for path in (*self.equal, *self.distinct, *self.empty)}

    def longest_gap(self, trips: Trips) -> int:
        kept: list[list[int]] = [[] for _ in self.directions]
        for key, shifts in trips:
            if not key.is_empty:
                path = self.by_key[key]
                kept[path.direction].append(path.passes + self.slot * shifts[0])
        return max(map(longest_gap, self.passing, kept))

    def even_gap(self, trips: Trips) -> float:
        """What the gaps would be if as many trains were spread evenly."""
        kept = Counter(self.by_key[key].direction for key, _ in trips if not key.is_empty)
        return max(
            (times[-1] - times[0]) / max(1, len(times) - 1) * len(times) / max(1, kept[direction])
            for direction, times in enumerate(self.passing)
        )

    def _can_change(self, departure: int) -> bool:
        return self._now is None or departure >= self._now + self._lead

    def _of(self, train: Train, direction: int, passes: int) -> Path:
        number, first = self._index.train[train.id], self._index.call(train.id, 0)
        calls = self._index.railway.published.calls[first : first + len(train.calls)]
        locking, has_left = self.locking, self._now is not None and train.departure < self._now
        is_barred = locking.is_cancelled(first)
        least = not is_barred and (has_left or locking.must_run(first))
        calls = locking.calls(calls)
        passes += int(calls["departure"][0]) - train.departure
        path = Path(Key((number,)), calls, direction, passes, least=least, is_barred=is_barred)
        if train.joined or not (self._can_change(train.departure) and locking.may_move(first)):
            return path
        soonest = max(self.cut.start, 0 if self._now is None else self._now + self._lead)
        before = min(self._reach, train.departure - soonest)
        after = min(self._reach, self.cut.end - 1 - train.departure)
        return replace(path, earliest=-(before // self.slot), latest=after // self.slot)

    def _alike(self) -> list[list[Path]]:
        """Those that can move, by their stops and their type of unit."""
        alike = defaultdict(list)
        for path in self.distinct:
            unit_type = self._index.case.trains[path.key.trains[0]].unit_type
            stops = *path.calls[["station", "stops", "pickup", "drop_off"]].tolist(), unit_type
            is_free = path.earliest < path.latest and not path.least
            alike[stops if is_free else path.key].append(path)
        return list(alike.values())

    def _up_to_neighbours(self, group: list[Path]) -> Iterator[Path]:
        """As on the slides, no train moves past the published time of the next one like it. If
        their running times are the same too, half way is enough: the other covers the rest."""
        room = [
            -((one.passes - other.passes) // (self.slot * (1 + _is_twin(one, other))))
            for one, other in pairwise(group)
        ]
        for path, before, after in zip(group, [NEVER, *room], [*room, NEVER], strict=True):
            yield path.within(-before, after)

    def _shared(self, group: list[Path]) -> Path:
        """Each run and dwell takes as long as for the slowest of its trains."""
        first, last, events = group[0], group[-1], np.array([_events(path) for path in group])
        times = events[0, 0] + np.append(0, np.diff(events).max(axis=0).cumsum())
        calls = first.calls.copy()
        calls["arrival"], calls["departure"] = times[::2], times[1::2]
        latest = last.latest + (events[-1, 0] - events[0, 0]) // self.slot
        key = Key(tuple(path.key.trains[0] for path in group))
        return replace(first, key=key, calls=calls, latest=int(latest))


def _events(path: Path) -> Array:
    return np.ravel(path.calls[["arrival", "departure"]].tolist())


def _is_twin(one: Path, other: Path) -> bool:
    return np.array_equal(np.diff(_events(one)), np.diff(_events(other)))
