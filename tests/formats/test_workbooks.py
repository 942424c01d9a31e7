"""A case as a workbook, and exported text in a spreadsheet."""

import csv
import datetime
import io
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.builders import EXAMPLES, case, network, train
from tests.formats.refusals import refusal
from tests.formats.test_cases import elaborate
from turnout.formats.case_workbook import case_to_workbook
from turnout.formats.case_writer import case_files
from turnout.formats.cases import case_from_bytes, case_to_bytes, read_case, write_case
from turnout.formats.formulas import guarded, unguarded
from turnout.formats.workbooks import read_workbook, workbook_bytes

RISKY = ["=1+1", "+A1", "-A1", "@SUM(A1)", "'=1", "#N/A", "_x000D_", "a\x01b", "'s-Hertogenbosch"]
TYPED = {
    "Stations": [
        ("Our stations",),
        (),
        ("Station", "Name", "Turn"),
        (1, "Alder", True),
        (2, "Birch", "no"),
    ],
    "sections.csv": [("from", "to", "km", "run minutes"), (1, 2, 1.125, 10)],
    "trains": [("train", "line"), (4711, "S1")],
    "calls": [
        ("train", "station", "arrival", "departure"),
        (4711, 1, None, datetime.time(23, 55)),
        (4711, 2, datetime.datetime(1900, 1, 1, 0, 5), None),
    ],
    "demand": [
        ("origin", "destination", "start", "end", "passengers"),
        (1, 2, "23:00", "24:00", 9),
    ],
    "Settings": [
        ("setting", "value"),
        ("name", 1900),
        ("timezone", "Europe/Zurich"),
        ("date", datetime.date(2026, 3, 10)),
        ("operations.turn_minutes", "4,5"),
        ("passengers.count_gains", "yes"),
    ],
    "Notes": [("Anything",)],
}


def typed(**sheets):
    book = workbook_bytes({tab: rows for tab, rows in (TYPED | sheets).items() if rows})
    return case_from_bytes(book, "ours.xlsx")


def risky():
    plain = case(network("A-B"), *(train(f"t{n}", "A 07:00, B 07:10") for n in range(len(RISKY))))
    trains = (replace(t, id=text, line=text) for t, text in zip(plain.trains, RISKY, strict=True))
    return replace(plain, trains=tuple(trains))


@pytest.mark.parametrize("make", [elaborate, risky, lambda: read_case(EXAMPLES / "madrid")])
def test_a_case_comes_back_unchanged_from_a_workbook_and_from_a_zip(make, tmp_path):
    for _ in range(2):
        write_case(make(), tmp_path / "case.xlsx")

    assert read_case(tmp_path / "case.xlsx") == make()
    assert case_from_bytes(case_to_bytes(make()), "case.zip") == make()


def test_no_exported_cell_is_a_formula():
    rows = csv.reader(io.StringIO(case_files(risky())["trains.csv"].decode()))
    sheet = openpyxl.load_workbook(io.BytesIO(case_to_workbook(risky())))["trains"]

    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}


@given(st.text("='+-@ \t1.a", max_size=5))
@settings(derandomize=True, database=None)
def test_a_guard_comes_off_as_it_went_on(text):
    assert unguarded(guarded(text)) == text


def test_a_workbook_as_a_planner_types_it():
    read = typed()

    assert [(s.code, s.turn) for s in read.network.stations] == [("1", True), ("2", False)]
    assert read.network.sections[0].km == 1.125
    assert (read.trains[0].id, read.trains[0].arrival) == ("4711", 24 * 3600 + 300)
    assert (read.settings.name, read.settings.date) == ("1900", datetime.date(2026, 3, 10))
    assert (read.settings.operations.turn, read.settings.passengers.count_gains) == (270, True)


def test_faults_come_together_with_their_sheet_row_and_column():
    message = refusal(
        typed,
        Settings=[*TYPED["Settings"], ("buses.capasity", 3)],
        **{"sections.csv": [("from", "to", "km", "run_minutes"), (), (1, 2, "far", 10)]},
    )

    assert message.splitlines() == [
        "ours.xlsx, sheet Settings, row 7, buses.capasity: Unknown name. Did you mean 'capacity'?",
        "ours.xlsx, sheet sections.csv, row 3, km: 'far' is not a number.",
    ]


def test_a_missing_sheet_is_named():
    assert refusal(typed, trains=None).startswith("ours.xlsx: The sheet trains is missing.")


def test_a_damaged_workbook_is_refused():
    old_excel = b"\xd0\xcf\x11\xe0" + b"\0" * 600

    assert "This workbook cannot be read" in refusal(case_from_bytes, old_excel, "old.xls")


def test_a_cell_in_the_far_corner_is_refused_before_it_takes_the_memory():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["AAA40000"] = "x"
    book.save(buffer)

    assert "column AAA and row 40,000" in refusal(read_workbook, buffer.getvalue(), "far.xlsx")


def test_a_cell_whose_formula_failed_or_was_never_worked_out_is_not_taken_for_blank():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append([1, "#DIV/0!", "=A1+1"])
    book.save(buffer)
    [sheet] = read_workbook(buffer.getvalue(), "sums.xlsx")

    assert sheet.rows == [["1", "#DIV/0!", "a formula that was saved without its value"]]


def test_writing_never_replaces_a_workbook_that_holds_more(tmp_path):
    (tmp_path / "ours.xlsx").write_bytes(workbook_bytes(TYPED))

    assert "is not just a case" in refusal(write_case, elaborate(), tmp_path / "ours.xlsx")
