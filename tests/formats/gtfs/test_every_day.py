"""The track belongs to the network, and is the same on every day."""

import datetime
from dataclasses import replace

from tests.formats.gtfs.small_feeds import TUESDAY, WITH_SATURDAYS, sections, trip
from tests.formats.refusals import refusal
from tests.formats.timetables import timetable
from turnout.formats.cases import case_from_bytes, case_to_bytes
from turnout.formats.disruptions import parse_disruption
from turnout.formats.gtfs import import_gtfs
from turnout.model.budget import Budget
from turnout.model.situation import Situation
from turnout.solve import solve

SATURDAY = datetime.date(2026, 3, 14)
EXPRESS = trip("express", "A 07:00, C 07:20")
EXCURSION = trip("excursion", "A 09:00, B 09:10, C 09:20, D 09:30", service="sat")


def test_every_day_has_the_same_network_and_trains_pass_stations_with_no_call(feed):
    folder = feed.write(EXPRESS, EXCURSION, calendar=WITH_SATURDAYS)
    tuesday, saturday = import_gtfs(folder, TUESDAY), import_gtfs(folder, SATURDAY)

    *used, idle = tuesday.case.network.sections

    assert tuesday.case.network.stations == saturday.case.network.stations
    assert [*used, replace(idle, unit_types=(), guessed=idle.guessed - {"unit_types"})] == [
        *saturday.case.network.sections
    ]
    assert idle.unit_types == ("type 1",)
    assert timetable(tuesday.case.train["express"]) == "A 07:00, (B) 07:10, C 07:20"
    assert "Kept 1 station that no train reaches on this day: Damson." in tuesday.notes


def test_a_day_with_idle_track_is_saved_and_solved(feed):
    case = feed.case(EXPRESS, EXCURSION, calendar=WITH_SATURDAYS)

    def lost(*between):
        closure = {"between": between, "start": "07:00", "end": "07:30"}
        situation = Situation(case, parse_disruption({"closures": [closure]}, case))
        return solve(situation, Budget(evaluations=20)).hold.scores.passenger_minutes

    assert case_from_bytes(case_to_bytes(case), "case.zip") == case
    assert {(row.origin, row.destination) for row in case.demand} == {("A", "C")}
    assert lost("B", "C") > lost("C", "D") == 0


def test_a_fault_in_a_trip_stops_only_the_imports_of_its_own_days(feed):
    faulty = trip("faulty", "C 09:00, E soon", service="sat")
    folder = feed.write(EXPRESS, faulty, calendar=WITH_SATURDAYS)

    assert sections(import_gtfs(folder, TUESDAY).case) == {"A-C"}
    assert "stop_times.txt, row 5" in refusal(import_gtfs, folder, SATURDAY)
