import datetime
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from tests.builders import EXAMPLES, at, case, network, passengers, train
from tests.formats.refusals import edit, refusal
from turnout.formats.cases import case_from_bytes, case_to_bytes, read_case, write_case

PLAIN = {
    "settings.toml": 'name = "Plain"\ntimezone = "Europe/Zurich"\n[operations]\nturn_minutes = 4\n',
    "stations.csv": "station,name,lat,lon,turn,platforms\nA,Alder\nB,Birch,47,8,0,2\nC,Cedar\n",
    "sections.csv": "from,to,km,run_minutes\nA,B,10,10\nB,C,12,9.5\n",
    "trains.csv": "train,line,capacity,next\nup,L,100,down\ndown,L,,\nlate,L,,\n",
    "calls.csv": (
        "train,station,arrival,departure\n"
        "up,A,,07:00\nup,B,07:10,07:11\nup,C,07:21,\n"
        "down,C,,07:30\ndown,B,07:40,\n"
        "late,B,,23:55\nlate,C,24:05,\n"
    ),
    "demand.csv": "origin,destination,start,end,passengers\nA,C,06:30,07:00,40\n",
}


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "plain"
    folder.mkdir()
    for name, text in PLAIN.items():
        (folder / name).write_text(text)
    return folder


def elaborate():
    """A case in which every optional column has a value."""
    marks = frozenset({"turn", "platforms"})
    station = {"name": 'Zürich, "HB"', "lat": 47.378, "lon": -8.54, "turn": False, "platforms": 3}
    station |= {"spare_units": 2, "min_transfer_seconds": 100, "aliases": ("a|b", "c")}
    up = train("001", "NA 23:50:15, (007) 24:00, C 24:10", capacity=1100, unit_type="EMU")
    first = replace(up.calls[0], drop_off=False, stop_id="NA:1", stop_sequence=0, guessed=marks)
    return case(
        network(
            "NA-007-C",
            sections={"NA-007": {"km": 1.125, "run_seconds": 61, "tracks": 1, "guessed": marks}},
            walks={"NA-C": 305},
            NA=station | {"guessed": marks},
        ),
        replace(up, calls=(first, *up.calls[1:]), next="2", trip_id="t", route_id="r", day=-1),
        train("2", "C 24:20, 007 24:30", fixed=True, joined="001", guessed=marks),
        demand=[passengers(1250, "NA-C", "23:00", "24:00")],
        date=datetime.date(2026, 3, 10),
        guessed=("demand",),
        passengers={"count_gains": True},
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_what_a_case_leaves_out_takes_its_default(folder):
    read = read_case(folder)
    alder, late = read.network.station["A"], read.train["late"]

    assert (alder.turn, alder.platforms, alder.spare_units) == (True, None, 0)
    assert [(s.run_seconds, s.tracks) for s in read.network.sections] == [(600, 2), (570, 2)]
    assert (late.capacity, late.next, late.fixed, late.arrival) == (None, None, False, at("24:05"))
    assert (read.settings.operations.turn, read.settings.operations.headway) == (240, 120)


@pytest.mark.parametrize("name", ["new/folder", "case.zip", "CASE.ZIP"])
def test_a_case_is_read_back_as_it_was_written(tmp_path, name):
    write_case(elaborate(), tmp_path / name)

    assert read_case(tmp_path / name) == elaborate()
    assert (tmp_path / name).is_dir() == (name == "new/folder")


@pytest.mark.parametrize("name", ["tiny", "vaud", "dense", "madrid"])
def test_an_example_always_packs_to_the_same_bytes(name):
    data = case_to_bytes(read_case(EXAMPLES / name))

    assert case_to_bytes(case_from_bytes(data, name)) == data


def test_a_zip_may_hold_the_case_in_a_folder(folder, tmp_path):
    archive = shutil.make_archive(tmp_path / "zipped", "zip", tmp_path, folder.name)

    assert read_case(archive) == read_case(folder)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("stations.csv", "C,Cedar", "C,Cedar\nA,Ash", "row 5, station: 'A' is already in row 2"),
        ("stations.csv", "47,8", "47,", "row 3, lon: This cell is empty"),
        ("stations.csv", "47,8", "470,8", "row 3, lat: This must be at most 90, not 470"),
        ("stations.csv", "8,0,2", "8,maybe,2", "row 3, turn: 'maybe' is neither 1 nor 0"),
        ("stations.csv", "8,0,2", "8,0,0", "row 3, platforms: This must be at least 1, not 0"),
        ("sections.csv", "A,B", "A,b", "row 2, to: 'b' is not in stations.csv. Did you mean 'B'?"),
        ("sections.csv", "A,B", "A,A", "row 2, to: Both ends are 'A'"),
        ("sections.csv", "B,C", "B,A", "row 3: Row 2 has the same ends"),
        ("sections.csv", "12,9.5", ",9.5", "row 3, km: This cell is empty"),
        ("trains.csv", "up,L", "up,", "row 2, line: This cell is empty"),
        ("trains.csv", "100", "99.5", "row 2, capacity: 99.5 is not a whole number"),
        ("trains.csv", "late,L", "idle,L", "row 4, train: 'idle' needs at least two rows"),
        ("trains.csv", "100,down", "100,up", "row 2, next: This must be another train"),
        ("trains.csv", "100,down", "100,x", "row 2, next: 'x' is not in trains.csv"),
        ("trains.csv", "100,down", "100,late", "row 2, next: late starts at B, not at C"),
        ("trains.csv", "late,L,,", "late,L,,down", "row 4, next: down leaves before this train"),
        ("calls.csv", "up,A", "upp,A", "row 2, train: 'upp' is not in trains.csv"),
        ("calls.csv", "07:10,07:11", ",", "row 3, departure: A call needs a time"),
        ("calls.csv", "07:11", "7.11", "row 3, departure: '7.11' is not a time"),
        ("calls.csv", "07:11", "07:09", "row 3, departure: The train leaves before it arrives"),
        ("calls.csv", "up,B,07:10,07:11\n", "", "row 3, station: No section joins A to C"),
        ("calls.csv", "24:05", "00:05", "row 8, arrival: The train arrives before it leaves B"),
        ("demand.csv", "A,C", "A,A", "row 2, destination: The journey starts and ends at 'A'"),
        ("demand.csv", "07:00", "06:00", "row 2, end: The period ends before it starts"),
        ("demand.csv", ",40", ",-4", "row 2, passengers: This must be at least 0"),
        ("settings.toml", 'name = "Plain"', "", "name: This is missing"),
        ("settings.toml", "Europe/Zurich", "Zurich", "timezone: 'Zurich' is not a time zone"),
        ("settings.toml", "= 4", "= -4", "operations.turn_minutes: This must be greater than"),
        ("settings.toml", "= 4", '= "x"', "operations.turn_minutes: This must be a number"),
        ("settings.toml", "_minutes", "_mins", "operations.turn_mins: Unknown name. Did you mean"),
    ],
)
def test_a_fault_is_refused_with_its_place_and_cause(folder, file, old, new, message):
    edit(folder / file, old, new)

    assert f"{file}, {message}" in refusal(read_case, folder)


def test_two_units_cannot_work_one_train(folder):
    edit(folder / "trains.csv", "late,L,,", "late,L,,down")
    edit(folder / "calls.csv", "23:55\nlate,C,24:05", "06:00\nlate,C,06:10")

    assert (
        refusal(read_case, folder) == "trains.csv, row 4, next: The unit of up already works down."
    )


def test_a_case_needs_a_train(folder):
    for file in ("trains.csv", "calls.csv"):
        (folder / file).write_text(PLAIN[file].splitlines()[0])

    assert refusal(read_case, folder) == "trains.csv: A case needs at least one train."


def test_faults_in_several_files_are_reported_together(folder):
    edit(folder / "settings.toml", "= 4", "=")
    (folder / "demand.csv").unlink()
    settings, demand = refusal(read_case, folder).splitlines()

    assert settings.startswith("settings.toml: This is not valid TOML") and "line 4" in settings
    assert demand == f"{folder}: demand.csv is missing."


def test_a_newer_format_is_refused_as_that_and_nothing_else(folder):
    edit(folder / "settings.toml", "name =", "format_version = 2\ntitle =")

    assert refusal(read_case, folder) == (
        "settings.toml, format_version: "
        "This is format 2, and this Turnout reads up to 1. Upgrade Turnout."
    )


def test_what_is_not_one_case_is_refused(folder, tmp_path):
    shutil.copytree(folder, tmp_path / "second")
    (tmp_path / "empty").mkdir()

    assert "There is no such folder or file" in refusal(read_case, tmp_path / "absent")
    assert "This is not a case: it has no stations.csv" in refusal(read_case, tmp_path / "empty")
    assert "This holds several: plain and second" in refusal(read_case, tmp_path)
    assert "This is not a zip" in refusal(read_case, folder / "calls.csv")


def test_a_damaged_zip_is_refused():
    data = case_to_bytes(elaborate())
    spoiled = data[:50] + bytes(20) + data[70:]

    assert refusal(case_from_bytes, data[:-40], "x.zip").startswith("x.zip: This is not a zip, or")
    assert "x.zip: stations.csv cannot be unpacked" in refusal(case_from_bytes, spoiled, "x.zip")


def test_writing_replaces_an_earlier_case_and_keeps_what_lies_beside_it(folder):
    (folder / "notes.txt").write_text("mine")
    write_case(elaborate(), folder)

    assert read_case(folder) == elaborate()
    assert (folder / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", [".", "demand.csv", "feed.zip"])
def test_writing_never_replaces_what_is_not_a_case(tmp_path, name):
    (tmp_path / "demand.csv").write_text("counts")
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        archive.writestr("stops.txt", "stops")
    before = contents(tmp_path)

    assert refusal(write_case, elaborate(), tmp_path / name).endswith("Choose another name.")
    assert contents(tmp_path) == before


def test_a_disk_that_fills_leaves_the_earlier_case_whole(folder, monkeypatch):
    before, write = contents(folder), Path.write_bytes

    def fill_up(path, data):
        if data.startswith(b"origin"):
            raise OSError(28, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", fill_up)

    assert "No space left on device" in refusal(write_case, elaborate(), folder)
    assert contents(folder) == before


def test_a_unit_type_is_one_whatever_its_letter_case(folder):
    (folder / "trains.csv").write_text("train,line,unit_type\nup,L,emu\ndown,L,EMU\nlate,L,EMU\n")

    assert {each.unit_type for each in read_case(folder).trains} == {"EMU"}
