"""What the editor's map says of each station and section, in signs and in words."""

from math import atan2, degrees

from app.shared.charts.network_map import Dot, NetworkMap
from turnout.model.network import Section, Station
from turnout.words import count, listed


def tags(station: Station) -> str:
    """Letters after its name. Platforms are left out while they are a guess, as most are."""
    signs = {
        "loop": station.loop and "L",
        "crossover": station.crossover and "X",
        "platforms": "platforms" not in station.guessed
        and station.platforms
        and f"P{station.platforms}",
        "siding_units": station.siding_units and f"S{station.siding_units}",
        "depot_units": station.depot_units and f"D{station.depot_units}",
    }
    return " ".join(sign for sign in signs.values() if sign)


def bearings(drawn: NetworkMap, dot: Dot) -> list[int]:
    """In degrees, the only sides from which trains can turn."""
    sides = (drawn.dots[code] for code in dot.station.turn_from if dot.station.turn)
    return [round(degrees(atan2(side.y - dot.y, side.x - dot.x))) for side in sides]


def station_words(drawn: NetworkMap, station: Station) -> str:
    turn = "trains can turn" if station.turn else "no turning"
    if station.turn and station.turn_from:
        turn += f" from {listed([drawn.dots[s].station.name for s in station.turn_from], 'or')}"
    facts = {
        "turn": turn,
        "loop": station.loop and "loop",
        "crossover": station.crossover and "crossover",
        "platforms": station.platforms and count(station.platforms, "platform"),
        "siding_units": station.siding_units and f"sidings for {station.siding_units}",
        "depot_units": station.depot_units and f"depot for {station.depot_units}",
    }
    said = (fact + _doubt(name, station) for name, fact in facts.items() if fact)
    return f"{station.name}: {', '.join(said)}"


def section_words(drawn: NetworkMap, section: Section) -> str:
    ends = " – ".join(drawn.dots[code].station.name for code in (section.a, section.b))
    tracks = "single track" if section.tracks == 1 else count(section.tracks, "track")
    types = f", takes {listed(section.unit_types)}" if section.unit_types else ""
    return f"{ends}: {tracks}{_doubt('tracks', section)}{types}"


def _doubt(name: str, row: Station | Section) -> str:
    return " (guessed)" if name in row.guessed else ""
