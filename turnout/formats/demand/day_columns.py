"""Finds what in a table says on which days its passengers were counted."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from turnout.formats.demand.columns import MEASURES, place_of, words_of
from turnout.formats.demand.day_labels import are_days, is_year, kind_of, month_of
from turnout.formats.demand.options import DemandOptions, Meaning
from turnout.formats.demand.periods import Periods, date_part
from turnout.formats.sheets import GridSheet, Line, Sheet
from turnout.formats.tables import Row, Table
from turnout.formats.text import fold

Unit = Literal["day", "month", "year", "other"]

_UNITS: dict[Unit, set[str]] = {
    "day": {
        *("date", "day", "days", "daytype", "weekday", "weekend", "dow", "dayofweek", "holiday"),
        *("datum", "tag", "wochentag", "tagtyp", "jour", "fecha", "dia", "giorno"),
    },
    "month": {"month", "months", "yearmonth", "monat", "mois", "mes", "mese", "maand"},
    "year": {"year", "years", "fy", "jahr", "annee", "ano", "anno", "jaar"},
    "other": {"week", "quarter", "season", "woche", "semaine", "quartal", "trimestre"},
}
_NAMED: dict[Meaning, Unit] = {"date": "day", "month": "month"}
_NUMBERED = {"train", "trip", "service", "line", "route", "id", "code", "number", "no", "gate"}
_NOT_OF_TRAVEL = {"updated", "created", "modified", "opened", "opening", "extracted", "published"}


@dataclass(frozen=True)
class DayColumn:
    name: str
    unit: Unit | None = None
    """What its header says that it holds."""
    is_sure: bool = False
    """Whether it holds days even if its values cannot be read."""


def unit_of(header: str) -> Unit | None:
    words = set(words_of(header))
    if words & (MEASURES | _NOT_OF_TRAVEL | {"hour", "time"}):
        return None
    return next((unit for unit, own in _UNITS.items() if words & own), None)


class DayColumns:
    """Those whose header or values speak of days, months or years, and the dates of timestamps."""

    def __init__(self, table: Table, taken: Iterable[int], options: DemandOptions) -> None:
        """`taken` are the places of columns that hold something else."""
        header, self._periods = table.header, Periods(table)
        added = {place_of(text, header, table.file, "add_up") for text in options.add_up}
        named = {
            place_of(options.columns[meaning], header, table.file, "columns"): unit
            for meaning, unit in _NAMED.items()
            if meaning in options.columns
        }
        self.found: list[DayColumn] = []
        self.names: list[str] = []
        """By which the table's rows know them."""
        for place in sorted({*range(len(header.cells))} - {*taken} - added):
            text = header.cells[place]
            unit = named.get(place) or unit_of(text)
            if unit or _holds_days(text, table.texts_at(place)):
                self.names.append(name := table.name_column(place))
                is_sure = place in named or words_of(text) in (["date"], ["day"])
                self.found.append(DayColumn(text or name, unit, is_sure))
        self._split_date = self._parts_of_a_date(table)
        times = self._periods.column
        self._has_timestamps = self._periods.are_dated and header.places[times or ""] not in added
        if self._has_timestamps:
            self.found.append(DayColumn(table.labels[times or ""], "day", is_sure=True))

    def of(self, row: Row) -> tuple[str, ...]:
        labels = [date_part(row[name]) for name in self.names]
        if self._split_date:
            year, month, day = (labels[place] for place in self._split_date)
            number = named.number if (named := month_of(month)) else month
            labels[self._split_date[2]] = f"{year}-{number}-{day}"
        return (*labels, self._periods.date(row)) if self._has_timestamps else tuple(labels)

    def _parts_of_a_date(self, table: Table) -> list[int]:
        """The places among these of `year`, `month` and `day`, if the last holds numbers."""
        headers = [fold(column.name) for column in self.found]
        places = [headers.index(part) for part in ("year", "month", "day") if part in headers]
        days = table.texts([self.names[places[2]]]) - {""} if len(places) == 3 else ()
        return places if days and all(day.isdecimal() and len(day) < 3 for day in days) else []


def _holds_days(header: str, texts: set[str]) -> bool:
    are_years = any(texts) and all(map(is_year, texts - {""}))
    if are_years:
        return (_NUMBERED | MEASURES).isdisjoint(words_of(header))
    return are_days(set(map(date_part, texts)))


def stated_day(sheet: Sheet, header: Line, measures: Iterable[str], file: str) -> str | None:
    """The header, sheet, title or file name that gives one kind of day for the whole table."""
    above = (t for t in sheet.top() if t.separator == header.separator and t.number < header.number)
    # "Printed on Monday 2 March" says nothing of the counts.
    titles = [c for line in above for c in line.cells if not re.search(r"day,? (\w+ )?\d\d?\b", c)]
    tab = [sheet.tab] if isinstance(sheet, GridSheet) else []
    kinds = ((text, kind_of(text)) for text in (*measures, *tab, *titles, file))
    return next((text for text, kind in kinds if kind and 0 < len(kind.weekdays) < 7), None)
