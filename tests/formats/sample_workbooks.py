"""The workbooks that no library of ours writes. In each, the second row has a failed formula."""

import struct
from pathlib import Path

from turnout.formats.bundles import pack

LIBREOFFICE = (
    '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" '
    'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
)
_OASIS = "urn:oasis:names:tc:opendocument:xmlns"
_ROWS = ("origin", "destination", "passengers"), ("Alder", "Birch")


def open_document(cell=LIBREOFFICE):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    header, row = ("".join(map(text.format, cells)) for cells in _ROWS)
    spaces = "".join(f' xmlns:{name}="{_OASIS}:{name}:1.0"' for name in ("office", "table", "text"))
    content = (
        f'<office:document-content{spaces} xmlns:calcext="urn:calcext"><office:body>'
        '<office:spreadsheet><table:table table:name="od">'
        f"<table:table-row>{header}</table:table-row><table:table-row>{row}{cell}</table:table-row>"
        '<table:table-row table:number-rows-repeated="1048574">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    return pack(
        {
            "mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": b"<manifest/>",
            "content.xml": content.encode(),
        }
    )


def old_workbook():
    """Written by xlwt, with the formula's saved value then set to #DIV/0!."""
    return (Path(__file__).parents[1] / "data" / "failed-formula.xls").read_bytes()


def binary_workbook(row=1, column=2):
    def record(kind, data=b""):
        return (
            bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7])
            + bytes([len(data)])
            + data
        )

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def line(number, cells):
        texts = (record(6, struct.pack("<2I", n, 0) + text(cell)) for n, cell in enumerate(cells))
        return record(0, struct.pack("<I", number) + bytes(13)) + b"".join(texts)

    failed = record(11, struct.pack("<2IB", column, 0, 7) + bytes(10))
    cells = line(0, _ROWS[0]) + line(row, _ROWS[1]) + failed
    sheet = record(148, struct.pack("<4I", 0, row, 0, column)) + record(145) + cells + record(146)
    book = record(156, bytes(8) + text("rId1") + text("od")) + record(144) + record(132)
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    return pack(
        {
            "_rels/.rels": link.format(f"{office}/officeDocument", "xl/workbook.bin").encode(),
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": link.format(
                f"{office}/worksheet", "worksheets/sheet1.bin"
            ).encode(),
            "xl/worksheets/sheet1.bin": sheet,
        }
    )
