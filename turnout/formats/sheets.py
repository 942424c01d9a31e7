"""A table's cells as text, whether they were saved as CSV or as a sheet of a workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from turnout.formats.formulas import has_guards, unguarded
from turnout.formats.records import records, split_line
from turnout.formats.text import decode

_SEPARATORS = ",;\t|"
_MOST_TITLE_LINES = 30

Records = Iterator[tuple[int, list[str] | None]]
"""Rows with their numbers. A row's cells are None if a quotation mark leaves them unclear."""


@dataclass(frozen=True)
class Line:
    """One way to read a row near the top, which may be the header."""

    number: int
    separator: str
    cells: list[str]


class Sheet(Protocol):
    @property
    def name(self) -> str:
        """What messages call it."""

    def top(self) -> list[Line]: ...

    def below(self, header: Line) -> Records: ...


class TextSheet:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        text = decode(data, name)
        self._has_guards = has_guards(text)
        self._lines = text.split("\n")

    def top(self) -> list[Line]:
        return [
            Line(number, separator, self._plain(split_line(line, separator)))
            for number, line in enumerate(self._lines[:_MOST_TITLE_LINES], 1)
            for separator in _SEPARATORS
        ]

    def below(self, header: Line) -> Records:
        found = records(self._lines, header.number, header.separator, len(header.cells))
        if not self._has_guards:
            return found
        return ((number, cells and self._plain(cells)) for number, cells in found)

    def _plain(self, cells: list[str]) -> list[str]:
        return list(map(unguarded, cells)) if self._has_guards else cells


@dataclass(frozen=True)
class GridSheet:
    name: str
    tab: str
    """Its own name in the workbook."""
    rows: Sequence[list[str]]

    def top(self) -> list[Line]:
        return [Line(n, "", cells) for n, cells in enumerate(self.rows[:_MOST_TITLE_LINES], 1)]

    def below(self, header: Line) -> Records:
        return enumerate(self.rows[header.number :], header.number + 1)
