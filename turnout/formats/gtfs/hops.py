"""Tells the hops that are sections from those on which a train passes other stations."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import networkx as nx

from turnout.formats.case_network import LONGEST_SECTION_KM
from turnout.formats.gtfs.shapes import Shape
from turnout.formats.track.calls import passing
from turnout.formats.track.geometry import Hop, Point, hop, km_between
from turnout.model.timetable import Train

Way = tuple[str, ...]

_LONGEST_DETOUR = 1.5
_IN_LINE = 1.1
_ON_SHAPE_KM = 0.15
_OFF_SHAPE_KM = 0.35
_MOST_WINDING = 3


class Hops:
    """A hop is a train's way from one published call to the next."""

    def __init__(
        self, trains: Sequence[Train], points: Mapping[str, Point], shapes: Mapping[str, Shape]
    ) -> None:
        self._points = points
        patterns = Counter(tuple(call.station for call in train.calls) for train in trains)
        self._patterns: dict[str, Counter[Way]] = defaultdict(Counter)
        for pattern in sorted(patterns):
            for station in pattern:
                self._patterns[station][pattern] = patterns[pattern]
        self._shapes = self._shapes_by_hop(trains, shapes)
        self._ways: dict[Hop, Way] = {}
        self._shorter: nx.Graph[str] = nx.Graph()
        self._shorter.add_nodes_from(self._patterns)
        # A hop can only be made of shorter ones, so those are settled first.
        hops = {hop(a, b) for pattern in patterns for a, b in pairwise(pattern)}
        for km, (a, b) in sorted((self._straight(ends), ends) for ends in hops):
            self._ways[a, b] = self._settle(a, b)
            self._shorter.add_edge(a, b, km=km)

    def way(self, a: str, b: str) -> Way:
        """Every station from `a` to `b`, both included."""
        return self._ways[a, b] if a < b else self._ways[b, a][::-1]

    def routed(self, train: Train, km: Mapping[Hop, float]) -> Train:
        """With a call at each station that it passes."""
        calls = [train.calls[0]]
        for start, end in pairwise(train.calls):
            calls += *passing(start, end, self.way(start.station, end.station), km), end
        return replace(train, calls=tuple(calls))

    def sections(self) -> dict[Hop, float]:
        """The hops that pass no station, with their length in kilometres."""
        return {ends: self._km(ends) for ends in sorted(self._ways) if len(self._ways[ends]) == 2}

    def _shapes_by_hop(
        self, trains: Sequence[Train], shapes: Mapping[str, Shape]
    ) -> dict[Hop, Shape]:
        """The shape that most of a hop's trains follow, of those that reach both its ends."""
        drawn = Counter(
            (hop(a.station, b.station), shapes[train.id])
            for train in trains
            if train.id in shapes
            for a, b in pairwise(train.calls)
        )
        fitting: dict[Hop, Shape] = {}
        for (ends, shape), _ in drawn.most_common():
            if ends not in fitting and self._furthest_off(shape, ends) < _ON_SHAPE_KM:
                fitting[ends] = shape
        return fitting

    def _furthest_off(self, shape: Shape, stations: Way) -> float:
        return max(shape.locate(self._points[station])[1] for station in stations)

    def _straight(self, way: Way) -> float:
        return sum(km_between(self._points[a], self._points[b]) for a, b in pairwise(way))

    def _km(self, ends: Hop) -> float:
        km = self._straight(ends)
        if ends in self._shapes:
            start, end = (self._shapes[ends].locate(self._points[station])[0] for station in ends)
            km = abs(end - start) if km <= abs(end - start) <= _MOST_WINDING * km else km
        return min(max(round(km, 2), 0.01), LONGEST_SECTION_KM)

    def _settle(self, a: str, b: str) -> Way:
        for other in self._other_ways(a, b, _LONGEST_DETOUR * self._straight((a, b))):
            way = self._spelled_out(other)
            if len(way) > 2 and self._passes(way):
                return way
        return a, b

    def _other_ways(self, a: str, b: str, limit: float) -> Iterator[Way]:
        """First where stopping trains go, which is surer than geometry; then the shortest."""
        stopping = set()
        for pattern in self._patterns[a].keys() & self._patterns[b].keys():
            start, end = pattern.index(a), pattern.index(b)
            way = pattern[start : end + 1] if start < end else pattern[end : start + 1][::-1]
            if all(self._shorter.has_edge(x, y) for x, y in pairwise(way)):
                stopping.add((self._straight(way), way))
        yield from (way for km, way in sorted(stopping) if km <= limit)
        if shortest := self._shortest(a, b, limit):
            yield shortest

    def _shortest(self, a: str, b: str, limit: float) -> Way | None:
        def left(station: str, goal: str) -> float:
            return self._straight((station, goal))

        try:
            return tuple(nx.astar_path(self._shorter, a, b, left, weight="km", cutoff=limit))
        except nx.NetworkXNoPath:
            return None

    def _spelled_out(self, hops: Way) -> Way:
        """The stations on these hops, less any side trip that returns to where it left."""
        way = [hops[0]]
        for a, b in pairwise(hops):
            for station in self.way(a, b)[1:]:
                way = way[: way.index(station) + 1] if station in way else [*way, station]
        return tuple(way)

    def _passes(self, way: Way) -> bool:
        """Whether the hop goes this way, or is a track of its own such as a triangle's side."""
        ends = hop(way[0], way[-1])
        if shape := self._shapes.get(ends):
            off = self._furthest_off(shape, way[1:-1])
            if off > _OFF_SHAPE_KM:
                return False
            # Some feeds draw one shape for a route, even for its trains that miss out a spur.
            if off < _ON_SHAPE_KM and self._straight(way) < _IN_LINE * self._straight(ends):
                return True
        if len(way) > 3:
            return True
        patterns = self._patterns[way[1]]
        ending = sum(n for pattern, n in patterns.items() if way[1] in (pattern[0], pattern[-1]))
        on_one_trip = any(set(way) <= set(pattern) for pattern in patterns)
        return on_one_trip and 2 * ending <= patterns.total()
