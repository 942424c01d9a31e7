"""Duties from a table, from TODS, and made up."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from tests.builders import EXAMPLES, case, example, network, train
from tests.crews.duties import with_duties
from tests.formats.gtfs.small_feeds import CALENDAR, Publisher, trip
from tests.formats.refusals import refusal
from tests.units.rotations import rotated
from turnout.errors import InputError
from turnout.formats.cases import read_case, write_case
from turnout.formats.duties.table import read_duty_file
from turnout.formats.edits import Edits
from turnout.formats.edits.applying import apply_edits
from turnout.formats.edits.document import SettingEdit
from turnout.formats.edits.duties import table_of
from turnout.formats.files import File, read_file
from turnout.formats.rotations.table import read_rotation_file

TINY = example("tiny").case
TRIPS = (
    trip("up", "A 07:00:00, B 07:10:00-07:11:00, C 07:21:00"),
    trip("down", "C 07:40:00, B 07:50:00-07:51:00, A 08:01:00"),
)
RUNS = """service_id,run_id,event_sequence,job_type,event_type,trip_id,start_location,start_time,end_location,end_time,start_mid_trip,end_mid_trip
crew,1,10,Operator,Sign-in,,yard,06:30:00,yard,06:40:00,,
crew,1,20,Operator,Pull-out,out,yard,06:45:00,A,06:50:00,,
crew,1,30,Operator,Operator,up,A,06:58:00,C,07:21:00,,
crew,1,40,Operator,Meal,,C,07:21:00,C,07:38:00,,
crew,1,50,Operator,Operator,down,C,07:40:00,B,07:50:00,,1
crew,2,10,Operator,Operator,down,B,07:51:00,A,08:01:00,1,
crew,3,10,Conductor,Conductor,up,A,07:00:00,C,07:21:00,,
crew,3,20,Conductor,Ride as passenger,down,C,07:40:00,A,08:01:00,,
crew,4,10,Operator,Extraboard,,yard,06:00:00,yard,12:00:00,,
sunday,1,10,Operator,Operator,up,A,07:00:00,C,07:21:00,,"""  # noqa: E501
TODS = {
    "calendar_supplement": [
        CALENDAR,
        "crew,1,1,1,1,1,1,0,20260101,20261231",
        "sunday,0,0,0,0,0,0,1,20260101,20261231",
    ],
    "stops_supplement": [
        "stop_id,stop_name,stop_lat,stop_lon,TODS_location_type",
        "yard,Yard,0.001,0.001,yard",
    ],
    "trips_supplement": ["route_id,service_id,trip_id,TODS_trip_type", "S1,daily,out,pull-out"],
    "stop_times_supplement": [
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
        "out,06:45:00,06:45:00,yard,1",
        "out,06:50:00,06:50:00,A,2",
    ],
}


def tods(old="", new=""):
    assert old in RUNS
    return {**TODS, "run_events": RUNS.replace(old, new, 1).split("\n")}


def outline(duty):
    return [(w.role, w.train, w.origin + w.destination) for w in duty.work]


def test_run_events_become_duties(tmp_path):
    imported = Publisher(tmp_path).imported(*TRIPS, **tods())
    first, second, guard, spare = imported.case.duties

    assert outline(first) == [
        ("sign_on", None, "AA"),
        ("other", None, "AA"),
        ("drive", "up", "AC"),
        ("break", None, "CC"),
        ("drive", "down", "CB"),
    ]
    assert (first.id, first.start, outline(second)) == ("1", 23400, [("drive", "down", "BA")])
    assert (guard.job, [work.role for work in guard.work]) == ("conductor", ["drive", "ride"])
    assert (spare.is_standby, spare.depot, spare.job) == (True, "A", "driver")
    assert "Read 4 duties from run_events.txt, 1 on standby." in imported.notes


def test_the_feed_of_these_tests_is_valid_tods(tmp_path):
    folder = Publisher(tmp_path).write(*TRIPS, **tods())
    validator = Path(sys.executable).with_name("tods-validate")
    done = subprocess.run(
        [validator, "validate", folder], capture_output=True, text=True, check=False
    )

    assert done.returncode == 0, done.stdout + done.stderr


def test_a_supplement_can_take_a_day_away(tmp_path):
    gone = {"calendar_dates_supplement": ["service_id,date,exception_type", "crew,20260310,2"]}
    assert Publisher(tmp_path).case(*TRIPS, **tods(), **gone).duties == ()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Operator,down,B", "Operator,dwon,B", "row 7, trip_id: 'dwon' is not in trips.txt"),
        (
            "down,C,07:40:00,A",
            "down,B,07:51:00,A",
            "row 9, start_location: Duty 3 has a gap in place",
        ),
        ("down,C,07:40:00,A", "up,B,07:11:00,C", "row 9, start_time: Run 3 overlaps itself"),
        ("Meal,,C", "Meal,,Z", "row 5, start_location: 'Z' is not in stops.txt"),
        ("crew,3,20", "crew,3,10", "row 9, event_sequence: Its run has this number in row 8"),
        ("crew,4", "crow,4", "row 10, service_id: 'crow' is in no calendar"),
        ("crew,4", f"crew,{4:0101}", "row 10, run_id: A duty's name has at most 100"),
    ],
)
def test_a_bad_run_is_refused_with_its_row(tmp_path, old, new, message):
    assert f"run_events.txt, {message}" in Publisher(tmp_path).refusal(*TRIPS, **tods(old, new))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("D1,drive,A0800", "from: Duty D1 has a gap in place: train A0700 ends at Station D"),
        ("D1,drive,A0730", "start: Duty D1 overlaps itself"),
        ("D1,drive,D0754", "train: There is no train 'D0754'. Did you mean 'D0745'"),
        ("D1,drive,D0745,B,C", "to: D0745 does not reach Station C after Station B"),
        ("D1,sleep,,D,,08:00,09:00", "role: 'sleep' is no role"),
        ("D1,break,,D", "start: Work off a train needs this"),
    ],
)
def test_a_bad_row_is_refused_once(row, message):
    said = refusal(with_duties, TINY, "D1,,A0700", row)
    assert f"duties.csv, row 3, {message}" in said and "\n" not in said


@pytest.mark.parametrize("name", ["case", "case.zip", "case.xlsx"])
def test_duties_read_back_from_each_form(tmp_path, name):
    case = with_duties(TINY)
    write_case(case, tmp_path / name)

    assert read_case(tmp_path / name) == case != TINY


@pytest.mark.parametrize("name", ["vaud", "dense"])
def test_the_examples_duties_work_every_run_once(name):
    case = example(name).case
    duties = read_duty_file(read_file(EXAMPLES / name / "made-up-duties.csv"), case)
    legs = (leg for duty in duties for leg in duty.legs if leg.role == "drive")
    runs = sorted((leg.train, n) for leg in legs for n in range(leg.first, leg.last))

    assert runs == sorted((t.id, n) for t in case.trains for n in range(len(t.calls) - 1))
    assert all(duty.is_made_up and duty.home == duty.depot for duty in duties)


def test_a_misspelt_relief_station_is_set_aside():
    edit = SettingEdit(setting="crews.relief_stations", value="B|Staton C")
    edited = apply_edits(TINY, Edits.of(edit))

    assert edited.case.settings.crews.relief_stations == "B"
    assert "Did you mean 'Station C'" in edited.unapplied[edit.key]


def test_a_table_is_taken_on_the_days_that_it_fits():
    own = with_duties(TINY, "D1,,A0700", "D1,,D0745")
    edits = Edits.model_validate_json(Edits.of(table_of(TINY, own.duties)).model_dump_json())
    fewer = tuple(replace(t, next=None) for t in TINY.trains if t.id != "D0745")

    assert apply_edits(TINY, edits).case.duties == own.duties
    assert apply_edits(own, Edits()).case.duties == own.duties
    other_day = apply_edits(replace(TINY, trains=fewer), edits)
    assert other_day.case.duties == ()
    assert "There is no train 'D0745'" in str(other_day.unapplied)


def test_a_planners_own_headers_are_not_taken_for_blank_cells():
    table = b"Duty No;Activity;Train No;Origin;Destination\n7;Ride;A0700;B;C\n"
    [duty] = read_duty_file(File("own.csv", table), TINY)

    assert [(w.role, w.train, w.origin, w.destination) for w in duty.work] == [
        ("ride", "A0700", "B", "C")
    ]


def test_a_driver_by_another_name_is_a_driver():
    jobs = "Engineer", "Train driver", "Lokführer", "Assistant driver", "Guard"
    duties = with_duties(TINY, *(f"{job},drive,A0700,,,,,{job}" for job in jobs)).duties

    assert [duty.job for duty in duties] == ["driver"] * 3 + ["assistant driver", "guard"]


def test_one_workbook_can_hold_both_the_duties_and_the_rotations(tmp_path):
    book = openpyxl.Workbook()
    for name, header in ("D1", "duty,train"), ("U1", "unit,train,from,to,start,end"):
        sheet = book.create_sheet()
        sheet.append(header.split(","))
        sheet.append([name, "A0700"])
    book.save(tmp_path / "both.xlsx")
    file = read_file(tmp_path / "both.xlsx")

    assert read_duty_file(file, TINY)[0].id == "D1"
    assert read_rotation_file(file, TINY)[0].unit == "U1"


@pytest.mark.parametrize(
    ("read", "rows"),
    [
        (with_duties, ("D1,drive,last", "D1,sign_off,,B,,00:20,00:30")),
        (rotated, ("U1,last,,,,,00:20",)),
        (rotated, ("U1,last", "U1,,B,C,00:20,00:30")),
    ],
)
def test_a_time_after_midnight_that_does_not_count_on_is_pointed_out(read, rows):
    railway = case(network("A-B-C"), train("last", "A 23:50, B 24:10"))
    with pytest.raises(InputError, match="If 00:20 is after midnight, write 24:20"):
        read(railway, *rows)
