"""The tracks that are closed for a time, and how many can cross each by train or bus, and when."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS, UNLIMITED, Day
from turnout.arrays.railway import Index, origins
from turnout.compiled import NEVER, NONE, Array
from turnout.model.clock import to_seconds
from turnout.model.situation import Situation
from turnout.scores.bound.links import Links, train_runs
from turnout.troubles.restriction import Restriction

AROUND = 2 * 3600
"""For so long before and after a closure, seats are counted. At other times they have no limit."""
_MOST_WINDOWS = 64
"""In that time. With more, the bound would take longer and gain next to nothing."""

Period = tuple[int, int]


class Window(NamedTuple):
    """So many can set out across a track from `start` until before `end`."""

    start: int
    end: int
    seats: float


class Gate(NamedTuple):
    track: int
    closed: list[Period]
    """When no train can enter it."""
    by_arrival: bool
    """Its far end is a closed station. A train then counts as entering one least run before it
    arrives, as it may stand on the way."""


class Gates:
    def __init__(self, situation: Situation, index: Index, links: Links, day: Day) -> None:
        """The `day` keeps the rules, and so tells what has happened by now."""
        self._situation, self._index, self._links, self._day = situation, index, links, day
        self._since = situation.for_passengers.now or 0
        closed: dict[tuple[int, bool], list[Period]] = defaultdict(list)
        for restriction in situation.restrictions:
            for way, by_arrival in self._shut(restriction):
                track = index.track[way]
                start, end = self._period(restriction, track, by_arrival)
                if max(start, self._since) < end:
                    closed[track, by_arrival].append((start, end))
        self.each = [
            Gate(track, periods, by_arrival)
            for (track, by_arrival), periods in closed.items()
            if not (by_arrival and (track, False) in closed)
        ]

    def trains(self, gate: Gate) -> list[Window]:
        """The largest train in every headway, and one more for each that is published closer."""
        railway, headway = self._index.railway, self._situation.case.settings.operations.headway
        services = self._day.services[self._day.services["kind"] != BUS]
        largest = max(s["capacity"].max(initial=0) for s in (services, railway.published.services))
        seats = math.inf if largest >= UNLIMITED else float(largest)
        abreast = max(1, railway.tracks["tracks"][gate.track] // 2)
        abreast *= 2 if (railway.twins != NONE).any() else 1
        windows = []
        for start, end in _between(gate.closed, self._since):
            edges = {start, end}
            if start > self._since:
                edges.update(_steps(start, min(end, start + AROUND), headway))
            if end < NEVER:
                edges.update(_steps(end, max(start, end - AROUND), headway))
            own = list(_windows(edges, headway, abreast * seats))
            counted = [window for window in own if window.seats < math.inf]
            if counted and (close := self._close_runs(gate, counted[-1].end)):
                own.append(Window(counted[0].start, counted[-1].end, close * seats))
            windows += own
        return windows

    def buses(self) -> list[Window]:
        """All tracks share them. Those that set out within one crossing's time are out at once."""
        situation, settings = self._situation, self._situation.case.settings.buses
        crossing = int(min(self._links.seconds[self._links.on_a_bus(g.track)] for g in self.each))
        if crossing and not settings.available:  # A trip of no time takes no bus.
            return []
        ready = 0 if situation.now is None else situation.now + to_seconds(settings.lead_minutes)
        ordered = (each for each in situation.ordered if each.kind == "bus")
        ready = min([ready, *(bus.visits[0].departure for bus in ordered)])
        starts, ends = zip(*(period for gate in self.each for period in gate.closed), strict=True)
        first = max(ready, min(starts) - AROUND)
        edges = {ready, *_steps(first, max(first, *ends) + AROUND, crossing), NEVER}
        return list(_windows(edges, crossing, settings.available * settings.capacity))

    def _shut(self, restriction: Restriction) -> Iterator[tuple[tuple[str, str], bool]]:
        """The ways that it closes to every train, and whether it is to their arrival."""
        situation, network = self._situation, self._situation.case.network
        # Trains that are stranded behind a failure, or have a stretch to clear, are exempt.
        stranded = {
            tuple(call.station for call in situation.case.train[train].calls[at : at + 2])
            for train, at in situation.stranded
        }
        inner = restriction.stations[1:-1] if self._may_need_clearing(restriction) else ()
        for a, b in restriction.ways(network):
            if (a, b) in stranded or a in inner:
                continue
            if restriction.shuts_station:
                yield (a, b), b == restriction.stations[0]
            elif not (restriction.is_station or restriction.tracks_left(network.neighbours[a][b])):
                yield (a, b), False

    def _may_need_clearing(self, restriction: Restriction) -> bool:
        situation, now = self._situation, self._situation.now
        inner = [self._index.station[code] for code in restriction.stations[1:-1]]
        if now is None or restriction.traps or not inner:
            return False
        if situation.working or situation.on_time_until != now:
            return True
        calls = self._index.railway.published.calls
        is_on_its_way = (calls["track"][:-1] != NONE) & (calls["departure"][:-1] < now)
        is_on_its_way &= calls["departure"][1:] >= now
        return bool(np.isin(calls["station"][1:][is_on_its_way], inner).any())

    def _period(self, restriction: Restriction, track: int, by_arrival: bool) -> Period:
        """It begins after any train that has entered it by now, as the past breaks no rule."""
        run, start, end = int(self._links.seconds[track]), restriction.start, restriction.end
        if not restriction.is_station:
            start -= max(run - 1, 0)
        runs = train_runs(self._day)
        times = _times(self._day, runs[self._day.calls["track"][runs] == track], by_arrival)
        past = times[(times >= self._since) & (times < min(end, self._situation.now or 0))]
        start = max(start, int(past.max(initial=-1)) + 1)
        return start - run * by_arrival, end - run * by_arrival

    def _close_runs(self, gate: Gate, until: int) -> int:
        """The published runs that need less than a headway, and could cross before that time."""
        situation, railway = self._situation, self._index.railway
        calls = railway.published.calls
        runs = np.flatnonzero(calls["track"] == gate.track)
        times = _times(railway.published, runs, gate.by_arrival)
        order = np.argsort(times, kind="stable")
        runs, times = runs[order][1:], times[order]
        is_close = np.diff(times) < situation.case.settings.operations.headway
        is_close &= times[1:] >= (situation.on_time_until or 0)
        if not (situation.disruption.cuts or situation.working):  # which can make trains early
            is_close &= calls["departure"][origins(railway)[runs]] < until
        return int(is_close.sum())


def _times(day: Day, runs: Array, by_arrival: bool) -> Array:
    return day.calls["arrival"][runs + 1] if by_arrival else day.calls["departure"][runs]


def _between(closed: list[Period], since: int) -> Iterator[Period]:
    for start, end in (*sorted(closed), (NEVER, NEVER)):
        if since < start:
            yield since, start
        since = max(since, end)


def _steps(first: int, last: int, interval: int) -> range:
    """From one time towards another, in whole intervals."""
    step = interval * math.ceil(abs(last - first) / max(1, interval) / _MOST_WINDOWS)
    return range(first, last, step if first < last else -step) if step else range(0)


def _windows(edges: set[int], interval: int, seats: float) -> Iterator[Window]:
    """With so many seats in every interval."""
    for start, end in pairwise(sorted(edges)):
        is_counted = interval > 0 and end - start <= AROUND
        yield Window(start, end, seats * -((start - end) // interval) if is_counted else math.inf)
