"""Stations, and the sections, walks and links between them.

`guessed` names the columns of a row whose values an import made up.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from networkx import Graph

LinkKind = Literal["road", "walk", "operator"]
LinkKey = tuple[frozenset[str], LinkKind, str]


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
    loop: bool | None = None
    """Whether trains can cross here on a single line. With None, `platforms` alone tells."""
    crossover: bool | None = None
    """Whether trains can change track here. With None, they can if they can turn."""
    turn_from: tuple[str, ...] = ()
    """The neighbours from whose side an arriving train can turn. With none, any side."""
    siding_units: int | None = None
    depot_units: int | None = None
    """Both are room for units to stand clear of the line and the platforms. None is unknown."""

    @property
    def has_crossover(self) -> bool:
        return self.turn if self.crossover is None else self.crossover

    @property
    def room_for_units(self) -> int | None:
        """In its sidings and its depot together. None if neither is known."""
        if self.siding_units is None and self.depot_units is None:
            return None
        return (self.siding_units or 0) + (self.depot_units or 0)

    def is_a_turning_side(self, neighbour: str) -> bool:
        return not self.turn_from or neighbour in self.turn_from


class Berths(NamedTuple):
    """How many trains a station holds at once, by its platforms and its loop."""

    trains: int | None
    field: Literal["platforms", "loop"]
    """The one that decides it."""
    is_guess: bool

    @property
    def lacks_loop(self) -> bool:
        return self.field == "loop" and self.trains == 1


@dataclass(frozen=True, slots=True)
class Section:
    """The track between two neighbouring stations, in both directions."""

    a: str
    b: str
    km: float
    run_seconds: int
    tracks: int = 2
    guessed: frozenset[str] = frozenset()
    unit_types: tuple[str, ...] = ()
    """Those that it takes. With none, it takes those that are published to run on it."""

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


@dataclass(frozen=True, slots=True)
class Link:
    """A way between two stations that a planner knows, in both directions.

    It is by road, on foot, or with another operator that accepts tickets during a disruption.
    """

    a: str
    b: str
    kind: LinkKind
    seconds: int
    operator: str = ""
    every_seconds: int | None = None
    """How often that operator runs."""

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.a, self.b))

    @property
    def key(self) -> LinkKey:
        return link_key(self.a, self.b, self.kind, self.operator)


def link_key(a: str, b: str, kind: LinkKind, operator: str) -> LinkKey:
    """Two stations have one road, one walk, and one link for each operator in any letter case."""
    return frozenset((a, b)), kind, operator.casefold()


@dataclass(frozen=True)
class Network:
    stations: tuple[Station, ...]
    sections: tuple[Section, ...]
    walks: tuple[Walk, ...] = ()
    links: tuple[Link, ...] = ()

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

    @cached_property
    def berths(self) -> dict[str, Berths]:
        return {station.code: self._berths(station) for station in self.stations}

    def _berths(self, station: Station) -> Berths:
        """Where its platforms and its loop disagree, the loop counts, unless only it is a guess."""
        platforms = Berths(station.platforms, "platforms", "platforms" in station.guessed)
        tracks = [section.tracks for section in self.neighbours[station.code].values()]
        is_guess = "loop" in station.guessed
        if station.loop is None or len(tracks) < 2 or max(tracks) > 1:
            return platforms
        if is_guess and station.platforms and not platforms.is_guess:
            return platforms
        if station.loop and station.platforms != 1:
            return platforms
        return Berths(1 + station.loop, "loop", is_guess)

    @cached_property
    def ways_on_foot(self) -> tuple[Walk, ...]:
        """The walks, and the walking links, which take the place of any between the same two."""
        links = {link.ends: link for link in self.links if link.kind == "walk"}
        kept = (walk for walk in self.walks if frozenset((walk.a, walk.b)) not in links)
        return *kept, *(Walk(link.a, link.b, link.seconds) for link in links.values())

    def shortest_path(
        self, start: str, end: str, usable: Callable[[Section], bool] | None = None
    ) -> tuple[str, ...] | None:
        """The stations of the shortest way in kilometres, both ends included.

        Of equally short ways it takes the first by its stations' codes. A stored closure names only
        the ends of its stretch, so that must never change.
        """
        if usable is not None:
            return self._search(start, end, usable)
        if (start, end) not in self._known_ways:
            self._known_ways[start, end] = self._search(start, end, None)
        return self._known_ways[start, end]

    def seconds_from(self, start: str) -> dict[str, float]:
        """The least running time to each station that rails lead to."""
        import networkx as nx

        def seconds(_a: str, _b: str, edge: Mapping[str, Section]) -> float:
            return edge["section"].run_seconds

        return nx.single_source_dijkstra_path_length(self._graph, start, weight=seconds)

    @cached_property
    def island(self) -> dict[str, int]:
        """By station: a number that it shares with all that can be reached by rail."""
        import networkx as nx

        parts = enumerate(nx.connected_components(self._graph))
        return {station: number for number, stations in parts for station in stations}

    @cached_property
    def _known_ways(self) -> dict[tuple[str, str], tuple[str, ...] | None]:
        """The wording of every plan asks for the same few."""
        return {}

    def _search(
        self, start: str, end: str, usable: Callable[[Section], bool] | None
    ) -> tuple[str, ...] | None:
        # It takes a fifth of a second to load, and most commands look for no way.
        import networkx as nx

        def km(_a: str, _b: str, edge: Mapping[str, Section]) -> float | None:
            section = edge["section"]
            return section.km if usable is None or usable(section) else None

        try:
            length = nx.bidirectional_dijkstra(self._graph, start, end, km)[0]
        except nx.NetworkXNoPath:
            return None
        before, reached = nx.dijkstra_predecessor_and_distance(
            self._graph, start, length + 1e-6, km
        )
        ways: dict[str, tuple[str, ...]] = {}
        for station in reached:
            own = ((*ways[other], station) for other in before[station] if other in ways)
            ways[station] = min(own, default=(station,))
        return ways[end]

    @cached_property
    def _graph(self) -> "Graph[str]":
        import networkx as nx

        graph: Graph[str] = nx.Graph()
        graph.add_nodes_from(self.station)
        for section in sorted(self.sections, key=lambda section: sorted(section.ends)):
            graph.add_edge(section.a, section.b, section=section)
        return graph
