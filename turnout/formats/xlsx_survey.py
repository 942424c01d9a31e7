"""Looks through an .xlsx file for what its reader would choke on, or would take for blank."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree

from turnout.errors import InputError, Problem

Faults = dict[tuple[int, int], str]
"""By row and column, from 0: what to read in a cell that has no value, such as `#REF!`."""

_MOST_CELLS = 20_000_000
_FILLED_CELL = re.compile(
    rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]{1,3})([1-9]\d{0,6})")([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.S
)
_FORMULA = re.compile(rb"<(?:\w+:)?f\b")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_NO_VALUE = "a formula that was saved without its value"


def survey(data: bytes, file: str) -> dict[str, Faults]:
    """By sheet. Other kinds of workbook give nothing."""
    if not data.startswith(b"PK"):
        return {}
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    return {
        tab: _faults(archive.read(part), f"{file}, sheet {tab}") for tab, part in _parts(archive)
    }


def _parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for key, link in sheet.attrib.items():
            if key.endswith("}id"):
                yield sheet.attrib["name"], str(PurePosixPath("/xl", targets[link])).lstrip("/")


def _faults(xml: bytes, name: str) -> Faults:
    faults: Faults = {}
    columns, last_row = {b"A"}, 0
    for cell in _FILLED_CELL.finditer(xml):
        column, row, attributes, content = cell.groups()
        columns.add(column)
        last_row = max(last_row, int(row))
        if b't="e"' in attributes or (b't="str"' not in attributes and _FORMULA.search(content)):
            value = _VALUE.search(content)
            if value is None or b't="e"' in attributes:
                text = value[1].decode(errors="replace") if value else _NO_VALUE
                faults[int(row) - 1, _number(column) - 1] = text
    last_column = max(columns, key=_number)
    # A sheet is read as one block, so a cell in its far corner would take all the memory.
    if _number(last_column) * last_row > _MOST_CELLS:
        cause = (
            f"This reaches to column {last_column.decode()} and row {last_row:,}, which is too "
            "much. Clear the cells outside the table, or save it as CSV."
        )
        raise InputError(Problem(cause, name))
    return faults


def _number(letters: bytes) -> int:
    return sum(26**place * (letter - ord("@")) for place, letter in enumerate(letters[::-1]))
