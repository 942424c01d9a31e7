"""Finds the sheet that holds counts, tells its shape, and reads it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from turnout.errors import InputError, Problem
from turnout.formats.demand import lists
from turnout.formats.demand.counts import Count, DemandOptions, IsStation
from turnout.formats.demand.matrix import Matrix, find_matrix, read_matrix, stated_rows
from turnout.formats.demand.periods import Periods
from turnout.formats.files import File
from turnout.formats.headers import Columns, likeliest_header
from turnout.formats.notes import Notes, about
from turnout.formats.problems import Problems, listed
from turnout.formats.sheets import GridSheet, Sheet
from turnout.formats.tables import Table
from turnout.formats.text import fold, is_unicode
from turnout.formats.workbooks import is_workbook, sheets_of

_SHAPES = (
    "Counts are rows of origin, destination and passengers; or rows of station, boardings and "
    "alightings; or a matrix with the same stations along the top and down the side."
)


@dataclass(frozen=True)
class _List:
    columns: Columns
    read: Callable[[Table, IsStation], Iterator[Count]]


@dataclass(frozen=True)
class Counted:
    file: str
    counts: list[Count]
    at_exit: bool
    """Whether the name of its column of times says so."""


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
    is_station: IsStation,
    notes: Notes,
) -> Counted:
    sheet, shape = _choose(sheets, file, options.sheet, is_station)
    problems = Problems()
    if isinstance(shape, Matrix):
        rows = options.rows or stated_rows(shape, sheet.name)
        if rows is None:
            notes.guessed.append(f"Took the rows of {sheet.name} as origins, as it does not say.")
        else:
            notes.read.append(f"The rows of {sheet.name} are {rows}.")
        labels = set(map(fold, shape.columns.values()))
        table = Table(
            sheet,
            shape.header,
            problems,
            lambda text: fold(text) not in labels and not is_station(text),
        )
        counts = list(read_matrix(table, shape, rows or "origins", is_station))
    else:
        table = Table(sheet, shape.columns, problems, lambda text: not is_station(text))
        lists.use_best_names(table, shape.columns, is_station)
        counts = list(shape.read(table, is_station))
    problems.raise_if_any()
    notes.dropped += table.skipped()
    notes.guessed += _about_repeats(counts)
    return Counted(sheet.name, counts, Periods(table).at_exit)


def _about_repeats(counts: list[Count]) -> list[str]:
    """They may differ in a column that is not read, such as the month."""
    first: dict[object, int] = {}
    rows: dict[str, None] = {}
    for origin, destination, period, date, _ in counts:
        row = max(cell.row for cell in (origin, destination) if cell)
        key = origin and origin.text, destination and destination.text, period, date
        if first.setdefault(key, row) != row:
            rows[str(row)] = None
    return about(rows, "row", "Added up {} with the same stations and time as an earlier one")


def _choose(
    sheets: Sequence[Sheet], file: str, wanted: str | None, is_station: IsStation
) -> tuple[Sheet, _List | Matrix]:
    tabs = {sheet.tab: sheet for sheet in sheets if isinstance(sheet, GridSheet)}
    if wanted and tabs:
        sheets = [sheet for tab, sheet in tabs.items() if fold(tab) == fold(wanted)]
        if not sheets:
            cause = f"There is no sheet {wanted!r}. It has {listed(tabs, most=12)}."
            raise InputError(Problem(cause, file, field="sheet"))
    found = [(sheet, shape) for sheet in sheets if (shape := _shape(sheet, is_station))]
    if len(found) > 1:
        names = listed((s.tab for s, _ in found if isinstance(s, GridSheet)), most=12)
        cause = f"Several sheets hold counts: {names}. Name the one to read."
        raise InputError(Problem(cause, file, field="sheet"))
    return found[0] if found else _nearest(sheets, file)


def _shape(sheet: Sheet, is_station: IsStation) -> _List | Matrix | None:
    header = likeliest_header(sheet, lists.JOURNEYS)
    if header.places.keys() >= {*lists.JOURNEYS.required}:
        return _List(lists.JOURNEYS, lists.read_journeys)
    if header.places.keys() >= {*lists.PAIRS.required} and lists.period_columns(header):
        return _List(lists.PAIRS, lists.read_pairs)
    if likeliest_header(sheet, lists.GATES).places.keys() >= {*lists.GATES.required}:
        return _List(lists.GATES, lists.read_gates)
    return find_matrix(sheet, is_station)


def _nearest(sheets: Sequence[Sheet], file: str) -> tuple[Sheet, _List]:
    """The list that lacks only one column, whose reader will name it."""
    for sheet in sheets:
        for shape in (
            _List(lists.JOURNEYS, lists.read_journeys),
            _List(lists.GATES, lists.read_gates),
        ):
            named = likeliest_header(sheet, shape.columns).places.keys()
            if len({*shape.columns.required} - named) == 1:
                return sheet, shape
    raise InputError(Problem(f"No table of counts was found. {_SHAPES}", file))
