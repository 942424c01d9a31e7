"""The ways that trains, units and buses can take off the published routes."""

from functools import cache
from itertools import pairwise

import numpy as np

from turnout.arrays.day import UNLIMITED
from turnout.compiled import NONE, Array
from turnout.model.clock import to_seconds
from turnout.model.network import Section
from turnout.model.timetable import Train
from turnout.resources.clearance import takes
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.situation_arrays import closed_tracks
from turnout.schedule.steps import DIVERT, StepRow

_JUNCTIONS = 3
"""How many places on each side of a closure are tried for a detour."""


class Ways:
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._index = index = scheduler.index
        self._network = index.case.network
        self._earliest = scheduler.arrays.rules.first_new_departure
        rows = range(len(scheduler.situation.felt_restrictions))
        self._closed = [closed_tracks(scheduler.arrays, row) for row in rows]
        self.path = cache(self._path)
        self.seconds_from = cache(self._network.seconds_from)
        self.detours = cache(self._detours)
        self.detour = cache(self._detour)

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
        stations = self._index.railway.stations
        has_room = ((stations["platforms"] == UNLIMITED) & (stations["sidings"] != 0)).tolist()
        for number in trains:
            train, refuge, is_refuge = self._index.case.trains[number], NONE, True
            codes = [call.station for call in train.calls]
            for position, (before, code) in enumerate(pairwise(codes[:-1]), 1):
                station, last = self._network.station[code], self._network.station[before]
                reverses = codes[position + 1 : position + 2] == [before]
                if not takes(
                    self._index.case, self._network.neighbours[before][code], train.unit_type
                ):
                    refuge = NONE
                elif is_refuge and last.is_a_turning_side(code):
                    refuge = position - 1
                is_refuge = station.turn and (has_room[self._index.station[code]] or reverses)
                if reverses:  # which a unit on its way back may not
                    refuge = NONE
                elif station.turn and not is_refuge and refuge != NONE:
                    back = tuple(reversed(codes[refuge : position + 1]))
                    row = self._index.first_call[number] + position
                    ways[row] = self._scheduler.routes.number(back)
        return ways

    def _path(
        self, start: str, end: str, unit_type: str, closure: int, but: frozenset[int] = frozenset()
    ) -> tuple[str, ...] | None:
        """The shortest way round the restriction of that number, if any, and the sections `but`.

        It keeps to sections that take the unit.
        """

        def usable(section: Section) -> bool:
            track = self._index.track[section.a, section.b]
            suits = track // 2 not in but and takes(self._index.case, section, unit_type)
            return suits and (closure == NONE or not self._closed[closure][track])

        return self._network.shortest_path(start, end, usable)

    def _detours(self, entry: int, exit_: int, closure: int) -> list[StepRow]:
        """Round a train's runs between two of its calls, in time and within the limit on delays."""
        train, position = self._index.locate(entry)
        first, after = entry - position, range(exit_ - entry + position, len(train.calls))
        before = [p for p in range(position, -1, -1) if train.calls[p].departure >= self._earliest]
        found = (
            self.detour(first + leaves, first + rejoins, closure)
            for leaves in self._junctions(train, before)
            for rejoins in self._junctions(train, list(after))
        )
        return [step for step in filter(None, found) if self._is_in_time(step)]

    def bypass(self, call: int) -> list[StepRow]:
        """The detour round the one run that leaves this call, if there is one."""
        return [step] if (step := self.detour(call, call + 1)) and self._is_in_time(step) else []

    def _is_in_time(self, detour: StepRow) -> bool:
        due, way = (
            self._index.railway.published.calls,
            self._scheduler.routes.stations[detour.route],
        )
        most = to_seconds(self._index.case.settings.operations.max_delay_minutes)
        leaves, latest = due["departure"][detour.call], due["arrival"][detour.rejoin] + most
        return self._earliest <= leaves <= latest - self.seconds(way)

    def _detour(self, call: int, rejoin: int, closure: int = NONE) -> StepRow | None:
        """The shortest way between two calls of a train that has nothing else of its own way."""
        train, tracks = self._index.locate(call)[0], self._index.railway.published.calls["track"]
        start, *_, end = self.between(call, rejoin)
        own = frozenset((tracks[call:rejoin] // 2).tolist())
        way = self.path(start, end, train.unit_type, closure, own)
        if not way or len(way) < 2 or {call.station for call in train.calls} & set(way[1:-1]):
            return None
        return StepRow(DIVERT, call, rejoin, route=self._scheduler.routes.number(way))

    def _junctions(self, train: Train, positions: list[int]) -> list[int]:
        own = {call.station for call in train.calls}

        def branches(position: int) -> bool:
            neighbours = self._network.neighbours[train.calls[position].station]
            return len(neighbours) > 2 or not own.issuperset(neighbours)

        return list(filter(branches, positions))[:_JUNCTIONS]


def reverses(way: tuple[str, ...]) -> bool:
    """An added train cannot, as it is given no time to turn."""
    return any(before == after for before, after in zip(way, way[2:], strict=False))
