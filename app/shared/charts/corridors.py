"""Corridors: the rows of stations that a time-space diagram can be drawn along."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, compress, pairwise
from statistics import fmean

from turnout.errors import InputError
from turnout.model.case import Case, once_per_case
from turnout.model.network import Network
from turnout.troubles.disruption import Disruption
from turnout.troubles.restriction import Restriction

Route = tuple[str, ...]

NO_DISRUPTION = Disruption()

_MOST_OFFERED = 30
_LEAST_GAP = 0.7
"""Of the mean gap. At true scale, the names of a city centre's stations would overlap."""
_CLOSED_GAPS, _CLOSED_SHARE = 2.5, 0.3
"""Turns, buses and queues all happen at a closure, so a short one is stretched: to so many mean
gaps, or on a short corridor to this share of the rest."""


@dataclass(frozen=True)
class Corridor:
    network: Network
    stations: Route
    restrictions: Sequence[Restriction] = ()

    @cached_property
    def level(self) -> dict[str, float]:
        """Each station's place on the axis, by running time, in mean gaps from the first."""
        sections = [self.network.neighbours[a][b] for a, b in pairwise(self.stations)]
        seconds = [max(section.run_seconds, 1) for section in sections]
        mean = fmean(seconds)
        gaps = [max(run / mean, _LEAST_GAP) for run in seconds]
        closed = [any(c.covers(section) for c in self.restrictions) for section in sections]
        if inside := sum(compress(gaps, closed)):
            wanted = min(_CLOSED_GAPS, (sum(gaps) - inside) * _CLOSED_SHARE)
            zoom = max(wanted / inside, 1)
            gaps = [gap * zoom if shut else gap for gap, shut in zip(gaps, closed, strict=True)]
        levels = (round(level, 2) for level in accumulate(gaps, initial=0.0))
        return dict(zip(self.stations, levels, strict=True))

    @cached_property
    def via(self) -> Route:
        """The stations that name it in an address: its ends, and where it leaves the short way."""
        via, rest = [self.stations[0]], self.stations
        while len(rest) > 1:
            size = next(n for n in range(len(rest), 1, -1) if self._is_shortest(rest[:n]))
            rest = rest[size - 1 :]
            via.append(rest[0])
        return tuple(via)

    def _is_shortest(self, route: Route) -> bool:
        return _way(self.network, route[0], route[-1]) == route

    @property
    def name(self) -> str:
        return " – ".join(self.network.station[code].name for code in self.via)


def corridor_through(network: Network, via: Sequence[str]) -> Corridor:
    """The shortest way through these stations."""
    for code in via:
        if code not in network.station:
            raise InputError(f"This network has no station {code}.")
    stations = list(via[:1])
    for a, b in pairwise(via):
        way = _way(network, a, b)
        if way is None:
            names = network.station[a].name, network.station[b].name
            raise InputError("No track joins {} and {}.".format(*names))
        stations += way[1:]
    if len(stations) < 2 or len(set(stations)) < len(stations):
        raise InputError("A corridor runs between two different stations, and passes none twice.")
    return Corridor(network, tuple(stations))


def _way(network: Network, a: str, b: str) -> Route | None:
    return (a, b) if network.section(a, b) else network.shortest_path(a, b)


def corridors(case: Case, disruption: Disruption = NO_DISRUPTION) -> list[Corridor]:
    """The ways that trains take, first those that show most of the trouble and of the traffic."""
    trains = _trains_by_route(case)
    restrictions, trouble = disruption.restrictions, _trouble(case, disruption)
    # A closed stretch that no train runs from end to end is still worth a diagram.
    routes = {
        *trains,
        *(min(c.stations, c.stations[::-1]) for c in restrictions if not c.is_station),
    }
    traffic: Counter[frozenset[str]] = Counter()
    for route, count in trains.items():
        traffic.update(dict.fromkeys(_sections(route), count))

    def merit(route: Route) -> tuple[int, int, Route]:
        return (
            sum(trouble[station] for station in route),
            sum(map(traffic.__getitem__, _sections(route))),
            route,
        )

    offered: list[Route] = []
    for route in sorted(routes, key=merit, reverse=True):
        sections = _sections(route)
        if len(offered) < _MOST_OFFERED and not any(sections <= _sections(r) for r in offered):
            offered.append(route)
    return [Corridor(case.network, route) for route in offered]


@once_per_case
def _trains_by_route(case: Case) -> Counter[Route]:
    return Counter(
        min(piece, piece[::-1])
        for train in case.trains
        for piece in _without_loops(call.station for call in train.calls)
    )


def _trouble(case: Case, disruption: Disruption) -> Counter[str]:
    """How much there is to see at each station. Trouble on the track comes first, then cuts."""
    trouble = Counter(
        {station for restriction in disruption.restrictions for station in restriction.stations}
    )
    failed = [failure.train for failure in disruption.failures]
    for train in *failed, *(each.train for each in disruption.cancellations):
        trouble.update(call.station for call in case.train[train].calls)
    for cut in () if trouble else disruption.cuts:
        trouble.update(call.station for train in cut.trains(case) for call in train.calls)
    missing = {each.duty for each in disruption.missing_drivers}
    worked = [leg.train for duty in case.duties if duty.id in missing for leg in duty.legs]
    for train in () if trouble else filter(None, worked):
        trouble.update(call.station for call in case.train[train].calls)
    for delay in () if trouble else disruption.delays:
        onward = case.train[delay.train].calls[delay.position :]
        trouble.update({call.station: delay.seconds for call in onward})
    return trouble


def _sections(route: Route) -> set[frozenset[str]]:
    return set(map(frozenset, pairwise(route)))


def _without_loops(stations: Iterable[str]) -> Iterator[Route]:
    piece: list[str] = []
    for station in stations:
        if station in piece:
            yield tuple(piece)
            piece = piece[-1:]
        piece.append(station)
    yield tuple(piece)
