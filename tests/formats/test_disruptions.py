import json

import pytest

from tests.builders import EXAMPLES, at, case, closure, delay, fleet_cut, network, train
from tests.formats.refusals import refusal
from turnout.formats.cases import read_case
from turnout.formats.disruptions import disruption_to_json, parse_disruption, read_disruption
from turnout.troubles.disruption import Disruption

RAILWAY = case(
    network(
        "A-B-C-D",
        "70012-Y",
        A={"name": "Genève-Aéroport", "aliases": ("8501026",)},
        B={"name": "San Bruno"},
        C={"name": "San Mateo"},
        D={"name": "Morges"},
    ),
    train("up", "A 05:00, B 05:10, C 05:20, D 05:30", line="S1"),
    train("loop", "B 24:00, C 24:10, B 24:20, A 24:40", line="S2"),
)


def parse(**data):
    return parse_disruption(data, RAILWAY, "d.json")


def closed(**fields):
    return {"closures": [{"between": ["A", "B"], "start": "07:00", "end": "08:00"} | fields]}


def delayed(**fields):
    return {"delays": [{"train": "up", "station": "B", "minutes": 7} | fields]}


def cut(**fields):
    return {"fleet": {"line": "S1", "start": "05:00", "end": "09:00", "keep": 1} | fields}


def test_a_closure_covers_the_shortest_stretch_between_its_stations():
    read = parse(now="06:55", until="11:00", **closed(between=["D", "B"], tracks=1, traps=True))
    stretch = closure("D-C-B", "07:00", "08:00", tracks=1, traps=True)

    assert read == Disruption((stretch,), now=at("06:55"), until=at("11:00"))


@pytest.mark.parametrize("name", ["a", "8501026", 8501026, "geneve aeroport", " Gen "])
def test_a_station_goes_by_code_alias_name_or_the_start_of_its_name(name):
    assert parse(**closed(between=None, at=name)).closures[0].stations == ("A",)


@pytest.mark.parametrize(
    ("now", "start", "period"),
    [
        ("07:05", "", ("07:05", "08:05")),
        (None, "07:00", ("07:00", "08:00")),
        ("09:00", "07:00", ("07:00", "10:00")),
    ],
)
def test_a_closure_with_no_end_is_assumed_to_last_an_hour(now, start, period):
    read = parse(now=now, **closed(start=start, end=""))

    assert read.closures == (closure("A-B", *period, end_assumed=True),)


def test_delays_and_fleet_cuts_are_tied_to_the_timetable():
    assert parse(**delayed(minutes=7.5)).delays == (delay("up", 1, 7.5),)
    assert parse(**delayed(train="loop", call=2)).delays == (delay("loop", 2, 7),)
    assert parse(**cut(line="s1")).fleet == fleet_cut("S1", "05:00", "09:00", 1)


def test_a_disruption_after_midnight_finds_the_last_trains_of_the_service_day():
    night = closed(start="00:15", end="01:30") | delayed(train="loop", station="C")
    read = parse(now="00:05", until="06:00", **night, **cut(line="S2", start="00:00", end="01:00"))

    assert (read.now, read.until) == (at("24:05"), at("30:00"))
    assert read.closures == (closure("A-B", "24:15", "25:30"),)
    assert read.fleet == fleet_cut("S2", "24:00", "25:00", 1)


@pytest.mark.parametrize("trouble", [closed(start="00:30", end="06:00"), delayed()])
def test_a_disruption_that_meets_the_first_trains_stays_in_the_morning(trouble):
    assert parse(now="00:30", **trouble).now == at("00:30")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (closed(between=["A", "Morjes"]), "between[1]: There is no station 'Morjes'. Did you mean"),
        (closed(between=["San", "D"]), "between[0]: 'San' could be San Bruno (B) or San Mateo (C)"),
        (closed(between=["A", " "]), "between[1]: Name a station"),
        (closed(between=["A"]), "between: Name two stations, not 1"),
        (closed(between="A-B"), "between: This must be a list"),
        (closed(between=["D", "Morges"]), "between: Both ends are Morges"),
        (closed(between=["D", "Y"]), "between: No track joins Morges to Station Y"),
        (closed(start=None), "start: Say when the closure starts"),
        (closed(start=705), "start: '705' is not a time"),
        (closed(end="06:00"), "end: The end, 06:00, is before the start, 07:00"),
        (closed(end="07:00"), "end: The end, 07:00, is the same as the start"),
        (closed(tracks=3), "tracks: 3 tracks cannot close: the stretch has only 2"),
        (closed(tracks=True), "tracks: This must be a number"),
        (closed(between=None, at="A", tracks=1), "tracks: A station closes as a whole"),
        (closed(trap=True), "trap: Unknown name. Did you mean 'traps'"),
    ],
)
def test_a_faulty_closure_is_refused_with_its_field_and_cause(data, message):
    assert refusal(parse, **data).startswith(f"d.json, closures[0].{message}")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (closed(at="A"), 'closures[0]: Give either "between" with two stations or "at" with one'),
        (closed() | {"until": "06:00"}, "until: The end, 06:00, is before the start, 07:00"),
        ({"closure": []}, "closure: Unknown name. Did you mean 'closures'?"),
        (delayed(train="upp"), "delays[0].train: There is no train 'upp'. Did you mean 'up'?"),
        (delayed(station="D"), "delays[0].station: up ends at Morges"),
        (delayed(station="Y"), "delays[0].station: up does not pass Station Y"),
        (delayed(train="loop"), 'delays[0].call: For loop at San Bruno, "call" must be 0 (24:00)'),
        (delayed(minutes=-1), "delays[0].minutes: This must be greater than or equal to 0"),
        (delayed(minutes=None), "delays[0].minutes: This is missing"),
        (cut(line="Red"), "fleet.line: There is no line 'Red'. The lines are S1 and S2"),
        (cut(end="04:30"), "fleet.end: The end, 04:30, is before the start"),
    ],
)
def test_any_other_fault_is_refused_with_its_field_and_cause(data, message):
    assert refusal(parse, **data).startswith(f"d.json, {message}")


def test_an_end_on_the_next_morning_is_told_how_to_write_it():
    assert refusal(parse, **closed(start="23:30", end="00:30")).endswith("write 24:30.")


def test_all_faults_are_reported_at_once():
    faults = refusal(parse, **closed(between=["Q", "R"], end="06:00"), **delayed(train="x"))

    assert len(faults.splitlines()) == 4


@pytest.mark.parametrize(
    "data",
    [
        {"now": "07:05:30", "until": "11:00"} | closed(between=["A", "D"], tracks=1, traps=True),
        {"closures": [{"at": "B", "start": "07:00"}]},
        delayed(train="loop", call=2, minutes=1.5),
        cut(),
    ],
)
def test_a_disruption_is_written_as_it_was_read(data):
    assert disruption_to_json(parse(**data), RAILWAY) == data


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_may_have_any_usual_encoding(tmp_path, encoding):
    text = json.dumps(closed(between=["Genève-Aéroport", "B"]), ensure_ascii=False)
    (tmp_path / "d.json").write_text(text, encoding=encoding)

    assert read_disruption(tmp_path / "d.json", RAILWAY) == parse(**closed())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ": The file is empty"),
        ('{\n"now": 07:05}', ", row 2: This is not valid JSON"),
        ('{"now": "07:05", "now": "08:00"}', ": This JSON cannot be read: 'now' is given twice"),
        ("[]", ": This must be an object"),
    ],
)
def test_a_broken_file_is_refused(tmp_path, text, message):
    (tmp_path / "d.json").write_text(text)

    assert f"d.json{message}" in refusal(read_disruption, tmp_path / "d.json", RAILWAY)


def test_a_path_that_is_no_file_is_refused(tmp_path):
    assert "There is no such file" in refusal(read_disruption, tmp_path / "d.json", RAILWAY)
    assert "This is a folder" in refusal(read_disruption, tmp_path, RAILWAY)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*/disruptions/*")), ids=lambda p: p.stem)
def test_every_example_disruption_survives_being_written(path):
    railway = read_case(path.parents[1])
    read = read_disruption(path, railway)

    assert parse_disruption(disruption_to_json(read, railway), railway) == read
