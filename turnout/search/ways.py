"""The ways that trains, units and buses can take off the published routes."""

from collections import defaultdict
from functools import cache
from itertools import pairwise

import numpy as np

from turnout.compiled import NONE, Array
from turnout.model.clock import to_seconds
from turnout.model.network import Section
from turnout.model.timetable import Train
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.situation_arrays import closed_tracks
from turnout.schedule.steps import DIVERT, StepRow
from turnout.search.crossings import Crossing

_JUNCTIONS = 3
"""How many places on each side of a closure are tried for a detour."""


class Ways:
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._index = index = scheduler.index
        self._network = index.case.network
        self._earliest = scheduler.arrays.rules.first_new_departure
        rows = range(len(scheduler.arrays.restrictions))
        self._closed = [closed_tracks(scheduler.arrays, row) for row in rows]
        self._sections_of: dict[str, set[int]] = defaultdict(set)
        tracks = index.railway.published.calls["track"] // 2
        for number, train in enumerate(index.case.trains):
            runs = slice(index.first_call[number], index.first_call[number + 1] - 1)
            self._sections_of[train.unit_type].update(tracks[runs].tolist())
        self._in_use = set().union(*self._sections_of.values())
        self.path = cache(self._path)
        self.detours = cache(self._detours)

    def between(self, first: int, last: int) -> tuple[str, ...]:
        """A train's stations from one published call to a later one."""
        train, position = self._index.locate(first)
        return tuple(call.station for call in train.calls[position : position + last - first + 1])

    def seconds(self, way: tuple[str, ...]) -> int:
        """Without stops."""
        return sum(self._network.neighbours[a][b].run_seconds for a, b in pairwise(way))

    def is_closed(self, way: tuple[str, ...]) -> bool:
        """Whether any closure lies on it."""
        tracks = [self._index.track[hop] for hop in pairwise(way)]
        return any(closed[tracks].any() for closed in self._closed)

    def back(self, trains: list[int]) -> Array:
        """By published call of these trains: the route back to the nearest station with room."""
        ways = np.full(len(self._index.railway.train_of), NONE, np.int32)
        for number in trains:
            train, refuge = self._index.case.trains[number], 0
            for position, call in enumerate(train.calls[1:], 1):
                station = self._network.station[call.station]
                codes = [c.station for c in train.calls[position - 1 : position + 2]]
                reverses = codes[0] == codes[-1]
                if station.turn and (station.platforms is None or reverses):
                    refuge = position
                elif station.turn:
                    back = tuple(c.station for c in reversed(train.calls[refuge : position + 1]))
                    row = self._index.first_call[number] + position
                    ways[row] = self._scheduler.routes.number(back)
        return ways

    def _path(
        self, start: str, end: str, unit_type: str, restriction: int | None, but: int = NONE
    ) -> tuple[str, ...] | None:
        """The shortest way round a closure, or round the section `but`.

        It keeps off lines that only other units work.
        """

        def usable(section: Section) -> bool:
            track = self._index.track[section.a, section.b]
            suits = track // 2 in self._sections_of[unit_type] or track // 2 not in self._in_use
            suits &= track // 2 != but
            return suits and (restriction is None or not self._closed[restriction][track])

        return self._network.shortest_path(start, end, usable)

    def _detours(self, crossing: Crossing) -> list[StepRow]:
        train, entry = self._index.locate(crossing.entry)
        first = crossing.entry - entry
        if crossing.is_passable:
            return []
        before = [p for p in range(entry, -1, -1) if train.calls[p].departure >= self._earliest]
        after = range(crossing.exit - first, len(train.calls))
        return [
            StepRow(
                DIVERT, first + leaves, first + rejoins, route=self._scheduler.routes.number(way)
            )
            for leaves in self._junctions(train, before)
            for rejoins in self._junctions(train, list(after))
            if (way := self._detour(train, leaves, rejoins, crossing.restriction))
        ]

    def bypass(self, call: int) -> list[StepRow]:
        """The detour round the one run that leaves this call, if there is one."""
        train, position = self._index.locate(call)
        section = int(self._index.railway.published.calls["track"][call]) // 2
        way = self._detour(train, position, position + 1, None, section)
        if not way or train.calls[position].departure < self._earliest:
            return []
        return [StepRow(DIVERT, call, call + 1, route=self._scheduler.routes.number(way))]

    def _junctions(self, train: Train, positions: list[int]) -> list[int]:
        own = {call.station for call in train.calls}

        def branches(position: int) -> bool:
            neighbours = self._network.neighbours[train.calls[position].station]
            return len(neighbours) > 2 or not own.issuperset(neighbours)

        return list(filter(branches, positions))[:_JUNCTIONS]

    def _detour(
        self, train: Train, leaves: int, rejoins: int, restriction: int | None, but: int = NONE
    ) -> tuple[str, ...] | None:
        start, end = train.calls[leaves], train.calls[rejoins]
        way = self.path(start.station, end.station, train.unit_type, restriction, but)
        if not way or len(way) < 2 or {call.station for call in train.calls} & set(way[1:-1]):
            return None
        most = to_seconds(self._index.case.settings.operations.max_delay_minutes)
        return way if start.departure + self.seconds(way) <= end.arrival + most else None


def reverses(way: tuple[str, ...]) -> bool:
    """An added train cannot, as it is given no time to turn."""
    return any(before == after for before, after in zip(way, way[2:], strict=False))
