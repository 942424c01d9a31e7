"""Excel's usual workbook."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from turnout.formats.survey.found import NO_VALUE, Found
from turnout.formats.survey.markup import linked_parts, parse

PART = "xl/workbook.xml"
_ADDRESS = re.compile(r"([A-Za-z]{1,9})(\d+)")


def sheets(archive: zipfile.ZipFile) -> Iterator[Found]:
    parts = linked_parts(archive, PART)
    for sheet in ElementTree.fromstring(archive.read(PART)).iterfind(".//{*}sheet"):
        for key, link in sheet.attrib.items():
            if key.endswith("}id"):
                parse(archive.open(parts[link]), reader := _Reader(Found(sheet.attrib["name"])))
                yield reader.found


class _Reader:
    """A row or cell with no address follows the one before it."""

    def __init__(self, found: Found) -> None:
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
        elif tag in ("v", "is", "f") and self._column:
            self._has_formula |= tag == "f"
            self.found.reach(self._row, self._column)

    def text(self, text: str) -> None:
        if self._inside == "v":
            self._value += text

    def end(self, tag: str) -> None:
        self._inside = ""
        if (self._has_formula or self._type == "e") and tag.rpartition(":")[2] == "c":
            if self._type == "e" or (self._type != "str" and not self._value):
                self.found.fail(self._row, self._column, self._value or NO_VALUE)
            self._type, self._has_formula = "", False


def _number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("@")
    return number
