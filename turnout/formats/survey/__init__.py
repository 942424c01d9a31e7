"""Looks through a workbook for what its reader would choke on, or would take for blank."""

import io
import zipfile
from collections.abc import Iterator

from turnout.errors import InputError, Problem
from turnout.formats.survey import ods, xls, xlsb, xlsx
from turnout.formats.survey.found import Faults, Found

_MOST_CELLS = 20_000_000
_MOST_UNPACKED = 2**30


def survey(data: bytes, file: str) -> dict[str, Faults]:
    """By sheet."""
    sheets = list(xls.sheets(data) if data.startswith(xls.MARK) else _zipped(data, file))
    # A sheet is read as one block, so a cell in its far corner would take all the memory.
    if sum(sheet.rows * sheet.columns for sheet in sheets) > _MOST_CELLS:
        far = max(sheets, key=lambda sheet: sheet.rows * sheet.columns)
        cause = (
            f"This reaches to column {_letters(far.columns)} and row {far.rows:,}, which is too "
            "much. Clear the cells outside the table, or save it as CSV."
        )
        raise InputError(Problem(cause, f"{file}, sheet {far.tab}"))
    return {sheet.tab: sheet.faults() for sheet in sheets}


def _zipped(data: bytes, file: str) -> Iterator[Found]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
        raise InputError(Problem("This unpacks to more than 1 GB. Save the table as CSV.", file))
    for kind in xlsx, ods, xlsb:
        if kind.PART in archive.namelist():
            yield from kind.sheets(archive)


def _letters(number: int) -> str:
    letters = ""
    while number > 0:
        number, last = divmod(number - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters
