"""The one reader of tables, and the one writer of CSV.

A cell that cannot be read is noted in `Problems` and gives a harmless value in its place, so
that one pass finds every fault. Callers raise the problems before they use what they read.
"""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from operator import itemgetter
from typing import TypeVar

from turnout.errors import Problem
from turnout.formats.cells import parse_flag, readings
from turnout.formats.formulas import guarded
from turnout.formats.headers import Columns, Header, find_header
from turnout.formats.notes import about
from turnout.formats.problems import Problems
from turnout.formats.sheets import Records, Sheet
from turnout.model.clock import parse_clock

T = TypeVar("T")

_LARGEST = 10**9
_ROWS_TO_TELL_THE_MARK = 2000


class Table:
    def __init__(
        self,
        sheet: Sheet,
        columns: Columns | Header,
        problems: Problems,
        is_note: Callable[[str], bool] | None = None,
    ) -> None:
        """Given `Columns`, it finds the header itself.

        Rows at the end with one text that `is_note` are passed over, and `skipped` tells of them.
        """
        self._is_note = is_note
        self._notes: list[tuple[int, str]] = []
        self.file = sheet.name
        self.problems = problems
        self._sheet = sheet
        self.header = columns if isinstance(columns, Header) else find_header(sheet, columns)
        self.labels = {name: self.header.label(name) for name in self.header.places}

    def __contains__(self, column: str) -> bool:
        return column in self.header.places

    def __iter__(self) -> Iterator["Row"]:
        width = len(self.header.cells)
        for line, cells in self._records():
            if cells is None:
                cause = "A quotation mark is never closed, or stands inside a cell."
                self.problems.add(Problem(cause, self.file, line))
            elif any(cells[width:]):
                cause = (
                    f"This row has {len(cells)} cells and the header {width}. "
                    f"Put quotes around a value that holds {self.header.separator!r}."
                )
                self.problems.add(Problem(cause, self.file, line))
            elif cells and cells[0] and self._stands_alone(cells):
                self._notes.append((line, cells[0]))
            elif any(cells) and cells != self.header.cells:
                if self._notes:
                    self._refuse_notes()
                yield Row(self, line, cells)
        if self._is_note is None:
            self._refuse_notes()

    def _stands_alone(self, cells: list[str]) -> bool:
        if self._is_note is None:
            return len(cells) == 1 < len(self.header.cells)
        return not any(cells[1:]) and self._is_note(cells[0])

    def _refuse_notes(self) -> None:
        width = len(self.header.cells)
        cause = f"This row has one cell and the header {width}. If it is a note, remove it."
        for line, _ in self._notes:
            self.problems.add(Problem(cause, self.file, line))
        self._notes.clear()

    def skipped(self) -> list[str]:
        texts = [f"row {line} ({text!r})" for line, text in self._notes]
        return about(texts, "note", "Skipped {} below the table")

    def use(self, column: str, place: int) -> None:
        """Of several columns that have this meaning."""
        self.header.places[column] = place
        self.labels[column] = self.header.label(column)

    def name_column(self, place: int) -> str:
        """Gives a column that the table was not asked for a name by which rows know it."""
        name = self.header.cells[place]
        if not name or self.header.places.get(name, place) != place:
            name = f"column {place + 1}"
        self.header.places[name] = place
        return name

    def reader(self, columns: Iterable[str], read: Callable[["Row"], T]) -> Callable[["Row"], T]:
        """`read`, which may look at only these columns. Sound cells that recur are read once."""
        places = [self.header.places[column] for column in columns if column in self]
        cells_of, last = itemgetter(*places or [0]), max(places, default=0)
        known: dict[object, T] = {}

        def once(row: Row) -> T:
            if len(row.cells) <= last:
                return read(row)
            if (cells := cells_of(row.cells)) in known:
                return known[cells]
            found = read(row)
            return found if row.failed else known.setdefault(cells, found)

        return once

    def texts(self, columns: Iterable[str]) -> set[str]:
        places = [self.header.places[column] for column in columns]
        return {
            cells[place]
            for _, cells in self._records()
            for place in places
            if cells and place < len(cells)
        }

    def texts_at(self, place: int) -> set[str]:
        return {cells[place] for _, cells in self._records() if cells and place < len(cells)}

    @cached_property
    def decimal_mark(self) -> str | None:
        """The mark that the table's unmistakable numbers use, if they agree."""
        marks: set[str] = set()
        for _, (_, cells) in zip(range(_ROWS_TO_TELL_THE_MARK), self._records(), strict=False):
            for found in map(readings, cells or ()):
                if len(found) == 1:
                    marks.update(found)
        return marks.pop() if len(marks) == 1 else None

    def holds_whole_numbers(self, columns: Iterable[str]) -> bool:
        """Whether their unmistakable numbers are all whole, so that `1,250` must be too."""
        texts = self.texts(columns)
        sure = [own.pop() for text in texts if len(own := set(readings(text).values())) == 1]
        return bool(sure) and all(value.is_integer() for value in sure)

    def _records(self) -> Records:
        return self._sheet.below(self.header)


class Row:
    __slots__ = ("cells", "failed", "line", "table")

    def __init__(self, table: Table, line: int, cells: list[str]) -> None:
        self.table = table
        self.line = line
        self.failed = False
        self.cells = cells

    def __getitem__(self, column: str) -> str:
        """The cell's text; empty if it is blank or the column is absent."""
        place = self.table.header.places.get(column)
        return self.cells[place] if place is not None and place < len(self.cells) else ""

    def report(self, column: str | None, cause: str) -> None:
        self.failed = True
        label = self.table.labels.get(column or "", column)
        self.table.problems.add(Problem(cause, self.table.file, self.line, label))

    def require(self, *columns: str) -> None:
        for column in columns:
            if not self[column]:
                self.report(column, "This cell is empty.")

    def parsed(self, column: str, parse: Callable[[str], T]) -> T | None:
        """None if the cell is blank, or if `parse` refuses it with a ValueError."""
        text = self[column]
        try:
            return parse(text) if text else None
        except ValueError as error:
            self.report(column, f"{str(error).rstrip('.')}.".replace("?.", "?"))
            return None

    def time(self, column: str) -> int | None:
        return self.parsed(column, parse_clock)

    def flag(self, column: str, default: bool) -> bool:
        value = self.parsed(column, parse_flag)
        return default if value is None else value

    def number(self, column: str, least: float = 0, most: float = _LARGEST) -> float | None:
        return self.parsed(column, lambda text: self._number(text, least, most, whole=False))

    def percentage(self, column: str) -> float | None:
        """A number, which may have a percent sign."""
        return self.parsed(
            column, lambda text: self._number(text.rstrip("% \xa0"), 0, _LARGEST, whole=False)
        )

    def whole(self, column: str, least: int = 0, most: int = _LARGEST) -> int | None:
        value = self.parsed(column, lambda text: self._number(text, least, most, whole=True))
        return None if value is None else int(value)

    def _number(self, text: str, least: float, most: float, *, whole: bool) -> float:
        found = readings(text)
        if not found:
            raise ValueError(f"{text!r} is not a number")
        if len(set(found.values())) > 1:
            found = self._likely(text, found, most, whole)
        value = next(iter(found.values()))
        if whole and value != math.floor(value):
            raise ValueError(f"{text} is not a whole number")
        if not least <= value <= most:
            limit = f"at least {least:,}" if value < least else f"at most {most:,}"
            raise ValueError(f"This must be {limit}, not {text}")
        return value

    def _likely(
        self, text: str, found: dict[str, float], most: float, whole: bool
    ) -> dict[str, float]:
        """Chooses between the two readings of `1,250` or `1.250`, or refuses to."""
        mark = self.table.decimal_mark
        if mark is None and self.table.header.separator == "," and (whole or "." in text):
            mark = "."
        if mark:
            return {mark: found[mark]}
        fit = {m: v for m, v in found.items() if abs(v) <= most and not (whole and v % 1)}
        if len(fit) > 1:
            small, large = sorted(fit.values())
            raise ValueError(
                f"{text} could be {small:g} or {large:.0f}. "
                "Leave out the thousands mark, or add a fourth decimal"
            )
        return fit or found


def table_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Plain UTF-8 CSV. None is written as a blank, and no text runs as a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([guarded(c) if isinstance(c, str) else c for c in row] for row in rows)
    return text.getvalue().encode()
