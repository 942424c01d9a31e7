"""A workbook of Excel 97 to 2003."""

import io
from collections.abc import Iterator

import xlrd

from turnout.formats.survey.found import Found

MARK = b"\xd0\xcf\x11\xe0"


def sheets(data: bytes) -> Iterator[Found]:
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    for number in range(book.nsheets):
        sheet = book.sheet_by_index(number)
        found = Found(sheet.name, sheet.nrows, sheet.ncols)
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    found.fail(row + 1, column + 1, error_text(sheet.cell_value(row, column)))
        book.unload_sheet(number)
        yield found


def error_text(code: int) -> str:
    return str(xlrd.error_text_from_code.get(code, "#N/A"))
