"""A case as one workbook, with a sheet for each table and one for the settings."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from turnout.errors import InputError, Problem
from turnout.formats.case_columns import TABLES, join_list, split_list
from turnout.formats.case_guesses import COPY, is_same, with_copies, without_changed_guesses
from turnout.formats.case_reader import CaseParts
from turnout.formats.case_rows import by_id
from turnout.formats.case_writer import case_rows, settings_document
from turnout.formats.cells import parse_flag, readings
from turnout.formats.dates import read_dates
from turnout.formats.headers import Columns
from turnout.formats.problems import Problems, listed
from turnout.formats.sheets import GridSheet
from turnout.formats.tables import Row, Table
from turnout.formats.text import fold
from turnout.formats.whole_numbers import as_count
from turnout.formats.workbooks import read_workbook, workbook_bytes
from turnout.model.case import Case
from turnout.model.settings import is_a_count

_SETTINGS = "settings"
_SETTING_COLUMNS = Columns(("setting", "value"), (COPY,), synonyms={"setting": ("key",)})


def case_to_workbook(case: Case) -> bytes:
    sheets = {
        _tab(file): with_copies(TABLES[file].names, rows) for file, rows in case_rows(case).items()
    }
    settings = (
        (key, value, value if key in case.settings.guessed else None)
        for key, value in _flattened(settings_document(case))
    )
    return workbook_bytes({**sheets, _SETTINGS: (_SETTING_COLUMNS.names, *settings)})


def _flattened(document: Mapping[str, Any], within: str = "") -> Iterator[tuple[str, object]]:
    for key, value in document.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{within}{key}.")
        else:
            yield within + key, join_list(value) if isinstance(value, tuple) else value


def _tab(name: str) -> str:
    """A sheet may be called `stations`, `Stations` or `stations.csv`."""
    return fold(name).removesuffix(" csv").removesuffix(" toml")


class WorkbookParts(CaseParts):
    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._sheets = {_tab(sheet.tab): sheet for sheet in read_workbook(data, name)}
        self._setting_rows: dict[str, Row] = {}

    def __contains__(self, file: str) -> bool:
        return _tab(file) in self._sheets

    def holds_only_a_case(self) -> bool:
        return {"stations", "calls"} <= self._sheets.keys() <= {*map(_tab, TABLES), _SETTINGS}

    def sheet(self, file: str) -> GridSheet:
        if file not in self:
            there = listed((sheet.tab for sheet in self._sheets.values()), most=12)
            cause = f"The sheet {_tab(file)} is missing. The workbook has {there}."
            raise InputError(Problem(cause, self._name))
        sheet = self._sheets[_tab(file)]
        return without_changed_guesses(sheet, TABLES[file]) if file in TABLES else sheet

    def settings(self) -> dict[str, Any]:
        problems = Problems()
        rows = by_id(Table(self.sheet(_SETTINGS), _SETTING_COLUMNS, problems), "setting")
        self._setting_rows = {key.lower().replace(" ", "_"): row for key, row in rows.items()}
        document: dict[str, Any] = {}
        for key, row in self._setting_rows.items():
            *tables, name = key.split(".")
            place = document
            for table in tables:
                place = place.setdefault(table, {}) if isinstance(place, dict) else place
            if not isinstance(place, dict):
                row.report("setting", f"There is no setting {key!r}.")
            elif row["value"]:
                place[name] = _value(key, row)
        problems.raise_if_any()
        if isinstance(marks := document.get("guessed"), tuple):
            document["guessed"] = [mark for mark in marks if not self._is_changed(mark)]
        return document

    def _is_changed(self, setting: str) -> bool:
        row = self._setting_rows.get(setting)
        return row is not None and bool(row[COPY]) and not is_same(row[COPY], row["value"])

    def placed(self, problem: Problem) -> Problem:
        row = self._setting_rows.get(problem.field or "")
        return replace(problem, file=self.sheet(_SETTINGS).name, row=row.line if row else None)


def _value(key: str, row: Row) -> object:
    text = row["value"]
    match key:
        case "name" | "timezone" | "crews.relief_stations":
            return text
        case "guessed":
            return split_list(text)
        case "date":
            return row.parsed("value", lambda text: read_dates([text])[text])
    if readings(text) and is_a_count(key):
        return as_count(text)
    if readings(text):
        return row.number("value")
    with suppress(ValueError):
        return parse_flag(text)
    return text
