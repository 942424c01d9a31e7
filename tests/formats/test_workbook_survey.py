"""What a workbook's reader would choke on, or would take for blank."""

from pathlib import Path

import pytest

from tests.builders import case, network, train
from tests.formats.refusals import refusal
from tests.formats.sample_workbooks import binary_workbook, old_workbook, open_document
from turnout.formats.assembly import Base, assemble
from turnout.formats.demand import Counts
from turnout.formats.edits import Edits
from turnout.formats.files import File
from turnout.formats.workbooks import read_workbook

FAR = Path(__file__).parents[1] / "data" / "inputs" / "sheet-far-cell"
REACH = "This reaches to column ALL and row 90,000"
UNSAVED = "a formula that was saved without its value"


@pytest.mark.parametrize("name", ["far.ods", "far.xlsx"])
def test_the_sheet_and_its_reach_are_named(name):
    assert refusal(read_workbook, (FAR / name).read_bytes(), name).startswith(
        f"{name}, sheet stations: {REACH}"
    )


def test_a_binary_workbook_is_measured_too():
    far = binary_workbook(row=89_999, column=999)

    assert refusal(read_workbook, far, "far.xlsb").startswith(f"far.xlsb, sheet od: {REACH}")


@pytest.mark.parametrize("make", [old_workbook, open_document, binary_workbook])
def test_a_failed_formula_in_counts_is_refused_with_its_place(make):
    names = {"A": {"name": "Alder"}, "B": {"name": "Birch"}}
    base = Base(case(network("A-B", **names), train("t", "A 07:00, B 07:10")))

    assert refusal(assemble, base, Edits(), Counts(File("ours", make()))) == (
        "ours, sheet od, row 2, passengers: '#DIV/0!' is not a number."
    )


@pytest.mark.parametrize(
    ("attributes", "inside", "read"),
    [
        ('office:value-type="float" office:value="0"', "<text:p>Err:502</text:p>", ["Err:502"]),
        ('office:value-type="error" office:value="0"', "<text:p>#NV</text:p>", ["#NV"]),
        ('table:number-columns-repeated="2"', "<text:p>#REF!</text:p>", ["#REF!", "#REF!"]),
        ("", "", [UNSAVED]),
        ("", "<text:p/>", [""]),
        ('office:value-type="string"', "<text:p>#1</text:p>", ["#1"]),
        (
            'office:value-type="float" office:value="7"',
            "<office:annotation><text:p>#REF!</text:p></office:annotation>",
            ["7"],
        ),
    ],
)
def test_a_formula_in_an_open_document_gives_its_value_or_its_fault(attributes, inside, read):
    cell = f'<table:table-cell table:formula="of:=X" {attributes}>{inside}</table:table-cell>'
    [sheet] = read_workbook(open_document(cell), "od.ods")

    assert sheet.rows[1] == ["Alder", "Birch", *read]
