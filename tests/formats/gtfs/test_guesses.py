"""What GTFS does not say about stations and units."""

import pytest

from tests.formats.gtfs.small_feeds import LOCAL, TUESDAY, WITH_SATURDAYS, stop, trip
from tests.formats.refusals import refusal
from turnout.formats.cases import case_from_bytes, case_to_bytes
from turnout.formats.gtfs import import_gtfs
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.rules.checker import Checker
from turnout.troubles.disruption import Disruption

SPLITTING = (
    trip("front", "A 07:00, B 07:15, C 07:30-07:33, D 07:45"),
    trip("rear", "A 07:00, B 07:15, C 07:30"),
)


def test_trains_can_turn_everywhere_and_only_termini_have_no_platform_limit(feed):
    stations = feed.case().network.stations

    assert [(s.turn, s.platforms) for s in stations] == [(True, None), (True, 2), (True, None)]
    assert all(station.guessed >= {"turn", "platforms"} for station in stations)


def test_a_station_has_as_many_platforms_as_the_timetable_fills(feed):
    trips = (trip(f"t{n}", f"A 07:0{n}, B 07:1{n}-07:2{n}, C 07:3{n}") for n in (0, 3, 6))

    assert feed.case(*trips).network.station["B"].platforms == 3


def test_the_running_margin_is_guessed(feed):
    settings = feed.case().settings

    assert settings.operations.running_margin_percent == 5
    assert "operations.running_margin_percent" in settings.guessed


@pytest.mark.parametrize(("minutes", "headway", "turn"), [(2, 1, 2), (3, 2, 5)])
def test_a_line_that_runs_every_two_minutes_is_taken_for_a_metro(feed, minutes, headway, turn):
    starts = range(0, 12 * minutes, minutes)
    trips = (trip(f"t{m}", f"A 07:{m:02}, B 07:{m + 5:02}, C 07:{m + 10}") for m in starts)
    found = feed.case(*trips).settings.operations

    assert (found.headway_minutes, found.turn_minutes) == (headway, turn)


def test_a_block_links_its_trains_whether_they_turn_or_run_on(feed):
    case = feed.case(
        trip("back", "C 07:40, B 07:50", block="1"),
        trip("on", "B 07:10, C 07:20", block="1"),
        trip("first", "A 07:00, B 07:10", block="1"),
        trip("pooled", "B 08:00, A 08:10"),
    )

    assert [train.next for train in case.trains] == ["on", "back", None, None]
    assert ["next" in train.guessed for train in case.trains] == [True, True, False, False]


def test_a_block_that_goes_on_from_another_station_is_not_linked(feed):
    imported = feed.imported(
        trip("one", "A 07:00, B 07:10", block="1"), trip("two", "C 08:00, B 08:10", block="1")
    )

    assert imported.case.train["one"].next is None
    assert "Left 1 train unlinked whose block goes on elsewhere or earlier: one." in imported.notes


def test_without_blocks_units_are_pooled(feed):
    imported = feed.imported(LOCAL, trip("back", "C 07:40, B 07:50, A 08:00"))

    assert [train.next for train in imported.case.trains] == [None, None]
    assert any("units are pooled" in note for note in imported.notes)


def test_lines_that_share_no_section_have_different_unit_types(feed):
    main, branch, shuttle = feed.case(
        LOCAL,
        trip("branch", "B 08:00, C 08:10, D 08:20", route="S2"),
        trip("shuttle", "D 09:00, E 09:10", route="Airport"),
    ).trains

    assert main.unit_type == branch.unit_type != shuttle.unit_type
    assert "unit_type" in shuttle.guessed


def test_lines_that_share_only_a_throat_have_different_unit_types(feed):
    stops = [stop("A", 0), stop("B", 2), stop("C", 30), stop("D", 10, 30)]
    north, east, shuttle = feed.case(
        trip("north", "A 07:00, B 07:05, D 07:30", route="N"),
        trip("east", "A 08:00, B 08:05, C 08:30", route="E"),
        trip("shuttle", "A 09:00, B 09:05", route="S"),
        stops=stops,
    ).trains

    assert len({north.unit_type, east.unit_type, shuttle.unit_type}) == 3


def test_lines_that_share_a_unit_on_any_day_have_one_unit_type(feed):
    case = feed.case(
        LOCAL,
        trip("shuttle", "C 09:00, D 09:10", route="Airport"),
        trip("in", "A 07:00, B 07:10, C 07:20", service="sat", block="1"),
        trip("on", "C 08:00, D 08:10", route="Airport", service="sat", block="1"),
        calendar=WITH_SATURDAYS,
    )

    assert case.train["local"].unit_type == case.train["shuttle"].unit_type


def test_two_trips_of_a_train_that_splits_are_joined(feed):
    front, rear = feed.case(*SPLITTING).trains

    assert (front.joined, rear.joined) == ("rear", "front")
    assert "joined" in front.guessed


def test_trains_that_keep_the_same_minutes_for_one_hop_are_not_joined(feed):
    other = trip("other", "A 07:00, B 07:10-07:14, C 07:30")

    assert [train.joined for train in feed.case(LOCAL, other).trains] == [None, None]


def test_an_awkward_day_passes_the_checker_and_survives_saving(feed):
    case = feed.case(
        *SPLITTING,
        trip("express", "A 07:02, D 07:25", block="1"),
        trip("return", "D 07:25, C 07:25, B 07:40, C 07:50", block="1"),
    )
    verdict = Checker(Situation(case, Disruption())).check(Plan())

    assert (verdict.violations, verdict.warnings) == ((), ())
    assert case_from_bytes(case_to_bytes(case), "case.zip") == case


def test_trains_have_the_capacity_given_or_no_limit(feed):
    assert feed.case().train["local"].capacity is None
    assert import_gtfs(feed.folder, TUESDAY, capacity=300).case.train["local"].capacity == 300


@pytest.mark.parametrize("capacity", [0, 100_001])
def test_an_impossible_capacity_is_refused(feed, capacity):
    assert refusal(import_gtfs, feed.write(), TUESDAY, capacity=capacity) == (
        f"capacity: A train holds from 1 to 100,000 passengers, not {capacity}."
    )


def test_the_report_names_trains_by_their_numbers(feed):
    trips = [
        "route_id,service_id,trip_id,trip_short_name",
        "S1,daily,front,61",
        "S1,daily,rear,63.0",
    ]
    notes = feed.imported(*SPLITTING, trips=trips).notes

    assert "Took 2 trains that share stops and times to run joined: 61 and 63." in notes
