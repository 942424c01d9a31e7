"""The tables that a planner edits."""

from collections import Counter, defaultdict
from itertools import pairwise

from app.planning.pages.grid import Column, Grid, Line, Mixed
from turnout.formats.edits.document import (
    LineEdit,
    SectionEdit,
    SettingEdit,
    StationEdit,
    TrainEdit,
)
from turnout.formats.track.geometry import hop
from turnout.formats.track.meetings import meetings
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.network import Network
from turnout.model.timetable import Train
from turnout.words import count

_STOCK = (
    Column("capacity", "Places", "number", "no limit"),
    Column("unit_type", "Unit type", "text", "common"),
    Column("fixed", "Other operator", "flag"),
)
_SETTINGS = {
    "operations.headway_minutes": ("Headway", "minutes between trains in one direction"),
    "operations.turn_minutes": ("Least turn time", "minutes for a unit to reverse"),
    "operations.layover_minutes": ("Usual turn time", "minutes; gives the number of units"),
    "operations.running_margin_percent": ("Running margin", "percent that a late train gains"),
    "operations.dwell_seconds": ("Dwell", "seconds at an added stop"),
    "operations.lead_minutes": ("Notice for an order", "minutes before it can take effect"),
    "operations.max_delay_minutes": ("Longest delay", "minutes that a plan may give a train"),
    "operations.cost_per_km": ("Cost", "of a train kilometre"),
    "buses.available": ("Buses", "on the road at once"),
    "buses.capacity": ("Places in a bus", "passengers"),
    "buses.lead_minutes": ("Notice for buses", "minutes until the first can leave"),
    "buses.time_factor": ("Bus running time", "times a train’s"),
    "buses.cost_factor": ("Bus cost", "times a train’s, for each kilometre"),
    "passengers.min_transfer_minutes": ("Time to change", "minutes, unless a station has its own"),
}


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


def _minutes(seconds: int | None) -> float | None:
    return None if seconds is None else round(seconds / 60, 2)


def _stations(case: Case) -> list[Line]:
    ends = Counter(train.calls[end].station for train in case.trains for end in (0, -1))
    return [
        Line(
            station.code,
            station.name,
            [f"{ends[station.code]:,}" if ends[station.code] else ""],
            {
                "name": station.name,
                "turn": station.turn,
                "platforms": station.platforms,
                "spare_units": station.spare_units,
                "min_transfer_minutes": _minutes(station.min_transfer_seconds),
            },
            station.guessed,
            [station.code],
        )
        for station in map(case.network.station.__getitem__, _along_the_track(case.network))
    ]


def _sections(case: Case) -> list[Line]:
    network, order, met = case.network, _along_the_track(case.network), meetings(case.trains)
    runs = Counter(hop(a.station, b.station) for t in case.trains for a, b in pairwise(t.calls))
    lines = []
    for section in sorted(network.sections, key=lambda s: sorted(-order[end] for end in s.ends)):
        ends, key = sorted(section.ends, key=order.__getitem__), hop(section.a, section.b)
        title = " – ".join(network.station[code].name for code in ends)
        values = {"tracks": section.tracks, "km": section.km}
        values["run_minutes"] = _minutes(section.run_seconds) or 0
        caution = ""
        if section.tracks == 1 and met[key]:
            caution = f"Published trains cross here {count(met[key], 'time')}. Is there a loop?"
        facts = [f"{runs[key]:,}", f"{met[key]:,}"]
        lines.append(Line(ends, title, facts, values, section.guessed, ends, caution))
    return lines[::-1]


def _stock(train: Train) -> dict[str, object]:
    return {column.name: getattr(train, column.name) for column in _STOCK}


def _lines(case: Case) -> list[Line]:
    trains: dict[str, list[Train]] = defaultdict(list)
    for train in case.trains:
        trains[train.line].append(train)
    lines = []
    for name, own in sorted(trains.items(), key=lambda item: (len(item[0]) > 4, item[0])):
        longest = max(own, key=lambda train: len(train.calls))
        values = {
            column: value if all(getattr(t, column) == value for t in own) else Mixed.VARIES
            for column, value in _stock(longest).items()
        }
        guessed = frozenset().union(*(train.guessed for train in own)) & {*values}
        lines.append(Line(name, name, [_way(longest, case), f"{len(own):,}"], values, guessed))
    return lines


def _way(train: Train, case: Case) -> str:
    return " – ".join(case.network.station[train.calls[end].station].name for end in (0, -1))


def _trains(case: Case) -> list[Line]:
    return [
        Line(
            train.id,
            train.id,
            [
                train.line,
                _way(train, case),
                f"{format_minute(train.departure)}–{format_minute(train.arrival)}",
            ],
            _stock(train) | {"next": train.next, "joined": train.joined},
            train.guessed - {"unit_type"},
        )
        for train in case.trains
    ]


def _settings(case: Case) -> list[Line]:
    lines = []
    for name, (title, unit) in _SETTINGS.items():
        table, _, key = name.partition(".")
        value = getattr(getattr(case.settings, table), key)
        guessed = frozenset({"value"} if name in case.settings.guessed else ())
        lines.append(Line(name, title, [unit], {"value": value}, guessed))
    return lines


GRIDS = {
    "stations": Grid(
        StationEdit,
        "Station",
        "Untick Turn where trains cannot reverse or change track. Platforms are the tracks in a "
        "station.",
        ["Trains that start or end"],
        [
            Column("name", "Name", "text"),
            Column("turn", "Turn", "flag"),
            Column("platforms", "Platforms", "number", "no limit"),
            Column("spare_units", "Spare units", "number"),
            Column("min_transfer_minutes", "Change, min", "number", "usual"),
        ],
        _stations,
    ),
    "sections": Grid(
        SectionEdit,
        "Section",
        "A feed does not show single track. Where opposing trains never cross, it may be.",
        ["Trains", "Crossings"],
        [
            Column("tracks", "Tracks", "number"),
            Column("km", "Km", "number"),
            Column("run_minutes", "Minutes", "number"),
        ],
        _sections,
    ),
    "lines": Grid(
        LineEdit,
        "Line",
        "A unit works only trains of its type. Another operator’s trains can be delayed, but no "
        "plan gives them an order.",
        ["Longest run", "Trains"],
        _STOCK,
        _lines,
    ),
    "trains": Grid(
        TrainEdit,
        "Train",
        "What is set here overrides the line. Search for a station to see which trains could be "
        "one unit’s turn.",
        ["Line", "Runs", "Times"],
        [
            *_STOCK,
            Column("next", "Unit works next", "train", "pooled"),
            Column("joined", "Joined to", "train", "none"),
        ],
        _trains,
    ),
    "settings": Grid(
        SettingEdit,
        "Setting",
        "These hold for the whole network.",
        ["Unit"],
        [Column("value", "Value", "number")],
        _settings,
    ),
}
