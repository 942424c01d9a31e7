"""Every table that is read gives the same result in each of the ways that people save one."""

import csv
import io
import re

import pytest

from tests.formats.gtfs.small_feeds import LINE, TUESDAY, stop, trip
from tests.formats.test_cases import elaborate
from turnout.formats.cases import read_case, write_case
from turnout.formats.edits import read_names
from turnout.formats.files import read_file
from turnout.formats.gtfs import import_gtfs
from turnout.formats.workbooks import workbook_bytes

COUNTS = {
    "journeys": "origin,destination,start,end,passengers\n"
    "Zürich,C,07:00:00,13:30:00,12.5\nC,B,13:00:00,14:00:00,1250",
    "matrix": "origin,Zürich,B,C\nZürich,0,1250,12.5\nB,3,0,4\nC,7,9,0",
    "periods": "origin,destination,07:00:00,13:00:00\nZürich,C,1250,12.5",
    "stations": "station,hour,boardings,alightings\n"
    "Zürich,07:00:00,1250,12.5\nC,07:00:00,12.5,1250",
}
OTHERS = {
    "profile": "hour,share\n07:00:00,0.25\n13:00:00,0.75",
    "names": "name,station\nZH,Zürich\nZoo,",
}
EXTRAS = {
    "calendar_dates": ["service_id,date,exception_type", "extra,20260310,1"],
    "frequencies": ["trip_id,start_time,end_time,headway_secs", "b,13:00:00,14:00:00,1200"],
    "transfers": ["from_stop_id,to_stop_id,transfer_type,min_transfer_time", "B,B,2,1200"],
    "shapes": [
        "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence",
        *(f"s,{n % 2 / 100},{n * 0.015:.4f},{n}" for n in range(13)),
    ],
}


def text(rows, separator=",", ending="\n", **options):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator=ending, **options).writerows(rows)
    return buffer.getvalue()


def cells(rows, pattern, change):
    return [[re.sub(f"^{pattern}$", change, cell) for cell in row] for row in rows]


def on_a_clock(time):
    hour = int(time[1])
    return time[0] if hour > 23 else f"{hour % 12 or 12}:{time[2]} {'PM' if hour > 11 else 'AM'}"


FORMS = {
    "semicolons": lambda rows: text(rows, ";"),
    "tabs": lambda rows: text(rows, "\t"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "Windows": lambda rows: text(rows, ending="\r\n").encode("cp1252"),
    "old Mac lines": lambda rows: text(rows, ending="\r"),
    "a byte order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: text(rows, "\t").encode("utf-16"),
    "capitals": lambda rows: text([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "spaces in names": lambda rows: text([[c.replace("_", " ") for c in rows[0]], *rows[1:]]),
    "padding": lambda rows: text([[f" {cell} " for cell in row] for row in rows]),
    "a title": lambda rows: text([["Our railway, spring"], [], *rows]),
    "empty rows": lambda rows: text([each for row in rows for each in (row, [], [""] * len(row))]),
    "columns reversed": lambda rows: text([row[::-1] for row in rows]),
    "a further column": lambda rows: text(
        [[*rows[0], "remark"], *([*r, "seen"] for r in rows[1:])]
    ),
    "decimal commas": lambda rows: text(cells(rows, r"(-?\d+)\.(\d+)", r"\1,\2"), ";"),
    "thousands": lambda rows: text(cells(rows, r"1(\d\d0)", r"1'\1")),
    "short times": lambda rows: text(cells(rows, r"0?(\d+:\d\d):00", r"\1")),
    "AM and PM": lambda rows: text(cells(rows, r"(\d\d):(\d\d:\d\d)", on_a_clock)),
}


def save(path, form):
    saved = form(list(csv.reader(io.StringIO(path.read_text(encoding="utf-8")))))
    path.write_bytes(saved if isinstance(saved, bytes) else saved.encode())


@pytest.fixture
def folder(feed):
    trips = (
        trip("a", "A 07:00:00, B 07:10:00, C 07:20:00", shape="s"),
        trip("b", "C 13:00:00, B 13:10:00, A 13:20:00", service="extra"),
    )
    return feed.write(*trips, stops=(stop("A", 0, name="Zürich"), *LINE[1:]), **EXTRAS)


@pytest.mark.parametrize("form", FORMS)
def test_the_tables_of_a_feed(folder, form):
    clean = import_gtfs(folder, TUESDAY).case
    for table in folder.iterdir():
        save(table, FORMS[form])

    assert len(clean.trains) == 4 and clean.network.sections[0].km > 11
    assert import_gtfs(folder, TUESDAY).case == clean


@pytest.mark.parametrize("form", FORMS)
def test_the_tables_of_a_case(tmp_path, form):
    write_case(elaborate(), tmp_path)
    for table in tmp_path.glob("*.csv"):
        save(table, FORMS[form])

    assert read_case(tmp_path) == elaborate()


@pytest.mark.parametrize("form", [*FORMS, "a workbook"])
def test_counts_of_each_shape_with_their_profile_and_names(folder, tmp_path, form):
    def read():
        found = {"names": read_names(read_file(tmp_path / "names"))}
        for shape in COUNTS:
            case = import_gtfs(
                folder, TUESDAY, demand=tmp_path / shape, profile=tmp_path / "profile"
            ).case
            found[shape] = set(case.demand)
        return found

    for name, content in (COUNTS | OTHERS).items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    clean = read()
    for name in COUNTS | OTHERS:
        save(tmp_path / name, FORMS.get(form, lambda rows: workbook_bytes({"Sheet1": rows})))

    assert read() == clean
