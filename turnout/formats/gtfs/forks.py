"""Follows the shapes where two sections leave a station on the same track.

The longer then passes the station at the end of the shorter, or both pass a junction.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise, permutations

from turnout.formats.gtfs.shapes import ON_SHAPE_KM, Shape
from turnout.formats.stations import JUNCTION_PREFIX
from turnout.formats.track.geometry import Hop, Point, hop, km_between

_LEAST_SHARED_KM = 2.0
"""Lines that part sooner do so in the station's throat, or near enough."""
_LEAST_SECTION_KM = 0.3
_MOST_WINDING = 1.5


@dataclass(frozen=True, slots=True)
class Junction:
    code: str
    point: Point
    trunk: str
    """The station that both lines come from."""
    branches: Hop


class Forks:
    def __init__(self, drawn: Mapping[Hop, Shape | None], points: Mapping[str, Point]) -> None:
        """Each section's shape, if it has one, runs from its first station to its second."""
        self.junctions: list[Junction] = []
        self.points = dict(points)
        self.sections: dict[Hop, Shape | None] = {}
        self._neighbours: dict[str, set[str]] = defaultdict(set)
        self._given = set(drawn)
        self._via: dict[Hop, str] = {}
        for (a, b), shape in drawn.items():
            self._add(a, b, shape)
        for split in (self._pass_a_station, self._add_a_junction):
            waiting = sorted(self._neighbours)
            while waiting:
                station = waiting.pop()
                for a, b in permutations(sorted(self._neighbours[station]), 2):
                    if via := split(station, a, b):
                        waiting += a, b, via, station
                        break

    def way(self, stations: tuple[str, ...]) -> tuple[str, ...]:
        """With all that lies between them."""
        way = [stations[0]]
        for a, b in pairwise(stations):
            via = self._via.get(hop(a, b))
            way += self.way((a, via, b))[1:] if via else [b]
        return tuple(way)

    def _pass_a_station(self, start: str, near: str, far: str) -> str | None:
        shape = self._shape(start, far)
        # A triangle was told from a skipped stop with more than the shape to go by.
        is_triangle = far in self._neighbours[near] and hop(start, far) in self._given
        if shape is None or is_triangle or start in self.way((near, far)):
            return None
        along, off = shape.locate(self.points[near])
        own = self._shape(start, near)
        length = own.km if own else km_between(self.points[start], self.points[near])
        if off > ON_SHAPE_KM or not 0 < along < shape.km - _LEAST_SECTION_KM:
            return None
        if own and own.is_detailed and own.km - own.shared_with(shape) > _LEAST_SECTION_KM:
            return None
        if max(along, length) > _MOST_WINDING * min(along, length):
            return None
        rest = shape.part(along, shape.km)
        if rest.locate(self.points[start])[1] < ON_SHAPE_KM:
            return None
        self._replace(start, far, near)
        if hop(near, far) not in self.sections and hop(near, far) not in self._via:
            self._add(near, far, rest)
        return near

    def _add_a_junction(self, start: str, a: str, b: str) -> str | None:
        one, other = self._shape(start, a), self._shape(start, b)
        if a > b or not (one and other and one.is_detailed and other.is_detailed):
            return None
        shared = one.shared_with(other)
        point = one.at(shared)
        along = other.locate(point)[0]
        if shared < _LEAST_SHARED_KM or min(one.km - shared, other.km - along) < _LEAST_SECTION_KM:
            return None
        code = f"{JUNCTION_PREFIX}{a}-{b}"
        while code in self.points:
            code += "a"
        self.points[code] = point
        self.junctions.append(Junction(code, point, start, (a, b)))
        self._replace(start, a, code)
        self._replace(start, b, code)
        self._add(start, code, one.part(0, shared))
        self._add(code, a, one.part(shared, one.km))
        self._add(code, b, other.part(along, other.km))
        return code

    def _shape(self, a: str, b: str) -> Shape | None:
        shape = self.sections[hop(a, b)]
        return shape if shape is None or a < b else shape.part(shape.km, 0)

    def _add(self, a: str, b: str, shape: Shape | None) -> None:
        self.sections[hop(a, b)] = shape if shape is None or a < b else shape.part(shape.km, 0)
        self._neighbours[a].add(b)
        self._neighbours[b].add(a)

    def _replace(self, a: str, b: str, via: str) -> None:
        del self.sections[hop(a, b)]
        self._neighbours[a].remove(b)
        self._neighbours[b].remove(a)
        self._via[hop(a, b)] = via
