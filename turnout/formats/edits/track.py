"""Edits that change where trains run: two stations made one, and a corrected way."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from turnout.formats.case_network import LONGEST_SECTION_KM
from turnout.formats.track.calls import calls_at, passing, timed_sections
from turnout.formats.track.geometry import hop, km_between
from turnout.model.case import Case
from turnout.model.network import Link, Network, Section, Station, Walk
from turnout.model.timetable import Call, Train

Between = TypeVar("Between", Section, Walk, Link)

_LONGEST_DETOUR = 2
_SLIP_DETOUR, _SLIP_KM = 4, 5
"""A way so many times as long as the one it corrects, and so much longer, names a wrong station."""


def merged(case: Case, code: str, into: str) -> Case:
    """A train that called at both, one after the other, calls once."""
    network = case.network
    if code == into:
        raise ValueError("They are one station already.")
    goes_to = {station: station for station in network.station} | {code: into}
    trains = [
        replace(train, calls=calls_at(train, goes_to))
        if any(call.station == code for call in train.calls)
        else train
        for train in case.trains
    ]
    trains = _without_links_to([t for t in trains if len(t.calls) > 1], trains)
    if not trains:
        raise ValueError("No train would be left.")
    one = _one_station(network.station[into], network.station[code])
    stations = tuple(one if s.code == into else s for s in network.stations if s.code != code)
    demand = (
        replace(row, origin=goes_to[row.origin], destination=goes_to[row.destination])
        if code in (row.origin, row.destination)
        else row
        for row in case.demand
    )
    sections, walks = _moved(network.sections, goes_to), _moved(network.walks, goes_to)
    joined = Network(stations, sections, walks, _moved(network.links, goes_to))
    return Case(
        case.settings,
        _with_sides(joined, lambda _, side: goes_to[side]),
        tuple(trains),
        tuple(row for row in demand if row.origin != row.destination),
    )


def _one_station(kept: Station, other: Station) -> Station:
    platforms = kept.platforms and other.platforms and min(kept.platforms + other.platforms, 999)
    return replace(
        kept,
        platforms=platforms,
        spare_units=min(kept.spare_units + other.spare_units, 999),
        siding_units=_room(kept.siding_units, other.siding_units),
        depot_units=_room(kept.depot_units, other.depot_units),
        aliases=tuple(dict.fromkeys((*kept.aliases, other.code, *other.aliases, other.name))),
        guessed=kept.guessed | {"platforms"},
    )


def _room(one: int | None, other: int | None) -> int | None:
    return None if one is None and other is None else min((one or 0) + (other or 0), 999)


def _with_sides(network: Network, now_is: Callable[[str, str], str]) -> Network:
    """After the track has changed. A station that has lost every side for turning turns none."""

    def mended(station: Station) -> Station:
        sides = dict.fromkeys(now_is(station.code, side) for side in station.turn_from)
        kept = tuple(side for side in sides if side in network.neighbours[station.code])
        return replace(station, turn=station.turn and bool(kept), turn_from=kept)

    return replace(
        network, stations=tuple(mended(s) if s.turn_from else s for s in network.stations)
    )


def _moved(links: Iterable[Between], goes_to: Mapping[str, str]) -> tuple[Between, ...]:
    moved: dict[tuple[str | None, ...], Between] = {}
    for link in links:
        a: str = goes_to[link.a]
        b: str = goes_to[link.b]
        if a != b:
            moved.setdefault((*hop(a, b), getattr(link, "kind", None)), replace(link, a=a, b=b))
    return tuple(moved.values())


def _without_links_to(kept: list[Train], trains: list[Train]) -> list[Train]:
    gone = {train.id for train in trains} - {train.id for train in kept}
    return [
        replace(
            train,
            next=None if train.next in gone else train.next,
            joined=None if train.joined in gone else train.joined,
        )
        if gone
        else train
        for train in kept
    ]


def rerouted(case: Case, a: str, b: str, via: Sequence[str]) -> Case:
    """Trains that do not stop between `a` and `b` pass `via`, at interpolated times."""
    network = case.network
    if len({a, b, *via}) < len(via) + 2:
        raise ValueError("A way passes no station twice.")
    if not any(next(_stretches(train.calls, a, b), None) for train in case.trains):
        names = network.station[a].name, network.station[b].name
        raise ValueError("No train runs between {} and {} without stopping.".format(*names))
    length = _km(network, network.shortest_path(a, b) or ())
    way = _spelled_out(network, (a, *via, b), length) if via else (a, b)
    new = {
        hop(*ends): _guessed_km(network, *ends) or round(length / (len(way) - 1), 2)
        for ends in pairwise(way)
        if not network.section(*ends)
    }
    km = {hop(section.a, section.b): section.km for section in network.sections} | new
    longer = sum(km[hop(*ends)] for ends in pairwise(way))
    if length and longer > max(_SLIP_DETOUR * length, length + _SLIP_KM):
        raise ValueError(f"That way is {longer:,.1f} km long, and the present one {length:,.1f}.")
    trains = [replace(train, calls=_calls(train.calls, way, km)) for train in case.trains]
    kept = (section for section in network.sections if not via or section.ends != {a, b})
    sections = (*kept, *timed_sections(trains, new))
    sides = {(a, b): way[1], (b, a): way[-2]}
    network = _with_sides(
        replace(network, sections=sections), lambda *ends: sides.get(ends, ends[1])
    )
    return replace(case, network=network, trains=tuple(trains))


def _stretches(calls: Sequence[Call], a: str, b: str) -> Iterator[tuple[int, int]]:
    """The positions of `a` and `b`, either way round, with no published call between them."""
    start = None
    for position, call in enumerate(calls):
        if call.station in (a, b):
            if start is not None and calls[start].station != call.station:
                yield start, position
            start = position
        elif call.stops or call.stop_id is not None:
            start = None


def _calls(
    calls: tuple[Call, ...], way: Sequence[str], km: Mapping[tuple[str, str], float]
) -> tuple[Call, ...]:
    for start, end in reversed(list(_stretches(calls, way[0], way[-1]))):
        own = way if calls[start].station == way[0] else way[::-1]
        calls = (*calls[: start + 1], *passing(calls[start], calls[end], own, km), *calls[end:])
    return calls


def _spelled_out(network: Network, named: Sequence[str], length: float) -> tuple[str, ...]:
    """Over the track that there is between the named stations, or else over a new section."""
    way = [named[0]]
    for here, there in pairwise(named):
        closed = {*way, *named} - {here, there}
        path = network.shortest_path(here, there, _avoiding(closed))
        is_near = path and _km(network, path) <= _LONGEST_DETOUR * length
        way += path[1:] if path and is_near and not network.section(here, there) else [there]
    return tuple(way)


def _avoiding(stations: set[str]) -> Callable[[Section], bool]:
    return lambda section: stations.isdisjoint(section.ends)


def _km(network: Network, path: Sequence[str]) -> float:
    return sum(network.neighbours[a][b].km for a, b in pairwise(path))


def _guessed_km(network: Network, a: str, b: str) -> float | None:
    here, there = network.station[a], network.station[b]
    if here.lat is None or here.lon is None or there.lat is None or there.lon is None:
        return None
    return min(
        round(km_between((here.lat, here.lon), (there.lat, there.lon)), 2), LONGEST_SECTION_KM
    )
