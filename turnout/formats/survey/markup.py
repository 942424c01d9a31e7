"""The XML in a workbook's zip."""

import zipfile
from pathlib import PurePosixPath
from typing import IO, Protocol
from xml.etree import ElementTree
from xml.parsers import expat


class Reader(Protocol):
    def start(self, tag: str, attributes: dict[str, str]) -> None: ...

    def text(self, text: str) -> None: ...

    def end(self, tag: str) -> None: ...


def parse(xml: IO[bytes], reader: Reader) -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.text
    parser.ParseFile(xml)


def linked_parts(archive: zipfile.ZipFile, book: str) -> dict[str, str]:
    """The places in the zip that an Excel workbook refers to, by the id of each link."""
    links = ElementTree.fromstring(archive.read(f"xl/_rels/{PurePosixPath(book).name}.rels"))
    return {
        link.attrib["Id"]: str(PurePosixPath("/xl", link.attrib["Target"])).lstrip("/")
        for link in links
    }
