"""A sheet with only the rows that the user has chosen."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from turnout.errors import InputError, Problem
from turnout.formats.demand.columns import place_of
from turnout.formats.demand.periods import date_part
from turnout.formats.notes import Notes
from turnout.formats.problems import listed
from turnout.formats.sheets import Line, Records, Sheet
from turnout.formats.stations import spelling


@dataclass(frozen=True)
class _Selection:
    sheet: Sheet
    place: int
    wanted: str

    @property
    def name(self) -> str:
        return self.sheet.name

    def top(self) -> list[Line]:
        return self.sheet.top()

    def below(self, header: Line) -> Records:
        return (
            (number, cells)
            for number, cells in self.sheet.below(header)
            if cells is None or _has(_at(cells, self.place), self.wanted)
        )


def selected(sheet: Sheet, header: Line, only: Mapping[str, str], notes: Notes) -> Sheet:
    for column, value in only.items():
        place = place_of(column, header, sheet.name, "only")
        values = {_at(cells, place) for _, cells in sheet.below(header) if cells} - {""}
        if not any(_has(text, value) for text in values):
            cause = (
                f"No row has {value!r} under {column}. It has {listed(sorted(values), most=12)}."
            )
            raise InputError(Problem(cause, sheet.name, field="only"))
        notes.read.append(f"Read only the rows that have {value!r} under {column}.")
        sheet = _Selection(sheet, place, value)
    return sheet


@lru_cache(maxsize=4096)
def _has(text: str, value: str) -> bool:
    """A timestamp has its date."""
    return spelling(value) in (spelling(text), spelling(date_part(text)))


def _at(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""
