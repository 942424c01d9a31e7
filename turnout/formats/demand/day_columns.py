"""Finds what in a table says on which days its passengers were counted."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from turnout.formats.demand.columns import MEASURES, place_of, words_of
from turnout.formats.demand.day_labels import are_days, kind_of
from turnout.formats.demand.options import DemandOptions, Meaning
from turnout.formats.demand.periods import Periods
from turnout.formats.sheets import GridSheet, Line, Sheet
from turnout.formats.tables import Row, Table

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
            if unit or are_days(table.texts_at(place)):
                self.names.append(name := table.name_column(place))
                is_sure = place in named or words_of(text) in (["date"], ["day"])
                self.found.append(DayColumn(text or name, unit, is_sure))
        times = self._periods.column
        self._has_timestamps = self._periods.are_dated and header.places[times or ""] not in added
        if self._has_timestamps:
            self.found.append(DayColumn(table.labels[times or ""], "day", is_sure=True))

    def of(self, row: Row) -> tuple[str, ...]:
        labels = tuple(row[name] for name in self.names)
        return (*labels, self._periods.date(row)) if self._has_timestamps else labels


def stated_day(sheet: Sheet, header: Line, measures: Iterable[str], file: str) -> str | None:
    """The header, sheet, title or file name that gives one kind of day for the whole table."""
    above = (t for t in sheet.top() if t.separator == header.separator and t.number < header.number)
    # "Printed on Monday 2 March" says nothing of the counts.
    titles = [c for line in above for c in line.cells if not re.search(r"day,? (\w+ )?\d\d?\b", c)]
    tab = [sheet.tab] if isinstance(sheet, GridSheet) else []
    kinds = ((text, kind_of(text)) for text in (*measures, *tab, *titles, file))
    return next((text for text, kind in kinds if kind and 0 < len(kind.weekdays) < 7), None)
