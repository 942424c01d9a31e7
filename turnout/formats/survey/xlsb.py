"""Excel's binary workbook, whose parts are lists of records."""

import zipfile
from collections.abc import Iterator

from turnout.formats.survey.found import Found
from turnout.formats.survey.markup import linked_parts
from turnout.formats.survey.xls import error_text

PART = "xl/workbook.bin"
_ROW, _CELLS, _ERRORS, _SHEET = 0, range(2, 12), (3, 11), 156
"""The types of records that start a row, hold a value, hold an error, and list a sheet."""


def sheets(archive: zipfile.ZipFile) -> Iterator[Found]:
    parts = linked_parts(archive, PART)
    for kind, record in _records(archive.read(PART)):
        if kind == _SHEET:
            link, rest = _text(record[8:])
            if link:
                yield _sheet(archive.read(parts[link]), Found(_text(rest)[0]))


def _sheet(data: bytes, found: Found) -> Found:
    """The records of rows and cells start with their place. A cell's value follows its style."""
    row = 0
    for kind, record in _records(data):
        place = int.from_bytes(record[:4], "little") + 1
        if kind == _ROW:
            row = place
        elif kind in _ERRORS:
            found.fail(row, place, error_text(record[8]))
        elif kind in _CELLS:
            found.reach(row, place)
    return found


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _varying(data, at)
        length, at = _varying(data, at)
        yield kind, data[at : at + length]
        at += length


def _varying(data: bytes, at: int) -> tuple[int, int]:
    """A number of seven bits to the byte, and where it ends."""
    number = 0
    for place, byte in enumerate(data[at : at + 4]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return number, at + place + 1
    return number, at + 4


def _text(data: bytes) -> tuple[str, bytes]:
    """It starts with its length, or with -1 for none. With it comes what follows."""
    end = 4 + 2 * max(0, int.from_bytes(data[:4], "little", signed=True))
    return data[4:end].decode("utf-16-le"), data[end:]
