"""Finds the sheet that holds counts, tells its shape, and reads it."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from turnout.errors import InputError, Problem
from turnout.formats.case_reader import MOST_PASSENGERS_IN_A_ROW
from turnout.formats.demand import lists
from turnout.formats.demand.columns import (
    HOW_TO_NAME,
    NUMBERS,
    Layout,
    headers_of,
    layout_of,
    place_of,
)
from turnout.formats.demand.counters import between_readings
from turnout.formats.demand.counts import Count, IsStation
from turnout.formats.demand.day_columns import DayColumn, DayColumns, stated_day
from turnout.formats.demand.day_labels import kind_of, likest
from turnout.formats.demand.matrix import Matrix, find_matrix, read_matrix, stated_rows
from turnout.formats.demand.options import DemandOptions
from turnout.formats.demand.periods import TIME_COLUMNS, Periods
from turnout.formats.demand.selection import selected
from turnout.formats.files import File
from turnout.formats.notes import Notes
from turnout.formats.problems import Problems, listed
from turnout.formats.sheets import GridSheet, Line, Sheet
from turnout.formats.tables import Table
from turnout.formats.text import fold, is_unicode
from turnout.formats.workbooks import is_workbook, sheets_of

DIVIDE = (
    "If it covers a month or a year, give the number of days under “How to read the counts”, "
    "or with --demand-days."
)
_SHAPES = (
    "Counts are rows of origin, destination and passengers; or rows of station, boardings and "
    "alightings; or a matrix with the same stations along the top and down the side."
)


@dataclass(frozen=True)
class _List:
    layout: Layout
    read: Callable[[Table, DayColumns, IsStation], Iterator[Count]]
    across: Sequence[int] = ()
    """The places of its columns of numbers, if it has one for each period or day."""


@dataclass(frozen=True)
class Counted:
    file: str
    counts: list[Count]
    at_exit: bool
    """Whether the name of its column of times says so."""
    day_columns: Sequence[DayColumn]
    stated_day: str | None
    """A title, or the like, that names the kind of day of the whole table."""
    is_divided: bool
    """Whether the user has said how many days a figure covers."""


def open_sheets(file: File, options: DemandOptions, notes: Notes) -> Sequence[Sheet]:
    data = file.content
    if not is_workbook(data) and not is_unicode(data):
        if options.encoding is None:
            notes.guessed.append(f"Read {file.name} as Windows-1252, not being UTF-8.")
        else:
            data = data.decode(options.encoding, errors="replace").encode()
    return sheets_of(data, file.name)


def read_counts(
    sheets: Sequence[Sheet],
    file: str,
    options: DemandOptions,
    date: datetime.date | None,
    is_station: IsStation,
    notes: Notes,
) -> Counted:
    sheet, shape = _choose(sheets, file, options, date, is_station)
    if isinstance(shape, Matrix):
        table, columns, counts = _read_matrix(sheet, shape, options, is_station, notes)
    else:
        table, columns, counts = _read_list(sheet, shape, options, is_station, notes)
    table.problems.raise_if_any()
    notes.dropped += table.skipped()
    counts = between_readings(counts, table, options.figures, notes)
    if options.days:
        notes.read.append(f"Divided each figure by {options.days}, the days that it covers.")
        counts = [count._replace(passengers=count.passengers / options.days) for count in counts]
    for count in counts:
        if count.passengers > MOST_PASSENGERS_IN_A_ROW:
            cause = f"A figure may be at most {MOST_PASSENGERS_IN_A_ROW:,}. {DIVIDE}"
            table.problems.add(Problem(cause, sheet.name, count.row))
    table.problems.raise_if_any()
    measures = [table.labels[name] for name in NUMBERS if name in table.labels]
    stated = stated_day(sheet, table.header, measures, file)
    return Counted(sheet.name, counts, Periods(table).at_exit, columns, stated, bool(options.days))


def _read_matrix(
    sheet: Sheet, matrix: Matrix, options: DemandOptions, is_station: IsStation, notes: Notes
) -> tuple[Table, list[DayColumn], list[Count]]:
    rows = options.rows or stated_rows(matrix, sheet.name)
    if rows is None:
        notes.guessed.append(f"Took the rows of {sheet.name} as origins, as it does not say.")
    else:
        notes.read.append(f"The rows of {sheet.name} are {rows}.")
    labels, header = set(map(fold, matrix.columns.values())), matrix.header
    named = {
        n: place_of(text, header, sheet.name, "columns") for n, text in options.columns.items()
    }
    header.places.update({n: place for n, place in named.items() if n in TIME_COLUMNS})
    columns = {place: text for place, text in matrix.columns.items() if place not in named.values()}
    table = Table(
        selected(sheet, header, options.only, notes),
        header,
        Problems(),
        lambda text: fold(text) not in labels and not is_station(text),
    )
    days = DayColumns(table, [matrix.labels, *columns, *header.places.values()], options)
    matrix = replace(matrix, columns=columns)
    return table, days.found, list(read_matrix(table, matrix, rows or "origins", days, is_station))


def _read_list(
    sheet: Sheet, shape: _List, options: DemandOptions, is_station: IsStation, notes: Notes
) -> tuple[Table, list[DayColumn], list[Count]]:
    layout = shape.layout
    _check_named(options, layout.line, sheet.name)
    header = layout.header(sheet.name)
    chosen = selected(sheet, header, options.only, notes)
    table = Table(chosen, header, Problems(), lambda text: not is_station(text))
    lists.use_best_names(table, layout, is_station)
    if layout.guessed:
        took = (f"{table.labels[name]} as {name.replace('_', ' ')}" for name in layout.guessed)
        notes.guessed.append(f"Took the column {listed(took, most=8)}.")
    taken = [*shape.across, *(place for own in layout.places.values() for place in own)]
    days = DayColumns(table, taken, options)
    counts = list(shape.read(table, days, is_station))
    across = [DayColumn("header", "day")] if shape.read is lists.read_pairs_by_day else []
    return table, days.found + across, counts


def _check_named(options: DemandOptions, header: Line, file: str) -> None:
    places = [place_of(text, header, file, "columns") for text in options.columns.values()]
    if len({*places}) < len(places):
        raise InputError(Problem("One column is given two meanings.", file, field="columns"))


def _choose(
    sheets: Sequence[Sheet],
    file: str,
    options: DemandOptions,
    date: datetime.date | None,
    is_station: IsStation,
) -> tuple[Sheet, _List | Matrix]:
    tabs = {sheet.tab: sheet for sheet in sheets if isinstance(sheet, GridSheet)}
    if options.sheet and tabs:
        sheets = [sheet for tab, sheet in tabs.items() if fold(tab) == fold(options.sheet)]
        if not sheets:
            cause = f"There is no sheet {options.sheet!r}. It has {listed(tabs, most=12)}."
            raise InputError(Problem(cause, file, field="sheet"))
    found = [(sheet, shape) for sheet in sheets if (shape := _shape(sheet, options, is_station))]
    if len(found) < 2:
        return found[0] if found else _nearest(sheets, file, options, is_station)
    names = [sheet.tab for sheet, _ in found if isinstance(sheet, GridSheet)]
    kinds = {name: kind for name in names if (kind := kind_of(name))}
    if date and len(kinds) == len(names) and len(best := likest(kinds, date)) == 1:
        return found[names.index(best[0])]
    cause = f"Several sheets hold counts: {listed(names, most=12)}. Name the one to read."
    raise InputError(Problem(cause, file, field="sheet"))


def _lists(sheet: Sheet, options: DemandOptions, is_station: IsStation) -> list[_List]:
    """The ways to read it as a list that the user's names for columns allow, the best first."""
    named = options.columns
    journeys, pairs, gates = (
        layout_of(sheet, columns, named, is_station)
        for columns in (lists.JOURNEYS, lists.PAIRS, lists.GATES)
    )
    shapes = [_List(gates, lists.read_gates), _List(journeys, lists.read_journeys)]
    if "passengers" in (*journeys.missing, *journeys.guessed):
        if days := lists.day_columns(pairs.line):
            shapes[1] = _List(pairs, lists.read_pairs_by_day, days)
        elif periods := lists.period_columns(pairs.line):
            shapes[1] = _List(pairs, lists.read_pairs_by_period, list(periods))
    if not named.keys().isdisjoint(lists.JOURNEYS.required):
        return shapes[1:]
    if not named.keys().isdisjoint(lists.GATES.required):
        return shapes[:1]
    # `Entry` and `Exit` hold stations in one table and passengers in another.
    return sorted(shapes, key=lambda s: (-len(s.layout.missing), s.layout.fit), reverse=True)


def _shape(sheet: Sheet, options: DemandOptions, is_station: IsStation) -> _List | Matrix | None:
    best = _lists(sheet, options, is_station)[0]
    if not best.layout.missing and not best.layout.guessed:
        return best
    is_list = not options.columns.keys().isdisjoint(best.layout.columns.required)
    matrix = None if is_list else find_matrix(sheet, is_station)
    return matrix or (None if best.layout.missing else best)


def _nearest(
    sheets: Sequence[Sheet], file: str, options: DemandOptions, is_station: IsStation
) -> tuple[Sheet, _List]:
    """The list that lacks only one column, or has some named. Its reader says what is missing."""
    found = ((sheet, _lists(sheet, options, is_station)[0]) for sheet in sheets)
    sheet, shape = min(found, key=lambda each: len(each[1].layout.missing))
    if len(shape.layout.missing) == 1 or options.columns:
        return sheet, shape
    cause = f"No table of counts was found. {_SHAPES}"
    if sum(map(bool, shape.layout.line.cells)) > 1:
        cause += f" {headers_of(shape.layout.line)} Say which is which {HOW_TO_NAME} origin=HEADER."
    raise InputError(Problem(cause, file))
