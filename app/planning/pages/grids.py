"""The tables that a planner edits."""

from collections import Counter, defaultdict
from dataclasses import replace

from app.planning.held import setting
from app.planning.pages import track_lines
from app.planning.pages.grid import Column, Grid, Line, Mixed
from turnout.formats.edits.document import LineEdit, SettingEdit, TrainEdit
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.settings import fields_to, label_of
from turnout.model.timetable import Train

_STOCK = (
    Column("capacity", "Places", "whole", "no limit"),
    Column("unit_type", "Unit type", "text", "common"),
    Column("fixed", "Other operator", "flag"),
)
_SETTINGS = {
    "operations": (
        *("headway_minutes", "turn_minutes", "layover_minutes", "running_margin_percent"),
        *("dwell_seconds", "lead_minutes", "max_delay_minutes", "cost_per_km"),
    ),
    "buses": (
        *("available", "capacity", "lead_minutes", "at_a_time", "interval_minutes"),
        *("time_factor", "cost_factor"),
    ),
    "taxis": ("available", "capacity", "lead_minutes", "cost_factor", "longest_km"),
    "crews": (
        *("change_minutes", "longest_spell_minutes", "break_minutes", "overtime_minutes"),
        *("standby_notice_minutes", "taxi_time_factor"),
    ),
    "passengers": ("min_transfer_minutes", "longest_walk_km", "stranded_minutes"),
}


def _lines(case: Case) -> list[Line]:
    trains: dict[str, list[Train]] = defaultdict(list)
    for train in case.trains:
        trains[train.line].append(train)
    lines = []
    for name, own in sorted(trains.items(), key=lambda item: (len(item[0]) > 4, item[0])):
        found = {column.name: {getattr(train, column.name) for train in own} for column in _STOCK}
        values = {
            key: each.pop() if len(each) == 1 else Mixed.VARIES for key, each in found.items()
        }
        guessed = frozenset().union(*(train.guessed for train in own)) & {*values}
        facts = [_way(max(own, key=lambda train: len(train.calls)), case), f"{len(own):,}"]
        lines.append(Line(LineEdit, {"line": name}, name, _STOCK, values, guessed, facts))
    return lines


def _way(train: Train, case: Case) -> str:
    return " – ".join(case.network.station[train.calls[end].station].name for end in (0, -1))


def _trains(case: Case) -> list[Line]:
    uses = Counter(name for train in case.trains for name in {train.number, train.id})
    by_number = {t.number: t.id for t in case.trains if t.number and uses[t.number] == 1}
    columns = (
        Column("number", "Number", "train", "none"),
        *_STOCK,
        Column("next", "Unit works next", "train", "pooled", by_number),
        Column("joined", "Joined to", "train", "none", by_number),
    )
    return [
        Line(
            TrainEdit,
            {"train": train.id},
            train.number or train.id,
            columns,
            {column.name: getattr(train, column.name) for column in columns},
            train.guessed - {"unit_type"},
            [
                train.id,
                train.line,
                _way(train, case),
                f"{format_minute(train.departure)}–{format_minute(train.arrival)}",
            ],
        )
        for train in case.trains
    ]


def _settings(case: Case) -> list[Line]:
    lines = []
    for name in (f"{table}.{key}" for table, keys in _SETTINGS.items() for key in keys):
        field = fields_to(name)[-1]
        title, unit = label_of(name), field.description or ""
        column = Column("value", "Value", "whole" if field.annotation is int else "number")
        value, is_guess = setting(case, name)
        line = Line(SettingEdit, {"setting": name}, title, [column], {"value": value}, facts=[unit])
        lines.append(replace(line, guessed=frozenset({"value"})) if is_guess else line)
    return lines


GRIDS = {
    "stations": Grid(
        "Station",
        "Untick Turn where trains cannot reverse. Platforms are the tracks in a station. Trains "
        "cross in a loop, and change track at a crossover.",
        ["Starts and ends"],
        track_lines.stations,
    ),
    "sections": Grid(
        "Section",
        "A section is guessed single unless published trains show a second track. Put semicolons "
        "between unit types.",
        ["Trains", "Crossings"],
        track_lines.sections,
    ),
    "lines": Grid(
        "Line",
        "A unit works only trains of its type. Another operator’s trains can be delayed, but no "
        "plan gives them an order.",
        ["Longest run", "Trains"],
        _lines,
    ),
    "trains": Grid(
        "Number",
        "What is set here overrides the line. Find a train by its number, or search for a station "
        "to see which trains could be one unit’s turn.",
        ["Id", "Line", "Runs", "Times"],
        _trains,
    ),
    "settings": Grid("Setting", "These hold for the whole network.", ["Unit"], _settings),
}
