"""Tells the hops that are sections from those on which a train passes other stations.

A hop is a train's way from one published stop to the next. It is a section unless a chain of
shorter hops, not much longer in all, joins its ends. One side of a triangle looks like such a
chain. So the hop stays a section if its trains' shape misses a station of the chain. With no shape
to tell, it stays if the chain has one station, and either no trip calls at all three or most trips
at that station start or end there.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

import networkx as nx

from turnout.formats.case_network import LONGEST_SECTION_KM
from turnout.formats.gtfs.forks import Forks
from turnout.formats.gtfs.shapes import ON_SHAPE_KM, Shape
from turnout.formats.track.calls import passing
from turnout.formats.track.geometry import Hop, Point, hop, km_between
from turnout.model.timetable import Train

Way = tuple[str, ...]
Courses = Mapping[tuple[Way, str], int]
"""How many trains call at these stations and follow the shape of this name."""

_LONGEST_DETOUR = 1.5
_IN_LINE = 1.1
_OFF_SHAPE_KM = 0.35
_MOST_WINDING = 3


class Hops:
    """A hop is a train's way from one published call to the next."""

    def __init__(
        self, courses: Courses, points: Mapping[str, Point], shapes: Mapping[str, Shape]
    ) -> None:
        self._points = points
        self._patterns: dict[str, Counter[Way]] = defaultdict(Counter)
        for (pattern, _), trains in sorted(courses.items()):
            for station in dict.fromkeys(pattern):
                self._patterns[station][pattern] += trains
        self._shapes = self._shapes_by_hop(courses, shapes)
        self._ways: dict[Hop, Way] = {}
        self._shorter: nx.Graph[str] = nx.Graph()
        self._shorter.add_nodes_from(self._patterns)
        # A hop can only be made of shorter ones, so those are settled first.
        hops = {hop(a, b) for pattern, _ in courses for a, b in pairwise(pattern)}
        for km, (a, b) in sorted((self._straight(ends), ends) for ends in hops):
            self._ways[a, b] = self._settle(a, b)
            self._shorter.add_edge(a, b, km=km)
        direct = (ends for ends, way in self._ways.items() if len(way) == 2)
        forks = Forks({ends: self._drawn(ends) for ends in direct}, points)
        self._ways = {ends: _without_side_trips(forks.way(way)) for ends, way in self._ways.items()}
        self._points = forks.points
        self.junctions = forks.junctions
        self.km = {ends: self._km(ends, forks.sections[ends]) for ends in sorted(forks.sections)}
        """The length of each section."""

    def way(self, a: str, b: str) -> Way:
        """Every station from `a` to `b`, both included."""
        return self._ways[a, b] if a < b else self._ways[b, a][::-1]

    def routed(self, train: Train) -> Train:
        """With a call at each station that it passes."""
        calls = [train.calls[0]]
        for start, end in pairwise(train.calls):
            if len(way := self.way(start.station, end.station)) > 2:
                calls += passing(start, end, way, self.km)
            calls.append(end)
        return replace(train, calls=tuple(calls))

    def _shapes_by_hop(self, courses: Courses, shapes: Mapping[str, Shape]) -> dict[Hop, Shape]:
        """The shape that most of a hop's trains follow, of those that reach both its ends."""
        drawn: Counter[tuple[Hop, Shape]] = Counter()
        for (pattern, name), trains in sorted(courses.items()):
            for a, b in pairwise(pattern) if name in shapes else ():
                drawn[hop(a, b), shapes[name]] += trains
        fitting: dict[Hop, Shape] = {}
        for ends, shape in sorted(drawn, key=lambda key: (not key[1].is_detailed, -drawn[key])):
            if ends not in fitting and self._furthest_off(shape, ends) < ON_SHAPE_KM:
                fitting[ends] = shape
        return fitting

    def _furthest_off(self, shape: Shape, stations: Way) -> float:
        return max(shape.locate(self._points[station])[1] for station in stations)

    def _straight(self, way: Way) -> float:
        return sum(km_between(self._points[a], self._points[b]) for a, b in pairwise(way))

    def _drawn(self, ends: Hop) -> Shape | None:
        """The hop's own part of its shape, unless that goes the long way round a ring."""
        if shape := self._shapes.get(ends):
            part = shape.part(*(shape.locate(self._points[station])[0] for station in ends))
            if 0 < part.km <= _MOST_WINDING * self._straight(ends):
                return part
        return None

    def _km(self, ends: Hop, shape: Shape | None) -> float:
        km = max(self._straight(ends), shape.km if shape else 0)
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
        onward = (station for a, b in pairwise(hops) for station in self.way(a, b)[1:])
        return _without_side_trips((hops[0], *onward))

    def _passes(self, way: Way) -> bool:
        """Whether the hop goes this way, or is a track of its own such as a triangle's side."""
        ends = hop(way[0], way[-1])
        if (shape := self._shapes.get(ends)) and shape.is_detailed:
            off = self._furthest_off(shape, way[1:-1])
            if off > _OFF_SHAPE_KM:
                return False
            # Some feeds draw one shape for a route, even for its trains that miss out a spur.
            if off < ON_SHAPE_KM and self._straight(way) < _IN_LINE * self._straight(ends):
                return True
        if len(way) > 3:
            return True
        patterns = self._patterns[way[1]]
        ending = sum(n for pattern, n in patterns.items() if way[1] in (pattern[0], pattern[-1]))
        on_one_trip = any(set(way) <= set(pattern) for pattern in patterns)
        return on_one_trip and 2 * ending <= patterns.total()


def _without_side_trips(stations: Way) -> Way:
    """A side trip returns to where it left."""
    way: list[str] = []
    for station in stations:
        way = way[: way.index(station) + 1] if station in way else [*way, station]
    return tuple(way)
