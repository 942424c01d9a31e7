"""Finds a table's header, its separator, and which column is which."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property

from turnout.errors import InputError, Problem
from turnout.formats.problems import listed
from turnout.formats.sheets import Line, Sheet
from turnout.formats.text import fold


@dataclass(frozen=True)
class Columns:
    """The columns that a table must and may have. Others are ignored."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    refuse_typos: bool = True
    """A misspelt optional column would otherwise take its default unnoticed."""

    @property
    def names(self) -> tuple[str, ...]:
        return self.required + self.optional

    def places(self, name: str, cells: Sequence[str]) -> list[int]:
        return [n for n, cell in enumerate(cells) if self.by_spelling.get(_key(cell)) == name]

    @cached_property
    def by_spelling(self) -> dict[str, str]:
        synonyms = {_key(word): name for name, words in self.synonyms.items() for word in words}
        return synonyms | {_key(name): name for name in self.names}


@dataclass(frozen=True)
class Header(Line):
    places: dict[str, int]

    def label(self, name: str) -> str:
        """What a message calls a column: by the file's own word, if that is another."""
        own = self.cells[self.places[name]]
        return name if _key(own) == _key(name) else own


def likeliest_header(sheet: Sheet, columns: Columns) -> Header:
    """The line near the top that names the most columns. Those above it are titles."""
    headers = (header_at(line, columns) for line in sheet.top())
    return max(headers, key=lambda header: len(header.places))


def likeliest_sheet(sheets: Iterable[Sheet], columns: Columns) -> Sheet:
    """Of a workbook that may hold other tables too, with some of the same columns."""

    def fit(sheet: Sheet) -> tuple[int, int]:
        places = likeliest_header(sheet, columns).places
        return sum(name in places for name in columns.required), len(places)

    return max(sheets, key=fit)


def find_header(sheet: Sheet, columns: Columns) -> Header:
    header = likeliest_header(sheet, columns)
    if not header.places:
        is_empty = not any(any(line.cells) for line in sheet.top())
        start = "The file is empty" if is_empty else "No header names its columns"
        raise InputError(Problem(f"{start}. It needs {listed(columns.required)}.", sheet.name))
    if faults := _faults(header, columns):
        place = sheet.name, header.number
        raise InputError(*(Problem(cause, *place, name) for name, cause in faults))
    return header


def header_at(line: Line, columns: Columns) -> Header:
    places: dict[str, int] = {}
    for place, key in enumerate(map(_key, line.cells)):
        name = columns.by_spelling.get(key)
        # A column's own name wins over a synonym.
        if name and (name not in places or key == _key(name)):
            places[name] = place
    return Header(line.number, line.separator, line.cells, places)


def _key(name: str) -> str:
    """Every cell near the top comes here many times, and no name of a column is long."""
    return fold(name[:200]).replace(" ", "")


def _faults(header: Header, columns: Columns) -> list[tuple[str, str]]:
    keys = [_key(cell) for cell in header.cells]
    unknown = {
        k: c for k, c in zip(keys, header.cells, strict=True) if k not in columns.by_spelling
    }
    faults = []
    for name in columns.names:
        same = [key for key in keys if key == _key(name)]
        same = same or [key for key in keys if columns.by_spelling.get(key) == name]
        if len(same) > 1:
            faults.append((name, "Two columns could be this one. Remove or rename one."))
        elif not same and name in columns.required:
            found = listed(filter(None, header.cells), most=12)
            faults.append((name, f"This column is missing. The header has {found}."))
        elif not same and columns.refuse_typos:
            for typo in get_close_matches(_key(name), unknown, n=1, cutoff=0.85):
                faults.append((unknown[typo], f"Unknown column. Did you mean {name!r}?"))
    return faults
