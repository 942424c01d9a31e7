"""Counts as a matrix, with stations down the side and along the top."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from turnout.errors import InputError, Problem
from turnout.formats.cells import readings
from turnout.formats.demand.counts import Cell, Count, IsStation, Numbers
from turnout.formats.demand.lists import is_total
from turnout.formats.demand.periods import TIME_COLUMNS, Periods
from turnout.formats.headers import Columns, Header, header_at
from turnout.formats.sheets import Line, Sheet
from turnout.formats.tables import Row, Table
from turnout.formats.text import fold

Side = Literal["origins", "destinations"]

_BESIDE = Columns((), tuple(TIME_COLUMNS), TIME_COLUMNS)
_MOST_LABEL_COLUMNS = 4
_ROWS_TO_TELL = 3000
_WORDS: dict[str, Side] = {
    **dict.fromkeys(("origin", "origins", "from", "entry", "entries", "von"), "origins"),
    **dict.fromkeys(("boarding", "boardings", "origine", "orig"), "origins"),
    **dict.fromkeys(("destination", "destinations", "to", "exit", "exits"), "destinations"),
    **dict.fromkeys(("alighting", "alightings", "nach", "dest"), "destinations"),
}
_FILLERS = {"station", "stations", "stop", "stops", "total", "code", "name", "matrix", "id", "no"}
_OTHER: dict[Side, Side] = {"origins": "destinations", "destinations": "origins"}
_POINTS_RIGHT = re.compile(r"(?:>|→)\s*$")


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
        return fold(text) not in _FILLERS and any(map(readings, _column(below, place)))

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
    said = set()
    for line in (*matrix.titles, matrix.header):
        text = line.cells[matrix.labels] if matrix.labels < len(line.cells) else ""
        sides = _sides(text)
        if len(sides) == 1 and _POINTS_RIGHT.search(text):
            sides = [_OTHER[sides[0]]]
        said.update(sides[:1])
    cells, taken = matrix.header.cells, {matrix.labels, *matrix.columns}
    totals = (
        text for place, text in enumerate(cells) if place > matrix.labels and place not in taken
    )
    said.update(side for text in totals for side in _sides(text))
    if len(said) > 1:
        cause = "Its labels call the rows both origins and destinations. Say which they are."
        raise InputError(Problem(cause, file, matrix.header.number, "rows"))
    return next(iter(said), None)


def _sides(text: str) -> list[Side]:
    """Nothing, unless the text is only a label: "Trips to work" says nothing of rows."""
    words = [word for word in fold(text).split() if word not in _FILLERS]
    return [_WORDS[word] for word in words] if all(word in _WORDS for word in words) else []


def _is_margin(text: str, is_station: IsStation) -> bool:
    """Whether it labels totals, as "Exits" does. "ALL" may also be the code of a station."""
    is_label = is_total(text) or fold(text) == "all" or (len(text) > 2 and bool(_sides(text)))
    return is_label and not is_station(text)


def read_matrix(table: Table, matrix: Matrix, rows: Side, is_station: IsStation) -> Iterator[Count]:
    top = matrix.header.number
    columns = {table.name_column(place): text for place, text in matrix.columns.items()}
    labels = table.name_column(matrix.labels)
    periods, numbers = Periods(table), Numbers(table, columns)
    seen: dict[object, int] = {}
    for row in table:
        if _is_margin(row[labels], is_station) or not any(row[column] for column in columns):
            continue
        row.require(labels)
        here, when = Cell(row[labels], row.line, labels), (periods.of(row), periods.date(row))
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
