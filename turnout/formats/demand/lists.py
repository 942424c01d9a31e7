"""Counts with a row for each journey, or for each station's boardings and alightings."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import product

from turnout.errors import InputError, Problem
from turnout.formats.demand.columns import HOW_TO_NAME, STATIONS, Layout
from turnout.formats.demand.counts import Cell, Count, IsStation, Numbers, Period
from turnout.formats.demand.day_columns import DayColumns
from turnout.formats.demand.day_labels import is_year, names_a_day
from turnout.formats.demand.periods import TIME_COLUMNS, Periods, parse_period, step
from turnout.formats.headers import Columns
from turnout.formats.sheets import Line
from turnout.formats.tables import Row, Table
from turnout.formats.text import fold

_TOTAL = re.compile(r"(?:grand |sub ?)?(?:totals?|totale|sum|summe|gesamt)(?: .*)?|.* total")
_CLOCK = re.compile(r"\d:\d\d")


def _station_columns(*words: str) -> tuple[str, ...]:
    things, kinds = ("", "station", "stop"), ("", "id", "code", "name")
    return tuple(map(" ".join, product(words, things, kinds)))


JOURNEYS = Columns(
    ("origin", "destination", "passengers"),
    tuple(TIME_COLUMNS),
    {
        "origin": _station_columns("origin", "from", "orig", "entry", "source", "von", "origine"),
        "destination": _station_columns("destination", "to", "dest", "exit", "target", "nach"),
        "passengers": (
            *("count", "trips", "riders", "ridership", "pax", "journeys", "demand", "volume"),
            *("passenger count", "trip count", "number of passengers", "travellers", "travelers"),
            *("flow", "value", "anzahl", "reisende", "voyageurs", "viajeros", "passeggeri"),
        ),
        **TIME_COLUMNS,
    },
)
PAIRS = replace(JOURNEYS, required=("origin", "destination"))
"""Journeys with a column for each period, or for each day."""
GATES = Columns(
    ("station", "boardings", "alightings"),
    tuple(TIME_COLUMNS),
    {
        "station": (*_station_columns("station", "stop"), "name", "code", "bahnhof", "gare"),
        "boardings": (
            *("boarding", "boarders", "board", "on", "ons", "in", "entries", "entry", "tap in"),
            *("einsteiger", "montées"),
        ),
        "alightings": (
            *("alighting", "alighters", "alight", "off", "offs", "out", "exits", "exit"),
            *("tap out", "aussteiger", "descentes"),
        ),
        **TIME_COLUMNS,
    },
)


@lru_cache(maxsize=8192)
def is_total(text: str) -> bool:
    return _TOTAL.fullmatch(fold(text)) is not None


def period_columns(header: Line) -> dict[int, Period]:
    """By place: the columns that are named for a time, if there are several."""
    found = {}
    for place, text in enumerate(header.cells):
        with suppress(ValueError):
            found[place] = parse_period(text)
    length = step({start for start, _ in found.values()})
    periods = {place: Period(start, end or start + length) for place, (start, end) in found.items()}
    return periods if len(periods) > 1 else {}


def day_columns(header: Line) -> list[int]:
    """The places of the columns that are named for a day, a month or a year, if several are."""
    cells = dict(enumerate(header.cells))
    days = [place for place, text in cells.items() if names_a_day(text)]
    years = [place for place, text in cells.items() if is_year(text)]
    # 2000 and 2030 are times if 2100 is there too.
    are_years = len(years) > 1 and period_columns(header).keys() <= {*years}
    return days if len(days) > 1 else years if are_years else []


def use_best_names(table: Table, layout: Layout, is_station: IsStation) -> None:
    """Where stations are given both by code and by name, reads the column that matches more."""
    for column in STATIONS:
        if len(places := layout.places.get(column, [])) > 1:
            known = {place: sum(map(is_station, table.texts_at(place))) for place in places}
            table.use(column, max(places, key=known.__getitem__))


def read_journeys(table: Table, days: DayColumns, is_station: IsStation) -> Iterator[Count]:
    periods, numbers = _periods(table), Numbers(table, ["passengers"])
    for row in _rows(table, days, is_station, "origin", "destination"):
        row.require("passengers")
        ends = _cell(row, "origin"), _cell(row, "destination")
        yield Count(*ends, periods.of(row), days.of(row), numbers.of(row, "passengers"))


def read_pairs_by_period(table: Table, days: DayColumns, is_station: IsStation) -> Iterator[Count]:
    periods = period_columns(table.header)
    columns = {table.name_column(place): period for place, period in periods.items()}
    numbers = Numbers(table, columns)
    for row in _rows(table, days, is_station, "origin", "destination"):
        ends = _cell(row, "origin"), _cell(row, "destination")
        for column, period in columns.items():
            yield Count(*ends, period, days.of(row), numbers.of(row, column))


def read_pairs_by_day(table: Table, days: DayColumns, is_station: IsStation) -> Iterator[Count]:
    """The header of each column is the last of its counts' labels."""
    columns = {table.name_column(p): table.header.cells[p] for p in day_columns(table.header)}
    periods, numbers = _periods(table), Numbers(table, columns)
    for row in _rows(table, days, is_station, "origin", "destination"):
        ends, period = (_cell(row, "origin"), _cell(row, "destination")), periods.of(row)
        for column, label in columns.items():
            yield Count(*ends, period, (*days.of(row), label), numbers.of(row, column))


def read_gates(table: Table, days: DayColumns, is_station: IsStation) -> Iterator[Count]:
    periods, numbers = _periods(table), Numbers(table, ["boardings", "alightings"])
    for row in _rows(table, days, is_station, "station"):
        station, when = _cell(row, "station"), (periods.of(row), days.of(row))
        yield Count(station, None, *when, numbers.of(row, "boardings"))
        yield Count(None, station, *when, numbers.of(row, "alightings"))


def _periods(table: Table) -> Periods:
    """Times under a name that is not known must not pass for a whole day's counts."""
    periods, header = Periods(table), table.header
    others = set() if periods.are_given else {*range(len(header.cells))} - {*header.places.values()}
    for place in sorted(others):
        texts = table.texts_at(place) - {""}
        hours = {int(text) for text in texts if text.isdecimal() and len(text) < 3}
        are_hours = len(hours) == len(texts) > 8 and max(hours) < 30 and max(hours) > 16
        if are_hours or any(map(_CLOCK.search, texts)):
            cause = f"This seems to hold times. Say so {HOW_TO_NAME} hour=HEADER; or remove it."
            raise InputError(Problem(cause, table.file, header.number, table.name_column(place)))
    return periods


def _rows(table: Table, days: DayColumns, is_station: IsStation, *stations: str) -> Iterator[Row]:
    """Spreadsheets end in a row of totals, which would count everybody twice."""
    for row in table:
        labels = [row[column] for column in (*stations, *TIME_COLUMNS, *days.names)]
        is_unlabelled = not any(row[column] for column in stations)
        texts = row.cells if is_unlabelled else labels
        if not any(is_total(text) and not is_station(text) for text in texts):
            row.require(*stations)
            yield row


def _cell(row: Row, column: str) -> Cell:
    return Cell(row[column], row.line, row.table.labels[column])
