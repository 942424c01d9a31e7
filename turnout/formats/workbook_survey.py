"""Looks through a workbook for what its reader would choke on, or would take for blank."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from turnout.errors import InputError, Problem

Faults = dict[tuple[int, int], str]
"""By row and column, from 0: what to read in a cell that has no value, such as `#REF!`."""

_MOST_CELLS = 20_000_000
_MOST_UNPACKED = 2**30
_ADDRESS = re.compile(r"([A-Za-z]{1,9})(\d+)")
_NO_VALUE = "a formula that was saved without its value"
_BINARY_ROW, _BINARY_CELLS = 0, range(2, 12)
"""The types of an .xlsb file's records that start a row, and that hold a value."""


@dataclass
class _Found:
    tab: str
    rows: int = 0
    columns: int = 0
    faults: Faults = field(default_factory=dict)

    def reach(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row), max(self.columns, column)


def survey(data: bytes, file: str) -> dict[str, Faults]:
    """By sheet. An old .xls gives nothing: its sheets end at column 256."""
    if not data.startswith(b"PK"):
        return {}
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
        raise InputError(Problem("This unpacks to more than 1 GB. Save the table as CSV.", file))
    sheets = list(_sheets(archive))
    # A sheet is read as one block, so a cell in its far corner would take all the memory.
    if sum(sheet.rows * sheet.columns for sheet in sheets) > _MOST_CELLS:
        far = max(sheets, key=lambda sheet: sheet.rows * sheet.columns)
        cause = (
            f"This reaches to column {_letters(far.columns)} and row {far.rows:,}, which is too "
            "much. Clear the cells outside the table, or save it as CSV."
        )
        raise InputError(Problem(cause, f"{file}, sheet {far.tab}"))
    return {sheet.tab: sheet.faults for sheet in sheets}


def _sheets(archive: zipfile.ZipFile) -> Iterator[_Found]:
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        for tab, part in _parts(archive):
            _parse(archive.open(part), excel := _Excel(_Found(tab)))
            yield excel.found
    if "content.xml" in names:
        _parse(archive.open("content.xml"), document := _OpenDocument())
        yield from document.sheets
    for part in names:
        if re.fullmatch(r"xl/worksheets/[^/]+\.bin", part):
            yield _binary(archive.read(part), _Found(PurePosixPath(part).stem))


def _parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for key, link in sheet.attrib.items():
            if key.endswith("}id"):
                yield sheet.attrib["name"], str(PurePosixPath("/xl", targets[link])).lstrip("/")


def _parse(xml: IO[bytes], reader: "_Excel | _OpenDocument") -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    if isinstance(reader, _Excel):
        parser.CharacterDataHandler = reader.text
    try:
        parser.ParseFile(xml)
    except expat.ExpatError as error:
        raise SyntaxError(str(error)) from error


class _Excel:
    """A row or cell with no address follows the one before it."""

    def __init__(self, found: _Found) -> None:
        self.found = found
        self._row = self._column = 0
        self._type = self._inside = self._value = ""
        self._has_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._inside = tag = tag.rpartition(":")[2]
        if tag == "c":
            self._column += 1
            if address := _ADDRESS.fullmatch(attributes.get("r", "")):
                self._column, self._row = _number(address[1]), int(address[2])
            self._type, self._value, self._has_formula = attributes.get("t", ""), "", False
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag in ("v", "is", "f"):
            self._has_formula |= tag == "f"
            self.found.reach(self._row, self._column)

    def text(self, text: str) -> None:
        if self._inside == "v":
            self._value += text

    def end(self, tag: str) -> None:
        self._inside = ""
        if (self._has_formula or self._type == "e") and tag.rpartition(":")[2] == "c":
            if self._type == "e" or (self._type != "str" and not self._value):
                self.found.reach(self._row, self._column)
                self.found.faults[self._row - 1, self._column - 1] = self._value or _NO_VALUE
            self._type, self._has_formula = "", False


class _OpenDocument:
    """Rows and cells may be repeated. Blank ones at the end, as every file has, do not count."""

    def __init__(self) -> None:
        self.sheets: list[_Found] = []
        self._row = self._column = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        own = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag == "table":
            self.sheets.append(_Found(own.get("name", "")))
        elif tag == "table-row":
            self._row += max(1, int(own.get("number-rows-repeated", 1)))
        elif tag in ("table-cell", "covered-table-cell") and self.sheets:
            self._column += max(1, int(own.get("number-columns-repeated", 1)))
            if any("value" in name or name == "formula" for name in own):
                self.sheets[-1].reach(self._row, self._column)

    def end(self, tag: str) -> None:
        if tag.endswith(":table-row"):
            self._column = 0
        elif tag.endswith(":table"):
            self._row = 0


def _binary(data: bytes, found: _Found) -> _Found:
    """Each record has a type and a length. Those of rows and cells then start with their place."""
    at = row = 0
    while at < len(data):
        kind, at = _varying(data, at)
        length, at = _varying(data, at)
        place = int.from_bytes(data[at : at + 4], "little") + 1
        if kind == _BINARY_ROW:
            row = place
        elif kind in _BINARY_CELLS:
            found.reach(row, place)
        at += length
    return found


def _varying(data: bytes, at: int) -> tuple[int, int]:
    """A number of seven bits to the byte, and where it ends."""
    number = 0
    for place, byte in enumerate(data[at : at + 4]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return number, at + place + 1
    return number, at + 4


def _number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("@")
    return number


def _letters(number: int) -> str:
    before, last = divmod(number - 1, 26)
    return (_letters(before) if before else "") + chr(ord("A") + last)
