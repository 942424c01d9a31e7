"""Feeds with one trap each, from `tests/data/inputs`."""

from collections import Counter
from pathlib import Path

import pytest

from tests.formats.gtfs.small_feeds import LINE, LOCAL, TUESDAY, sections, stop, trip
from tests.formats.refusals import refusal
from tests.formats.timetables import timetable
from turnout.formats.disruptions import read_disruption
from turnout.formats.edits import Edits, read_edits
from turnout.formats.gtfs import import_gtfs
from turnout.model.budget import Budget
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.rules.checker import Checker
from turnout.solve import solve
from turnout.troubles.disruption import Disruption

FEEDS = Path(__file__).parents[2] / "data" / "inputs"
TRIPS = "route_id,service_id,trip_id,trip_short_name,trip_headsign"


def imported(name, **options):
    return import_gtfs(FEEDS / name, TUESDAY, **options)


def left_out(case):
    return solve(Situation(case, Disruption()), Budget(evaluations=1)).published.left_out


def test_a_branch_train_passes_the_stations_on_its_shape_and_a_closure_there_stops_it():
    case = imported("branch-passes-stations").case
    closure = read_disruption(FEEDS / "branch-passes-stations" / "closure.json", case)
    violations = Checker(Situation(case, closure)).check(Plan()).violations
    way = [("A", True), ("B", True), ("C", False), ("D", False), ("F", True), ("G", True)]

    assert [(call.station, call.stops) for call in case.train["branch1"].calls] == way
    assert [(call.station, call.stops) for call in case.train["branch2"].calls] == way[::-1]
    assert sections(case) == {"A-B", "B-C", "C-D", "D-E", "D-F", "F-G"}
    assert {train for each in violations for train in each.services} == {"branch1", "branch2"}


def test_buses_under_a_rail_route_are_left_out():
    found = imported("bus-trip-on-rail-route")

    assert sorted(found.case.train) == ["t1", "t2", "t3", "t4"]
    assert sections(found.case) == {"A-B", "B-C", "C-D", "D-E"}
    assert "Left out 2 trips taken to be buses under a rail route: t5 and t6." in found.notes


@pytest.mark.parametrize(
    ("headsign", "is_bus"),
    [("Bus to Cedar", True), ("SEV Cedar", True), ("Bus Station", False), ("Busby", False)],
)
def test_a_headsign_tells_a_bus_from_a_place(feed, headsign, is_bus):
    trips = [trip(f"t{n}", f"A 0{n}:00, B 0{n}:10") for n in (6, 7, 8)]
    rows = [TRIPS, "S1,daily,t6,,", "S1,daily,t7,,", f"S1,daily,t8,,{headsign}"]

    assert ("t8" not in feed.case(*trips, trips=rows).train) == is_bus


def test_a_line_that_has_only_buses_keeps_its_track_and_no_train(feed):
    rows = [TRIPS, "S1,daily,local,,", "S2,daily,bus,,Damson (Bus)"]
    case = feed.case(LOCAL, trip("bus", "C 08:00, D 08:20", route="S2"), trips=rows)

    assert (list(case.train), case.network.section("C", "D").tracks) == (["local"], 1)


def test_a_train_that_is_published_twice_runs_once_and_can_be_turned():
    double = Edits(sections=[{"between": tuple(ends), "tracks": 2} for ends in ("AB", "BC", "DE")])
    found = imported("duplicate-trip", capacity=200, edits=double)
    closure = read_disruption(FEEDS / "duplicate-trip" / "closure.json", found.case)
    result = solve(Situation(found.case, closure), Budget(evaluations=100))
    orders = [action.text for action in result.plan(result.recommended[0].plan).actions]

    assert [train.joined for train in found.case.trains] == [None] * 6
    assert any("t3-again (as t3)" in note for note in found.report.dropped)
    assert any("turn the 07:30 R1 from Alder at Cedar" in order for order in orders)


def test_two_numbers_at_the_same_times_are_two_portions(feed):
    trips = (trip(id, "A 07:00, B 07:10") for id in ("front", "rear"))
    case = feed.case(*trips, trips=[TRIPS, "S1,daily,front,1,", "S1,daily,rear,2,"])

    assert [train.joined for train in case.trains] == ["rear", "front"]


def test_rail_routes_without_trips_are_refused_with_the_routes_that_have_some():
    assert refusal(imported, "rail-routes-without-trips") == (
        "trips.txt: The only rail route to import, R1, has no trips. Of the other routes, "
        "7 has 4 trips. Name a route with --routes to import it."
    )


def test_trip_ids_that_differ_between_the_tables_are_refused_with_one_of_each():
    assert refusal(imported, "trip-ids-differ") == (
        "stop_times.txt: No trip_id here is that of a trip to import in trips.txt. "
        "This file has 't1', for example, and trips.txt has 'v2_t1'."
    )


@pytest.mark.parametrize("name", ["stop-at-0-0", "stop-lat-lon-swapped"])
def test_a_stop_that_no_train_could_reach_is_put_back_on_the_line(name):
    found = imported(name)

    assert sections(found.case) == {"A-B", "B-C", "C-D", "D-E"}
    assert {section.km for section in found.case.network.sections} == {3.79}
    assert any("Cedar (stops.txt, row 4" in note for note in found.report.guessed)


def test_a_misplaced_terminus_is_put_beyond_its_neighbour(feed):
    case = feed.case(stops=[*LINE[:2], stop("C", 3000, 4000)])

    assert case.network.section("B", "C").km == pytest.approx(11)


def test_a_misplaced_stop_with_nothing_to_place_it_by_is_refused(feed):
    message = feed.refusal(trip("t", "A 07:00, B 07:10"), stops=[LINE[0], stop("B", 3000, 4000)])

    assert "stops.txt, row" in message
    assert "No train could reach the position" in message


def test_the_import_looks_back_as_many_days_as_a_train_runs():
    case = imported("train-from-two-days-before").case
    [sleeper] = (train for train in case.trains if train.trip_id == "sleeper")

    assert (len(case.trains), sleeper.day) == (5, -2)
    assert timetable(sleeper) == "B 07:30, C 07:42-07:43, D 07:55-07:56, E 08:08"


def test_a_train_of_yesterday_makes_no_terminus_where_it_is_first_seen():
    stations = imported("yesterday-trains-platforms").case.network.stations

    assert [station.platforms for station in stations] == [None, 2, 2, 2, None]


def test_trains_keep_their_numbers():
    case = imported("train-numbers").case

    assert [train.number for train in case.trains] == [str(n) for n in range(4701, 4707)]
    assert case.train["c81d-5e09"].number == "4703"


def test_a_name_that_many_trains_share_is_no_number(feed):
    trips = [trip(f"t{n}", f"A 1{n}:00, B 1{n}:10") for n in range(8)]
    case = feed.case(*trips, trips=[TRIPS, *(f"S1,daily,t{n},Express," for n in range(8))])

    assert {train.number for train in case.trains} == {None}


def test_two_trips_of_one_number_have_one_unit_and_carry_passengers_through():
    case = imported("train-in-two-trips", demand=FEEDS / "train-in-two-trips" / "counts.csv").case

    assert [train.next for train in case.trains] == ["east", None, None]
    assert "next" in case.train["west"].guessed
    assert left_out(case) == 0


def test_each_type_of_transfer_is_kept_or_reported():
    found = imported("transfer-types", demand=FEEDS / "transfer-types" / "counts.csv")
    case = found.case

    assert case.network.station["C"].min_transfer_seconds == 360
    assert left_out(case) == 10
    assert {train.id: train.next for train in case.trains if train.next} == {"t1": "t4", "s1": "s3"}
    assert any("transfers.txt" in note and "row 3" in note for note in found.report.dropped)


def test_counts_and_edits_find_names_in_capitals_and_without_their_own_letters():
    folder = FEEDS / "capitals-in-names"
    edits = read_edits(folder / "edits.json")
    case = imported(folder.name, demand=folder / "counts.csv", edits=edits).case
    boarding = Counter()
    for row in case.demand:
        boarding[row.origin] += row.passengers

    assert boarding == {"A": 10, "B": 20, "C": 30}
    assert [station.code for station in case.network.stations if not station.turn] == ["C"]
    assert {train.capacity for train in case.trains} == {300}
    assert case.network.station["E"].name == "QRX Airport"


def test_an_edit_names_a_train_by_its_number_and_no_line_by_a_look_alike():
    edits = Edits(
        trains=[{"train": "4703", "capacity": 90}], lines=[{"line": "R1+", "fixed": True}]
    )
    case = imported("train-numbers", edits=edits).case

    assert [train.id for train in case.trains if train.capacity == 90] == ["c81d-5e09"]
    assert not any(train.fixed for train in case.trains)
