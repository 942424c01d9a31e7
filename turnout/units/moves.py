"""Empty moves: for a train that would have no unit, for tomorrow, and for a depot."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import count, islice, product
from typing import Literal, NamedTuple

import numpy as np

from turnout.arrays.day import UNLIMITED
from turnout.compiled import NONE
from turnout.model.case import termini
from turnout.model.clock import next_minute
from turnout.model.plan import Move, ServiceCall
from turnout.model.rotation import Due
from turnout.model.situation import Situation
from turnout.resources.ways import Ways
from turnout.schedule.situation_arrays import closed_tracks
from turnout.units.paths import Path, Paths
from turnout.units.steering import is_there_in_time
from turnout.units.stints import Stint, UnitDay
from turnout.units.working import UnitWorking

_DAY, _NIGHT_ENDS, _AFTER_THE_LAST = 24 * 3600, 3 * 3600, 3600
_NEAREST = 4
"""So many units are tried for one train."""
_FOR_A_SPARE = _DAY
"""A station gets its spare unit back only if none lacks one for its trains."""

_Pool = tuple[str, str]
_Pair = tuple[str, str]
Timing = Literal["by room", "at once", "later"]
"""By room, a move waits for the end of the window if its station has room for the unit."""


class Mover:
    """Adds moves to a working. Each takes a unit that has no more work that day."""

    def __init__(
        self, working: UnitWorking, ways: Ways, barred: set[frozenset[str]], timing: Timing
    ) -> None:
        """`barred` has the ends between which none may run. An empty one bars all."""
        self._working, self._ways, self._barred, self._timing = working, ways, barred, timing
        self._scheduler, self._situation = working.scheduler, working.scheduler.situation
        self._case, self._rules = self._situation.case, working.scheduler.arrays.rules
        self.moves: dict[Stint, Move] = {}
        self._ids = (name for n in count(1) if (name := f"move-{n}") not in self._case.train)

    def run(self) -> None:
        self._adds(self._for_the_timetable)
        if self._adds(self._for_depots):
            self._adds(self._for_the_timetable)

    def _adds(self, find: Callable[[], None]) -> bool:
        before = len(self.moves)
        find()
        if len(self.moves) > before:
            self.keep(set(self.moves))
        return len(self.moves) > before

    def keep(self, wanted: set[Stint]) -> None:
        """Only these, and only as far as each finds a unit."""
        while True:
            self.moves = {stint: move for stint, move in self.moves.items() if stint in wanted}
            self._working.hand_out(list(self.moves))
            on = self._working.on
            wanted = {s for s in self.moves if not (on[s][0][0].is_missing and on[s][0][1] == 0)}
            if len(wanted) == len(self.moves):
                return

    def _for_the_timetable(self) -> None:
        days, stock = self._working.days, self._working.stock
        idle = [day for day in days if not (day.has_failed or day.is_missing)]
        surplus = Counter(
            (day.place, day.unit_type or "") for day in idle if day.unit_type is not None
        )
        real = (day for day in days if day.unit_type is not None and not day.is_missing)
        surplus.subtract((stock.home(day.unit), day.unit_type or "") for day in real)
        for lacking in (day for day in days if day.is_missing):
            first = lacking.stints[0]
            if found := self._fetched(first, idle, surplus):
                idle.remove(found)
                surplus[found.place, first.unit_type] -= 1
                if not lacking.has_failed:
                    surplus[lacking.place, first.unit_type] += 1
                    idle.append(lacking)
        for unit_type in sorted({kind for (_, kind), units in surplus.items() if units < 0}):
            own = {
                code: n for (code, kind), n in sorted(surplus.items()) if kind == unit_type and n
            }
            self._for_tomorrow(unit_type, own, [day for day in idle if day.unit_type == unit_type])

    def _fetched(
        self, stint: Stint, idle: list[UnitDay], surplus: Counter[_Pool]
    ) -> UnitDay | None:
        """The nearest unit that is not needed where it is; else one from any sidings or depot."""
        kind, latest = stint.unit_type, stint.departure - self._rules.turn
        first = {
            day.place: day
            for day in sorted(idle, key=lambda day: (-day.ready, day.unit_type is not None))
            if day.unit_type in (kind, None) and day.ready < latest
        }
        seconds = self._ways.seconds_from(stint.origin)
        nearest = sorted(
            (surplus[code, kind] <= 0, seconds[code], code)
            for code in first.keys() & seconds.keys()
        )
        usable = (code for *_, code in nearest if any(self._ways_for(code, stint.origin, kind)))
        for code in islice(usable, _NEAREST):
            if self._move(first[code], _Need(stint.origin, kind, latest, stint.departure)):
                return first[code]
        return None

    def _for_tomorrow(self, unit_type: str, surplus: dict[str, int], idle: list[UnitDay]) -> None:
        dues, stock = self._dues, self._working.stock
        free = [d for d in idle if not (d.unit in dues and d.place == dues[d.unit].station)]
        free.sort(key=lambda day: day.ready)
        spares = Counter(day.origin for day in idle if day.unit in stock.spares)
        givers, takers = ([code for code, n in surplus.items() if n * sign > 0] for sign in (1, -1))
        costs = {
            (a, b): self._ways.seconds(way) + _FOR_A_SPARE * (spares[b] >= -surplus[b])
            for a, b in product(givers, takers)
            for way in islice(self._ways_for(a, b, unit_type), 1)
        }
        # Where the best has no path, the nearest of the others takes its place.
        others = (
            pair for pair in sorted(costs, key=costs.__getitem__) for _ in range(surplus[pair[0]])
        )
        in_vain = set()
        for a, b in [*_cheapest(tuple(surplus.items()), tuple(costs.items())), *others]:
            day = next((day for day in free if day.place == a), None)
            if day is None or (a, b) in in_vain or not surplus[a] > 0 > surplus[b]:
                continue
            if self._move(day, _Need(b, unit_type, self._latest)):
                free.remove(day)
                surplus[a], surplus[b] = surplus[a] - 1, surplus[b] + 1
            else:
                in_vain.add((a, b))

    def _for_depots(self) -> None:
        for day in self._working.days:
            due = self._dues.get(day.unit)
            if due and not (day.has_failed or is_there_in_time(day, due)):
                self._move(day, _Need(due.station, day.unit_type or "", due.time, unit=day.unit))

    @cached_property
    def _dues(self) -> dict[str, Due]:
        return {own.unit: own.due for own in self._case.rotations if own.due}

    @cached_property
    def _latest(self) -> int:
        """Tomorrow's trains are not known, so no move meets what would be the first of them."""
        calls = self._scheduler.arrays.railway.published.calls
        first = calls["departure"][calls["departure"] >= _NIGHT_ENDS].min(initial=_DAY)
        return int(max(first + _DAY, calls["arrival"].max() + _AFTER_THE_LAST))

    @cached_property
    def _paths(self) -> Paths:
        return Paths(self._scheduler, self._working.day)

    @cached_property
    def _closed(self) -> frozenset[int]:
        """The sections that are closed at any time."""
        rows = range(len(self._situation.restrictions))
        closed = (np.flatnonzero(closed_tracks(self._scheduler.arrays, row)) for row in rows)
        return frozenset(track // 2 for own in closed for track in own.tolist())

    def _ways_for(self, start: str, end: str, unit_type: str) -> Iterator[tuple[str, ...]]:
        """The shortest, and then one round what is closed."""
        stations, network = self._case.network.station, self._case.network
        can_turn = all(stations[c].turn or c in termini(self._case) for c in (start, end))
        is_barred = any(ends <= {start, end} for ends in self._barred)
        if (
            start == end
            or is_barred
            or not can_turn
            or network.island[start] != network.island[end]
        ):
            return
        before = None
        for but in frozenset[int](), self._closed:
            way = self._ways.path(start, end, unit_type, NONE, but)
            if way and way != before and stations[end].is_a_turning_side(way[-2]):
                yield way
            before = way

    def _move(self, day: UnitDay, need: "_Need") -> bool:
        if (line := self._line(day, need.unit_type)) is None:
            return False
        ways = self._ways_for(day.place, need.station, need.unit_type)
        for way, earliest in product(ways, self._starts(day)):
            if path := self._paths.find(way, need.unit_type, earliest, need.latest):
                self._add(way, path, line, need)
                return True
        return False

    def _starts(self, day: UnitDay) -> Iterator[int]:
        """If it waits: after the window, or else after the trouble."""
        earliest = next_minute(max(day.ready, _first_free_moment(self._situation)))
        earliest = max(earliest, self._rules.first_new_departure)
        here = self._scheduler.arrays.railway.stations[self._scheduler.index.station[day.place]]
        has_room = here["sidings"] > 0 or (here["sidings"], here["platforms"]) == (NONE, UNLIMITED)
        waits = self._timing == "later" or (self._timing == "by room" and has_room)
        later = (self._rules.until + 1, self._situation.trouble_ends) if waits else ()
        yield from (time for time in later if time > earliest)
        yield earliest

    def _line(self, day: UnitDay, unit_type: str) -> str | None:
        """One whose added trains have that type: the last that the unit has worked, if it can."""
        like = (self._case.trains[train] for train in self._scheduler.arrays.line_trains.tolist())
        lines = [train.line for train in like if train.unit_type == unit_type]
        own = (self._case.train.get(stint.trip or "") for stint in reversed(day.stints))
        return next((t.line for t in own if t and t.line in lines), lines[0] if lines else None)

    def _add(self, way: tuple[str, ...], path: Path, line: str, need: "_Need") -> None:
        last, (leaves, _), (arrives, _) = len(way) - 1, path[0], path[-1]
        calls = tuple(
            ServiceCall(
                station=code,
                arrival=comes if number else None,
                departure=goes if number < last else None,
                stops=number in (0, last),
            )
            for number, (code, (comes, goes)) in enumerate(zip(way, path, strict=True))
        )
        move = Move(
            id=next(self._ids),
            calls=calls,
            line=line,
            unit_type=need.unit_type or None,
            needed_at=need.departure,
        )
        # The orders of the window do not count on it, unless it is for one of its trains.
        unused = min(self._rules.until + 1, need.departure or self._rules.until + 1)
        times = leaves, arrives, max(arrives + self._rules.turn, unused)
        self.moves[Stint(move.id, way[0], way[-1], *times, need.unit_type, is_for=need.unit)] = move


class _Need(NamedTuple):
    station: str
    unit_type: str
    latest: int
    departure: int | None = None
    """Of the train that it is for."""
    unit: str | None = None
    """If no other will do."""


def _first_free_moment(situation: Situation) -> int:
    """A move would count among the units that a fleet cut leaves."""
    return max([situation.start, *(cut.end for cut in situation.disruption.cuts)])


@lru_cache(maxsize=256)
def _cheapest(
    units: tuple[tuple[str, int], ...], priced: tuple[tuple[_Pair, int], ...]
) -> tuple[_Pair, ...]:
    """The pairs of stations between which moves run least in all. Many plans need the same."""
    if len(priced) < 3:
        return ()
    import networkx as nx

    surplus, costs = dict(units), dict(priced)
    graph: nx.DiGraph[str | int] = nx.DiGraph()
    for (a, b), cost in costs.items():
        graph.add_edge(0, a, capacity=surplus[a])
        graph.add_edge(a, b, weight=cost)
        graph.add_edge(b, 1, capacity=-surplus[b])
    flow = nx.max_flow_min_cost(graph, 0, 1)
    return tuple((a, b) for a, b in costs for _ in range(flow[a][b]))
