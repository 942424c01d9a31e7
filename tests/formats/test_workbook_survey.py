"""A workbook with a stray cell far from its table is refused before it takes the memory."""

import struct
from pathlib import Path

import pytest

from tests.formats.refusals import refusal
from turnout.formats.bundles import pack
from turnout.formats.workbook_survey import survey

FAR = Path(__file__).parents[1] / "data" / "inputs" / "sheet-far-cell"
REACH = "This reaches to column ALL and row 90,000"


@pytest.mark.parametrize("name", ["far.ods", "far.xlsx"])
def test_the_sheet_and_its_reach_are_named(name):
    assert refusal(survey, (FAR / name).read_bytes(), name).startswith(
        f"{name}, sheet stations: {REACH}"
    )


def test_a_binary_workbook_is_measured_too():
    row, cell = b"\x00\x04" + struct.pack("<I", 89_999), b"\x02\x0c" + struct.pack("<3I", 999, 0, 2)

    assert REACH in refusal(survey, pack({"xl/worksheets/sheet1.bin": row + cell}), "far.xlsb")


def test_the_blank_cells_that_pad_an_open_document_do_not_count():
    content = (
        b'<t:table t:name="od"><t:table-row><t:table-cell o:value-type="float" o:value="1"/>'
        b'<t:table-cell t:number-columns-repeated="16383"/></t:table-row>'
        b'<t:table-row t:number-rows-repeated="1048575">'
        b'<t:table-cell t:number-columns-repeated="16384"/></t:table-row></t:table>'
    )

    assert survey(pack({"content.xml": content}), "od.ods") == {"od": {}}
