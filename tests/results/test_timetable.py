"""The public timetable of a cut that meets other trouble."""

import csv

from tests.builders import at, case, fleet_cut, network, plan, service, train
from turnout.model.situation import Situation
from turnout.results import timetable
from turnout.troubles.disruption import Disruption

RAILWAY = case(network("A-B-C-D", "A-X-D"), train("up", "A 07:00, (B) 07:10, C 07:20, D 07:30"))
CUT = Situation(RAILWAY, Disruption.of(fleet_cut("L", "06:00", "08:00", keep=1)))


def statuses(*services):
    rows = csv.DictReader(timetable.as_csv(CUT, plan(*services)).decode().splitlines())
    return {row["station"]: row["status"] for row in rows}


def test_a_train_that_runs_on_both_sides_of_a_closure_has_the_stops_of_both_parts():
    parts = service("up", "A 07:00, B 07:10"), service("up", "C 07:20, D 07:30")
    assert statuses(*parts) == {"B": "added"} | dict.fromkeys("ACD", "as published")


def test_a_diverted_train_has_the_stops_of_its_detour():
    diverted = service("up", "A 07:00, X 07:15, D 07:35")
    assert statuses(diverted) == {
        "A": "as published",
        "X": "added",
        "C": "cancelled",
        "D": "retimed",
    }
    (sheet,) = timetable.sheets(CUT, plan(diverted))
    assert sheet.running[0].times("X") == [(at("07:15"), True)]
    assert "X" in sheet.stations[1:-1]


def test_a_station_that_is_passed_as_published_has_no_row():
    assert statuses() == dict.fromkeys("ACD", "as published")
