"""Stations, and the sections and walks between them.

`guessed` names the columns of a row whose values an import made up.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True, slots=True)
class Station:
    code: str
    name: str
    lat: float | None = None
    lon: float | None = None
    turn: bool = True
    platforms: int | None = None
    spare_units: int = 0
    min_transfer_seconds: int | None = None
    aliases: tuple[str, ...] = ()
    """Other codes that mean this station, such as the GTFS ids of its platforms."""
    guessed: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class Section:
    """The track between two neighbouring stations, in both directions."""

    a: str
    b: str
    km: float
    run_seconds: int
    tracks: int = 2
    guessed: frozenset[str] = frozenset()

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.a, self.b))


@dataclass(frozen=True, slots=True)
class Walk:
    """A change on foot between two stations, in both directions."""

    a: str
    b: str
    seconds: int
    guessed: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Network:
    stations: tuple[Station, ...]
    sections: tuple[Section, ...]
    walks: tuple[Walk, ...] = ()

    @cached_property
    def station(self) -> dict[str, Station]:
        return {station.code: station for station in self.stations}

    @cached_property
    def neighbours(self) -> dict[str, dict[str, Section]]:
        neighbours: dict[str, dict[str, Section]] = {code: {} for code in self.station}
        for section in self.sections:
            neighbours[section.a][section.b] = neighbours[section.b][section.a] = section
        return neighbours

    def section(self, a: str, b: str) -> Section | None:
        return self.neighbours[a].get(b)

    def shortest_path(
        self, start: str, end: str, usable: Callable[[Section], bool] | None = None
    ) -> tuple[str, ...] | None:
        """The stations of the shortest way in kilometres, both ends included."""
        queue: list[tuple[float, tuple[str, ...]]] = [(0.0, (start,))]
        reached = set()
        while queue:
            km, path = heapq.heappop(queue)
            if path[-1] == end:
                return path
            if path[-1] in reached:
                continue
            reached.add(path[-1])
            for station, section in self.neighbours[path[-1]].items():
                if station not in reached and (usable is None or usable(section)):
                    heapq.heappush(queue, (km + section.km, (*path, station)))
        return None
