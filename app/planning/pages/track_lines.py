"""A station, a section or a link as a line of cells, for the tables and the map alike."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise

from app.planning.held import minutes, value_of
from app.planning.pages.grid import Column, Line
from turnout.formats.edits.document import LinkEdit, SectionEdit, StationEdit
from turnout.formats.problems import listed
from turnout.formats.track.geometry import hop
from turnout.formats.track.meetings import meetings
from turnout.model.case import Case
from turnout.model.network import Network, Station
from turnout.words import count

_YES_OR_NO = {"unknown": None, "yes": True, "no": False}
_MOST_SIDES_COMBINED = 5


def _along_the_track(network: Network) -> dict[str, int]:
    """Each station's place in a walk down every branch in turn, from an end of the line."""
    order: dict[str, int] = {}
    for end in sorted(network.stations, key=lambda s: (len(network.neighbours[s.code]), s.name)):
        ahead = [end.code]
        while ahead:
            if (code := ahead.pop()) not in order:
                order[code] = len(order)
                ahead += network.neighbours[code]
    return order


def stations(case: Case, codes: Sequence[str] | None = None) -> list[Line]:
    """By default all, along the track."""
    ends = Counter(train.calls[end].station for train in case.trains for end in (0, -1))
    lines = []
    for code in _along_the_track(case.network) if codes is None else codes:
        station = case.network.station[code]
        columns = (
            Column("name", "Name", "text"),
            Column("turn", "Turn", "flag"),
            Column("turn_from", "Arriving from", "choice", options=_sides(case.network, station)),
            Column("loop", "Loop", "choice", options=_YES_OR_NO),
            Column("crossover", "Crossover", "choice", options=_YES_OR_NO),
            Column("platforms", "Platforms", "whole", "no limit"),
            Column("siding_units", "Sidings, units", "whole", "unknown"),
            Column("depot_units", "Depot, units", "whole", "unknown"),
            Column("spare_units", "Spare units", "whole"),
            Column("min_transfer_minutes", "Change, min", "number", "usual"),
        )
        values = {column.name: value_of(station, column.name) for column in columns}
        facts, subject = [f"{ends[code]:,}" if ends[code] else ""], {"station": code}
        lines.append(
            Line(
                StationEdit, subject, station.name, columns, values, station.guessed, facts, [code]
            )
        )
    return lines


def _sides(network: Network, station: Station) -> dict[str, tuple[str, ...]]:
    sides = sorted(network.neighbours[station.code])
    sizes = range(1, len(sides) if len(sides) <= _MOST_SIDES_COMBINED else 2)
    choices = [choice for size in sizes for choice in combinations(sides, size)]
    choices += [value_of(station, "turn_from")] if station.turn_from else []
    named = {listed((network.station[s].name for s in each), "or"): each for each in choices}
    return {"any side": ()} | named


def sections(case: Case, pairs: Sequence[tuple[str, str]] | None = None) -> list[Line]:
    """By default all, along the track."""
    network, met = case.network, meetings(case.trains)
    runs = Counter(hop(a.station, b.station) for t in case.trains for a, b in pairwise(t.calls))
    types = {train.unit_type for train in case.trains if train.unit_type}
    types.update(*(section.unit_types for section in network.sections))
    columns = (
        Column("tracks", "Tracks", "whole"),
        Column("km", "Km", "number"),
        Column("run_minutes", "Minutes", "number"),
        Column(
            "unit_types", "Unit types", "several", "as published", {t: t for t in sorted(types)}
        ),
    )
    lines = []
    for ends in _pairs(network) if pairs is None else pairs:
        section, key = network.neighbours[ends[0]][ends[1]], hop(*ends)
        title = " – ".join(network.station[code].name for code in ends)
        values = {column.name: value_of(section, column.name) for column in columns}
        caution = ""
        if section.tracks == 1 and met[key]:
            often = "once" if met[key] == 1 else count(met[key], "time")
            caution = f"Published trains cross here {often}. Is there a loop?"
        facts, guessed = [f"{runs[key]:,}", f"{met[key]:,}"], section.guessed
        subject = {"between": ends}
        lines.append(
            Line(SectionEdit, subject, title, columns, values, guessed, facts, ends, caution)
        )
    return lines


def _pairs(network: Network) -> list[tuple[str, str]]:
    order = _along_the_track(network)
    pairs = ((s.a, s.b) if order[s.a] < order[s.b] else (s.b, s.a) for s in network.sections)
    return sorted(pairs, key=lambda pair: (order[pair[1]], order[pair[0]]))


def links(network: Network, code: str) -> dict[int, Line]:
    """Those of one station, from 1. Each keeps its number when others come and go."""
    places, lines = list(network.station), {}
    for each in (each for each in network.links if code in each.ends):
        other = each.b if each.a == code else each.a
        number = 2 * places.index(other) + (1 if each.kind == "road" else 2)
        lines[number] = link(network, code, other, each.kind, minutes(each.seconds))
    return lines


def link(network: Network, code: str, other: str, kind: str, time: float | None = None) -> Line:
    title = f"{'By road' if kind == 'road' else 'On foot'} to {network.station[other].name}"
    columns = [Column("minutes", "Minutes", "number", "no link")]
    return Line(
        LinkEdit, {"between": (code, other), "kind": kind}, title, columns, {"minutes": time}
    )
