"""An OpenDocument workbook."""

import re
import zipfile
from dataclasses import dataclass

from turnout.formats.survey.found import NO_VALUE, Found
from turnout.formats.survey.markup import parse

PART = "content.xml"
_CELLS = "table-cell", "covered-table-cell"
_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]|N/A)|Err:\d+")
"""OpenOffice stores a failed formula as the number 0. Only the text that it shows tells."""


def sheets(archive: zipfile.ZipFile) -> list[Found]:
    parse(archive.open(PART), reader := _Reader())
    return reader.sheets


@dataclass
class _Formula:
    is_error: bool
    has_value: bool
    shown: str = ""

    def fault(self) -> str | None:
        if self.is_error or _ERROR.fullmatch(self.shown):
            return self.shown or NO_VALUE
        return None if self.has_value else NO_VALUE


class _Reader:
    """Rows and cells may be repeated. Blank ones at the end, as every file has, do not count."""

    def __init__(self) -> None:
        self.sheets: list[Found] = []
        self._row = self._column = 0
        self._height = self._width = 1
        self._formula: _Formula | None = None
        self._is_comment = self._is_shown = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        own = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag == "table":
            self.sheets.append(Found(own.get("name", "")))
        elif tag == "table-row":
            self._height = max(1, int(own.get("number-rows-repeated", 1)))
            self._row += self._height
        elif tag in _CELLS and self.sheets:
            self._width = max(1, int(own.get("number-columns-repeated", 1)))
            self._column += self._width
            has_value = any("value" in name for name in own)
            if has_value or "formula" in own:
                self.sheets[-1].reach(self._row, self._column)
            is_error = "error" in (v for name, v in attributes.items() if "value-type" in name)
            self._formula = _Formula(is_error, has_value) if is_error or "formula" in own else None
        elif tag == "annotation":
            self._is_comment = True
        elif tag == "p" and self._formula and not self._is_comment:
            # A formula that gives "" has no type of value, but an empty paragraph.
            self._is_shown = self._formula.has_value = True

    def text(self, text: str) -> None:
        if self._formula and self._is_shown:
            self._formula.shown += text

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in _CELLS:
            if fault := self._formula and self._formula.fault():
                self.sheets[-1].fail(self._row, self._column, fault, self._height, self._width)
            self._formula = None
        elif tag == "p":
            self._is_shown = False
        elif tag == "annotation":
            self._is_comment = False
        elif tag == "table-row":
            self._column = 0
        elif tag == "table":
            self._row = 0
