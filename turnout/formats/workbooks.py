"""Reads Excel and OpenDocument workbooks as sheets of text, and writes Excel ones."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from python_calamine import CalamineWorkbook

from turnout.errors import InputError, Problem
from turnout.formats.bundles import DAMAGE
from turnout.formats.sheets import GridSheet, Sheet, TextSheet
from turnout.formats.survey import ods, survey, xls, xlsb, xlsx
from turnout.formats.survey.found import Faults
from turnout.model.clock import format_time

_PARTS = {xlsx.PART, xlsb.PART, ods.PART}
_MOST_ROWS = 1_048_576
_DURATION = re.compile(r"PT(\d+)H(\d\d)M(\d\d)S")
_DAY_0 = datetime.datetime(1899, 12, 31)
_DAY_0_ON_A_MAC = datetime.datetime(1904, 1, 1)
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")


def is_workbook(data: bytes) -> bool:
    if data.startswith(xls.MARK):
        return True
    try:
        return not _PARTS.isdisjoint(zipfile.ZipFile(io.BytesIO(data)).namelist())
    except DAMAGE:
        return False


def sheets_of(data: bytes, file: str) -> Sequence[Sheet]:
    """The one sheet of a CSV file, or those of a workbook."""
    return read_workbook(data, file) if is_workbook(data) else [TextSheet(data, file)]


def read_workbook(data: bytes, file: str) -> list[GridSheet]:
    """The sheets that hold anything. A formula gives the value that it had when it was saved."""
    try:
        faults = survey(data, file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {
            tab: book.get_sheet_by_name(tab).to_python(skip_empty_area=False)
            for tab in book.sheet_names
        }
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Damage shows as any error at all, or as a panic of Rust's.
        cause = f"This workbook cannot be read ({error}). Save it again, with no password."
        raise InputError(Problem(cause, file)) from error
    sheets = [
        GridSheet(f"{file}, sheet {tab}", tab, _texts(rows, faults.get(tab, {})))
        for tab, rows in grids.items()
        if rows
    ]
    if not sheets:
        raise InputError(Problem("The workbook is empty.", file))
    return sheets


def _texts(rows: Iterable[Sequence[object]], faults: Faults) -> list[list[str]]:
    texts = [list(map(_text, row)) for row in rows]
    for (row, column), fault in faults.items():
        texts += ([] for _ in range(row + 1 - len(texts)))
        texts[row] += [""] * (column + 1 - len(texts[row]))
        texts[row][column] = fault
    return texts


def _text(value: object) -> str:
    match value:
        case str():
            # OpenDocument's times past 24:00 come as they are stored.
            duration = _DURATION.fullmatch(value)
            return ":".join(duration.groups()) if duration else value.strip()
        case bool():
            return str(value).lower()
        case float():
            text = f"{value:.15g}" if value.is_integer() else repr(value)
            # A fourth decimal keeps 1.125 from being taken for a thousand and more.
            return f"{text}0" if re.search(r"\.\d{3}$", text) else text
        case datetime.datetime() if value.year <= _DAY_0_ON_A_MAC.year:
            # A time from 24:00 on, in a cell that is formatted as a time of day.
            return _text(value - (_DAY_0 if value < _DAY_0_ON_A_MAC else _DAY_0_ON_A_MAC))
        case datetime.date() if value.year <= _DAY_0_ON_A_MAC.year:
            return _text(datetime.datetime.combine(value, datetime.time()))
        case datetime.time():
            return _text(datetime.datetime.combine(_DAY_0, value))
        case datetime.timedelta():
            return format_time(round(value.total_seconds()))
    return str(value)


def workbook_bytes(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """Text is stored as text, whatever it starts with. None is a blank."""
    from openpyxl import Workbook

    tables = {tab: list(rows) for tab, rows in sheets.items()}
    for tab, rows in tables.items():
        if len(rows) > _MOST_ROWS:
            raise InputError(f"The table {tab} has more rows than a sheet holds. Take the zip.")
    book = Workbook(write_only=True)
    for tab, rows in tables.items():
        sheet = book.create_sheet(tab)
        sheet.freeze_panes = "A2"
        for row in rows:
            sheet.append([_cell(sheet, value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _cell(sheet: Any, value: object) -> object:
    from openpyxl.cell import WriteOnlyCell

    if not isinstance(value, str):
        return value
    text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
    if not text.startswith(("=", "+", "-", "@", "#")):
        return text or None
    cell = WriteOnlyCell(sheet, text)
    # Without the prefix, it would become a formula once somebody edits the cell.
    cell.data_type, cell.quotePrefix = "s", True
    return cell
