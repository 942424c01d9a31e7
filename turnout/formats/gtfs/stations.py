"""Gathers the stops that trains use into stations."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from turnout.formats.gtfs.groups import connected
from turnout.formats.gtfs.names import spoken_names, told_apart, without_platform
from turnout.formats.gtfs.stops import Place, Stops
from turnout.formats.notes import Notes, about
from turnout.formats.text import fold
from turnout.formats.track.calls import calls_at
from turnout.formats.track.geometry import pairs_within
from turnout.model.network import Station
from turnout.model.timetable import Train

_SAME_SPOT_KM = 0.05
_SAME_STATION_KM = 0.4


def gather_stations(
    trains: list[Train], stops: Stops, agency: str, notes: Notes
) -> tuple[list[Station], dict[str, str]]:
    """The stations, and the station of every stop that belongs to one."""
    used = sorted({call.station for train in trains for call in train.calls}, reverse=True)
    places = {place.id: place for place in map(stops.place, used)}
    by_length = sorted(places, key=lambda id: (not places[id].is_parent, len(id), id))
    groups = connected(by_length, _same_station(places, trains, stops))
    code_of = {place: group[0] for group in groups for place in group}
    station_of = {s: code_of[stops.parent(s)] for s in stops.rows if stops.parent(s) in code_of}
    lines: dict[str, Counter[str]] = defaultdict(Counter)
    for train in trains:
        for call in train.calls:
            lines[station_of[call.station]][train.line] += 1
    names = told_apart(spoken_names({code: places[code].name for code in lines}, agency), lines)
    aliases: dict[str, list[str]] = defaultdict(list)
    for stop, code in sorted((code_of | station_of).items()):
        if stop != code:
            aliases[code].append(stop)
    merged = [names[group[0]] for group in groups if len(group) > 1]
    notes.guessed += about(
        merged, "station", "Merged platforms with no parent, by name and place, into {}"
    )
    orphaned = sorted({names[code_of[place]] for place in places if place not in stops.rows})
    notes.guessed += about(
        orphaned, "station", "Made {} from platforms whose parent stops.txt lacks"
    )
    stations = [
        Station(code, names[code], *places[code].point, aliases=tuple(aliases[code]))
        for code in sorted(names)
    ]
    return stations, station_of


def _same_station(
    places: Mapping[str, Place], trains: list[Train], stops: Stops
) -> Iterator[tuple[str, str]]:
    """Near namesakes are platforms of one station, unless they are separate lines that cross."""
    name = {id: fold(without_platform(place.name)) for id, place in places.items()}
    served: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for train in trains:
        for a, b in pairwise(stops.parent(call.station) for call in train.calls):
            served[a].update((("line", train.line), ("neighbour", name[b])))
            served[b].update((("line", train.line), ("neighbour", name[a])))
    for a, b, km in pairs_within(_SAME_STATION_KM, {id: p.point for id, p in places.items()}):
        both_parents = places[a].is_parent and places[b].is_parent
        if (
            name[a] == name[b]
            and not both_parents
            and (km < _SAME_SPOT_KM or served[a] & served[b])
        ):
            yield a, b


def at_stations(trains: list[Train], station_of: Mapping[str, str], notes: Notes) -> list[Train]:
    """The trains with calls at stations in place of stops."""
    moved = [replace(train, calls=calls_at(train, station_of)) for train in trains]
    short = [train.id for train in moved if len(train.calls) < 2]
    notes.dropped += about(short, "trip", "Dropped {} that stay within one station")
    return [train for train in moved if len(train.calls) > 1]
