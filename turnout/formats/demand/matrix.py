"""Counts as a matrix, with stations down the side and along the top."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from turnout.errors import InputError, Problem
from turnout.formats.cells import readings
from turnout.formats.demand.counts import Cell, Count, IsStation, Numbers
from turnout.formats.demand.day_columns import DayColumns, unit_of
from turnout.formats.demand.lists import is_total
from turnout.formats.demand.matrix_sides import FILLERS, Side, rows_by_corner, rows_in_words, sides
from turnout.formats.demand.periods import TIME_COLUMNS, Periods
from turnout.formats.headers import Columns, Header, header_at
from turnout.formats.sheets import Line, Sheet
from turnout.formats.tables import Row, Table
from turnout.formats.text import fold

_BESIDE = Columns((), tuple(TIME_COLUMNS), TIME_COLUMNS)
_MOST_LABEL_COLUMNS = 4
_ROWS_TO_TELL = 3000


@dataclass(frozen=True)
class Matrix:
    header: Header
    labels: int
    """The place of the column that names each row's station."""
    columns: dict[int, str]
    """The station of each column of numbers."""
    titles: list[Line]


def find_matrix(sheet: Sheet, is_station: IsStation) -> Matrix | None:
    """Its header is the first line whose cells come again in a column below it, or are stations."""
    for line in sheet.top():
        named = [place for place, text in enumerate(line.cells) if text]
        if len(named) < 2:
            continue
        below = [cells for _, cells in islice(sheet.below(line), _ROWS_TO_TELL) if cells]
        places = {*range(min(_MOST_LABEL_COLUMNS, len(line.cells))), named[-1]}
        fit = {place: _fit(line, place, below, is_station) for place in sorted(places)}
        if fit[labels := max(fit, key=fit.__getitem__)]:
            return _matrix(sheet, line, labels, below, is_station)
    return None


def _column(rows: list[list[str]], place: int) -> set[str]:
    return {cells[place] for cells in rows if place < len(cells)} - {""}


def _fit(line: Line, place: int, below: list[list[str]], is_station: IsStation) -> int:
    """How many stations there are if this column names the rows; 0 if that makes no matrix."""
    others = (*line.cells[:place], *line.cells[place + 1 :])
    top, side = (
        {text for text in texts if text and not _is_margin(text, is_station)}
        for texts in (others, _column(below, place))
    )
    both = {*map(fold, top)} & {*map(fold, side)}
    if any(is_station(text) and not readings(text) for text in top):
        # A row of a list, such as "Alder,400,300", whose figures come again below.
        both -= {fold(text) for text in top if readings(text) and not is_station(text)}

    def fitting(texts: set[str]) -> int:
        # A number of passengers may happen to be a stop's id.
        return sum(fold(t) in both or (not readings(t) and is_station(t)) for t in texts)

    across, down = fitting(top), fitting(side)
    is_matrix = across > 1 and 2 * across >= len(top) and 2 * down >= max(1, len(side))
    return across + down + len(both) if is_matrix else 0


def _matrix(
    sheet: Sheet, line: Line, labels: int, below: list[list[str]], is_station: IsStation
) -> Matrix:
    side = set(map(fold, _column(below, labels)))
    # A station may be called Ora or HR, as a column of hours is.
    others = ["" if fold(text) in side or is_station(text) else text for text in line.cells]
    header = replace(header_at(replace(line, cells=others), _BESIDE), cells=line.cells)

    def holds_counts(place: int, text: str) -> bool:
        """Not so a column of remarks, or of the stations' names beside their codes."""
        if fold(text) in side or is_station(text):
            return True
        is_label = fold(text) in FILLERS or unit_of(text)
        return not is_label and any(map(readings, _column(below, place)))

    columns = {
        place: text
        for place, text in enumerate(line.cells)
        if text and place not in (labels, *header.places.values())
        if not _is_margin(text, is_station) and holds_counts(place, text)
    }
    above = [t for t in sheet.top() if t.separator == line.separator and t.number < line.number]
    return Matrix(header, labels, columns, above)


def stated_rows(matrix: Matrix, file: str) -> Side | None:
    """What its corner, its titles or the name of its column of totals say that the rows are."""
    lines = (*matrix.titles, matrix.header)
    said = {side for line in lines for text in line.cells for side in rows_in_words(text)}
    if not said:
        corners = (line.cells[matrix.labels] for line in lines if matrix.labels < len(line.cells))
        said.update(side for text in corners for side in rows_by_corner(text))
        taken = {*range(matrix.labels + 1), *matrix.columns}
        totals = (text for place, text in enumerate(matrix.header.cells) if place not in taken)
        said.update(side for text in totals for side in sides(text))
    if len(said) > 1:
        cause = "Its labels call the rows both origins and destinations. Say which they are."
        raise InputError(Problem(cause, file, matrix.header.number, "rows"))
    return next(iter(said), None)


def _is_margin(text: str, is_station: IsStation) -> bool:
    """Whether it labels totals, as "Exits" does. "ALL" may also be the code of a station."""
    is_label = is_total(text) or fold(text) == "all" or (len(text) > 2 and bool(sides(text)))
    return is_label and not is_station(text)


def read_matrix(
    table: Table, matrix: Matrix, rows: Side, days: DayColumns, is_station: IsStation
) -> Iterator[Count]:
    top = matrix.header.number
    columns = {table.name_column(place): text for place, text in matrix.columns.items()}
    labels = table.name_column(matrix.labels)
    periods, numbers = Periods(table), Numbers(table, columns)
    seen: dict[object, int] = {}
    for row in table:
        if _is_margin(row[labels], is_station) or not any(row[column] for column in columns):
            continue
        row.require(labels)
        here, when = Cell(row[labels], row.line, labels), (periods.of(row), days.of(row))
        if not row.failed and seen.setdefault((here.text, when), row.line) != row.line:
            _report_repeat(row, labels, seen[here.text, when])
        for column, text in columns.items():
            there = Cell(text, top, column)
            ends = (here, there) if rows == "origins" else (there, here)
            yield Count(*ends, *when, numbers.of(row, column))


def _report_repeat(row: Row, column: str, first: int) -> None:
    row.report(
        column,
        f"{row[column]!r} is already in row {first}. For a matrix per period, put a column hour "
        "before the stations.",
    )
