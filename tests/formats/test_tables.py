"""The one CSV reader, on files as people and spreadsheets save them."""

import pytest

from tests.builders import at
from tests.formats.refusals import refusal
from turnout.formats.headers import Columns
from turnout.formats.problems import Problems
from turnout.formats.sheets import TextSheet
from turnout.formats.tables import Row, Table

COLUMNS = Columns(("name", "value"), ("remark",))
CLEAN = "name,value\nGenève,1\nNyon,2\n"


def read(data, cell=Row.number):
    problems = Problems()
    sheet = TextSheet(data if isinstance(data, bytes) else data.encode(), "t.csv")
    table = Table(sheet, COLUMNS, problems)
    rows = [(row["name"], cell(row, "value")) for row in table]
    problems.raise_if_any()
    return rows


def values(*cells, separator=";", cell=Row.number):
    rows = (f'x{separator}"{text}"' for text in cells)
    return [value for _, value in read("\n".join([f"name{separator}value", *rows]), cell)]


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-32", "cp1252")),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\r\r\n", "\n\n,\n", ",,\n")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        f"Counts, spring 2026\n\n{CLEAN}",
        f"sep=,\n{CLEAN}\x1a",
        'Value, NAME ,colour\n"1","Genève",red\n2,Nyon',
        "name,value\nGenève,1\nname,value\nNyon,2",
    ],
)
def test_the_form_of_a_file_does_not_change_what_it_says(data):
    assert read(data) == [("Genève", 1), ("Nyon", 2)]


@pytest.mark.parametrize(
    ("cell", "text"),
    [('"a, b"', "a, b"), ('"a ""b"""', 'a "b"'), ('"a\nb"', "a\nb"), ('5" nail', '5" nail')],
)
def test_a_cell_may_hold_separators_quotes_and_line_breaks(cell, text):
    assert read(f"name,value\n{cell},1\nz,2") == [(text, 1), ("z", 2)]


def test_two_stray_quotes_do_not_swallow_the_rows_between_them():
    assert read('name,value\n"a,1\nb,2\nc",3') == [('"a', 1), ("b", 2), ('c"', 3)]


@pytest.mark.parametrize(
    "text", ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", "1.2345E+03"]
)
def test_a_number_may_use_any_usual_marks(text):
    assert values(text) == [1234.5]


def test_other_numbers_in_the_table_tell_a_decimal_mark_from_a_thousands_mark():
    assert values("1,250", "0,5") == [1.25, 0.5]
    assert values("1,250", "0.5") == [1250, 0.5]


def test_a_number_with_two_meanings_is_refused_unless_only_one_fits():
    assert "t.csv, row 2, value: 1.250 could be 1.25 or 1250" in refusal(values, "1.250")
    assert values("1.250", cell=Row.whole) == [1250]


@pytest.mark.parametrize("text", ["19:05", "19:05:00", "7:05 PM", "19h05", "19:05:00.000"])
def test_a_time_may_be_written_as_on_any_clock(text):
    assert values(text, cell=Row.time) == [at("19:05")]


def test_yes_and_no_may_be_numbers_or_words():
    flags = values("1", "1,0", "1E+00", "TRUE", "0", "no", "", cell=lambda r, c: r.flag(c, True))

    assert flags == [True, True, True, True, False, False, True]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", ": The file is empty. It needs name and value."),
        ("a,1\nb,2", ": No header names its columns. It needs name and value."),
        (b"PK\x03\x04", ": This is a workbook or a zip. Save it as plain text."),
        (CLEAN.encode("utf-16-le"), ": This is not text that can be read. Save it as UTF-8."),
        (b"name,value\nKo\x9d,1", ": This is not text that can be read. Save it as UTF-8."),
        ("name,value\na\x00,1", ": This is not text that can be read. Save it as UTF-8."),
        ("name,size", ", row 1, value: This column is missing. The header has name and size."),
        ("name,value,Value", ", row 1, value: Two columns could be this one."),
        ("name,value,remarks", ", row 1, remarks: Unknown column. Did you mean 'remark'?"),
        ("name,value\na,b,1", ", row 2: This row has 3 cells and the header 2. Put quotes"),
        ("name,value\na,1\nSource: counts", ", row 3: This row has one cell and the header 2."),
        ('name,value\n"a,b,1', ", row 2: A quotation mark is never closed"),
        ("Title\nname,value\n\na,NaN", ", row 4, value: 'NaN' is not a number."),
        ("name,value\na,1e999", ", row 2, value: '1e999' is not a number."),
        ("name,value\na,-1", ", row 2, value: This must be at least 0, not -1."),
    ],
)
def test_a_fault_is_refused_with_its_place_and_cause(data, message):
    assert refusal(read, data).startswith(f"t.csv{message}")


def test_many_faults_are_reported_at_once_and_cut_short():
    lines = refusal(values, *["?"] * 100).splitlines()

    assert (len(lines), lines[-1]) == (31, "And 70 more.")
