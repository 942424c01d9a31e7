"""Rotations from a table, from blocks and TODS, guessed and made up."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tests.builders import EXAMPLES, at, example
from tests.formats.gtfs.small_feeds import Publisher, trip
from tests.formats.refusals import refusal
from tests.units.rotations import rotated
from turnout.arrays.railway import Index
from turnout.formats import case_cache
from turnout.formats.cases import read_case, write_case
from turnout.formats.edits import Edits
from turnout.formats.edits.applying import apply_edits
from turnout.formats.edits.rotations import table_of
from turnout.formats.files import read_file
from turnout.formats.rotations.made_up import made_up_rotations
from turnout.formats.rotations.table import read_rotation_file
from turnout.model.rolling_stock import coupled, rolling_stock

TINY = example("tiny").case
OWN = rotated(
    TINY,
    *("=1,A0700,,,,,,80", "=1,D0815", "=1,,A,B,09:00,09:10,12:00"),
    *("007,A0700,,,,,,80", "007,D0745"),
)
TRIPS = (
    trip("up", "A 07:00:00, B 07:10:00, C 07:21:00", block="b1"),
    trip("again", "A 09:00:00, B 09:10:00", block="b1"),
    trip("evening", "B 18:00:00, C 18:10:00", block="b2"),
)
TODS = {
    "stops_supplement": [
        "stop_id,stop_name,stop_lat,stop_lon,TODS_location_type",
        "yard,Yard,0.001,0.001,yard",
    ],
    "trips_supplement": [
        "route_id,service_id,trip_id,block_id,TODS_trip_type",
        *("S1,daily,out,b1,pull-out", "S1,daily,back,b1,deadhead"),
    ],
    "stop_times_supplement": [
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
        *("out,06:45:00,06:45:00,yard,1", "out,06:50:00,06:50:00,A,2"),
        *("back,07:40:00,07:40:00,C,1", "back,08:00:00,08:00:00,A,2"),
    ],
    "vehicles": ["vehicle_id,vehicle_label", "v1,523 012"],
    "vehicle_assignments": [
        "date,service_id,block_id,vehicle_id",
        *("20260310,daily,b1,v1", "20260310,daily,b2,v1", "20260311,daily,b1,v1"),
    ],
}


def outline(case):
    return {
        own.unit: " ".join(f"{t.origin}>{t.destination}" if t.is_empty else t.id for t in own.trips)
        for own in case.rotations
    }


def test_a_table_says_what_is_next_what_is_coupled_and_how_many_it_holds():
    assert outline(OWN) == {"=1": "A0700 D0815 A>B", "007": "A0700 D0745"}
    assert (coupled(OWN), OWN.rotations[0].due) == ({"A0700": 2}, ("B", at("12:00")))
    assert [OWN.train[name].capacity for name in ("A0700", "D0745", "A0730")] == [160, 80, 100]
    assert [OWN.train[name].next for name in ("A0700", "A0730")] == ["D0745", None]
    every = [t.id for own in rolling_stock(OWN).rotation.values() for t in own.trips]
    assert sorted(every) == sorted([*TINY.train, "A0700", "=1 empty 1"])


@pytest.mark.parametrize("name", ["folder", "case.zip", "case.xlsx"])
def test_a_case_keeps_its_rotations(tmp_path, name):
    write_case(OWN, tmp_path / name)
    assert read_case(tmp_path / name) == OWN == case_cache._case(*case_cache._plain(OWN))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            ["1: A0700 A0830"],
            "row 3, from: Unit 1 has a gap in place: train A0700 ends at Station D",
        ),
        (["1: A0700 D0715"], "row 3, train: Unit 1 has an overlap: train D0715 leaves at 07:15"),
        (["1: A0700 A0700"], "row 3, train: Unit 1 has an overlap"),
        (["1: A070"], "row 2, train: There is no train 'A070'. Did you mean"),
        (["1,A0700,B"], "row 2, from: A unit works the whole of a train"),
        (["1,,A,B"], "row 2, train: Name the train, or give from, to, start and end"),
        (["1,,A,B,07:00,07:10"], "row 2, train: Unit 1 works no train."),
        (["1,A0700,,,,,07:20"], "row 2, due: Unit 1 cannot be there by then: it runs until 07:32."),
        (["1,A0700,,,,,,80", "1,D0745,,,,,,90"], "row 3, capacity: Another row of unit 1"),
    ],
)
def test_a_bad_rotation_is_refused_with_its_row(rows, message):
    assert f"rotations.csv, {message}" in refusal(rotated, TINY, *rows)


@pytest.mark.parametrize("name", ["vaud", "dense"])
def test_guessed_and_made_up_ones_work_every_train_with_the_fewest_units(name):
    case = example(name).case
    made_up = made_up_rotations(case)

    assert sorted(trip.id for own in made_up for trip in own.trips) == sorted(case.train)
    assert len(made_up) == Index(case).railway.stock.sum()
    assert read_rotation_file(read_file(EXAMPLES / name / "made-up-rotations.csv"), case) == made_up
    sources = {own.source for own in rolling_stock(case).rotation.values()}
    assert sources == {"guessed" if name == "vaud" else "given"}


def test_blocks_are_rotations_only_if_they_are_a_days_work(tmp_path):
    calls = "A 07:00, B 07:10", "B 07:20, A 07:30", "A 07:40, B 07:50"
    whole = [trip(f"t{n}", own, block="7") for n, own in enumerate(calls)]
    broken = [trip(f"u{n}", f"A 1{n}:00, B 1{n}:10", block="8") for n in range(3)]
    imported = Publisher(tmp_path).imported(*whole, *broken)

    assert outline(imported.case) == {"7": "t0 t1 t2"}
    assert "Set aside a rotation. trips.txt, row 6: Unit 8 has a gap in place" in str(
        imported.notes
    )
    short = Publisher(tmp_path).case(*whole[:2])
    assert (short.rotations, short.train["t0"].next) == ((), "t1")


def test_tods_names_the_vehicle_and_adds_its_empty_runs(tmp_path):
    imported = Publisher(tmp_path).imported(*TRIPS, **TODS)
    validator = Path(sys.executable).with_name("tods-validate")
    done = subprocess.run([validator, "validate", tmp_path], capture_output=True, check=False)

    assert outline(imported.case) == {"523 012": "up C>A again evening"}
    assert "Read 1 rotation from block_id, 1 of them with their vehicle." in imported.notes
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("20260310,daily,b3,v9", "vehicle_assignments.txt, row 5, vehicle_id: 'v9' is not in"),
        ("20260310,daily,b9,v1", "vehicle_assignments.txt, row 5, block_id: No trip has the block"),
        ("20260310,daily,b3,v1", "trips.txt, row 5, block_id: Unit 523 012 has an overlap"),
    ],
)
def test_a_bad_assignment_is_refused_with_its_row(tmp_path, row, message):
    files = TODS | {"vehicle_assignments": [*TODS["vehicle_assignments"], row]}
    meanwhile = trip("meanwhile", "B 18:05:00, C 18:15:00", block="b3")
    assert message in Publisher(tmp_path).refusal(*TRIPS, meanwhile, **files)


def test_a_table_among_the_edits_wins_and_an_edit_undoes_a_rotation_of_the_case():
    relinked = Edits.model_validate({"trains": [{"train": "A0700", "next": "D0845"}]})
    table = Edits.model_validate(Edits.of(table_of(OWN, OWN.rotations)).document())
    both = apply_edits(TINY, Edits.of(*table.entries(), *relinked.entries()))

    assert apply_edits(TINY, table).case == apply_edits(OWN, Edits()).case == OWN
    assert [*both.unapplied.values()] == ["The table of rotations says what its unit works next."]
    assert apply_edits(OWN, relinked).case.rotations == ()
    assert apply_edits(replace(TINY, trains=TINY.trains[3:4]), table).case.rotations == ()
