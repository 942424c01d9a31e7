"""The import, on real feeds."""

from functools import cache
from itertools import pairwise

import pytest

from tests.feeds import DAYS, FEEDS, busiest_closure, imported, needs_feeds
from turnout.formats.assembly import Base, assemble
from turnout.formats.demand import Counts
from turnout.formats.disruptions import parse_disruption, read_disruption
from turnout.formats.edits import Edits
from turnout.formats.files import read_file
from turnout.model.budget import Budget
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.rules.checker import Checker
from turnout.solve import solve
from turnout.troubles.disruption import Disruption

pytestmark = needs_feeds


@cache
def small(name):
    """A feed that is small enough to keep in memory from test to test."""
    return imported(name)


def total(case):
    return sum(row.passengers for row in case.demand)


@pytest.mark.parametrize("name", DAYS)
def test_a_feed_imports_whole_and_its_published_day_passes_the_checker(name):
    case = small(name) if DAYS[name][1] < 2000 else imported(name)
    verdict = Checker(Situation(case, Disruption())).check(Plan())

    assert (len(case.trains), len(case.network.stations)) == DAYS[name][1:]
    assert len({station.name for station in case.network.stations}) == len(case.network.stations)
    assert (verdict.violations, verdict.warnings) == ((), ())


@pytest.mark.parametrize("name", ["caltrain", "bart-2019", "swiss-zug"])
def test_a_closure_of_the_busiest_section_solves(name):
    """`benchmarks.importing` does the same on every feed."""
    situation = Situation(small(name), busiest_closure(small(name)))
    result = solve(situation, Budget(evaluations=3))
    plan = result.plan(result.recommended[0].plan)

    assert result.hold.scores.passenger_minutes > 0
    assert Checker(situation).check(plan).feasible


def test_barts_own_matrix_is_read_with_exits_in_rows_and_without_its_totals():
    matrix = Counts(read_file(FEEDS / "bart" / "matrix.csv"))
    unmapped = assemble(Base(small("bart")), Edits(), matrix).unmapped
    names = [{"name": "RM", "station": "RICH"}, {"name": "EN", "station": "DELN"}]
    demand = assemble(Base(small("bart")), Edits(names=names), matrix).case.demand

    assert len(unmapped) == 45
    suggested = {each.name: each.suggestions for each in unmapped}
    assert (suggested["MT"][0], suggested["OW"][0], suggested["WC"]) == ("MONT", "WOAK", ("WCRK",))
    assert sum(row.passengers for row in demand if row.origin == "RICH") == 160
    assert sum(row.passengers for row in demand if row.origin == "DELN") == 140


def test_caltrain_is_one_line_whatever_its_expresses_skip():
    network = small("caltrain").network

    assert len(network.sections) == 29
    assert len(network.shortest_path("san_francisco", "gilroy")) == 30


@pytest.mark.parametrize("name", ["bart", "bart-2019"])
def test_bart_keeps_its_two_wyes(name):
    network = small(name).network
    junctions = [code for code in network.station if code.startswith("junction")]

    assert {frozenset(network.neighbours[code]) for code in junctions} == {
        frozenset(("12TH", "LAKE", "WOAK")),
        frozenset(("MLBR", "SBRN", "SFIA")),
    }
    assert network.section("12TH", "LAKE")
    assert network.section("MLBR", "SFIA")


def single_track(case):
    return {section.ends for section in case.network.sections if section.tracks == 1}


def between(case, *lines):
    code = {station.name: station.code for station in case.network.stations}
    ways = (case.network.shortest_path(code[a], code[b]) for a, b in lines)
    return {frozenset(ends) for way in ways for ends in pairwise(way)}


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("bart", []),
        ("bart-2019", []),
        ("caltrain", [("San Jose Diridon", "Gilroy")]),
        (
            "metro-north",
            [
                ("South Norwalk", "Danbury"),
                ("Stratford", "Waterbury"),
                ("Southeast", "Wassaic"),
                ("Stamford Junction", "New Canaan"),
                ("New Haven", "New Haven-State St"),
            ],
        ),
    ],
)
def test_branches_are_guessed_single_and_main_lines_are_not(name, lines):
    assert single_track(small(name)) == between(small(name), *lines)


def test_a_closure_at_botanical_garden_stops_the_new_haven_trains_that_run_through():
    case = small("metro-north")
    closure = {"at": "Botanical Garden", "start": "08:00", "end": "08:30"}
    situation = Situation(case, parse_disruption({"closures": [closure]}, case))
    violations = Checker(situation).check(Plan()).violations
    stopped = [case.train[train] for violation in violations for train in violation.services]

    assert {train.line for train in stopped} >= {"Harlem", "New Haven"}
    assert all(train.number.isdigit() for train in stopped)


def test_metro_norths_three_main_lines_do_not_pool_their_units():
    unit_type = {train.line: train.unit_type for train in small("metro-north").trains}

    assert len({unit_type[line] for line in ("Hudson", "Harlem", "New Haven", "Danbury")}) == 4


def test_a_suburban_unit_does_not_work_a_long_distance_train_on_the_same_track():
    unit_type = {train.line: train.unit_type for train in small("swiss-zug").trains}

    assert {unit_type["S1"], unit_type["S24"]}.isdisjoint({unit_type["EC"], unit_type["IR70"]})
    assert (
        len({train.unit_type for train in small("caltrain").trains if train.line != "South County"})
        == 1
    )


def test_track_that_is_marked_on_a_weekday_holds_when_trains_skip_its_station():
    lines = [("San Jose Diridon", "College Park"), ("College Park", "Santa Clara")]
    marks = Edits(sections=[{"between": line, "tracks": 1} for line in lines])
    weekday = assemble(Base(small("caltrain")), marks, None)
    saturday = imported("caltrain", "2026-02-21", edits=weekday.edits)

    assert saturday.network.stations == weekday.case.network.stations
    assert single_track(saturday) == single_track(weekday.case)
    assert between(saturday, *lines) <= single_track(saturday) - single_track(small("caltrain"))


def test_bart_keeps_every_counted_passenger_and_the_estimate_is_within_half_of_that():
    counted = imported("bart", demand=FEEDS / "bart" / "demand.csv", capacity=1100)

    assert total(counted) == 415_914
    assert total(small("bart")) == pytest.approx(total(counted), rel=0.5)


@pytest.mark.parametrize(
    ("name", "disruption", "stretch"),
    [
        ("caltrain", "palo-alto", ["Menlo Park", "Palo Alto"]),
        ("caltrain", "one-track", ["Millbrae", "Broadway", "Burlingame", "San Mateo"]),
        ("bart", "rockridge", ["Rockridge", "Orinda"]),
        ("bart", "transbay", ["West Oakland", "Embarcadero"]),
    ],
)
def test_a_disruption_finds_its_stations_by_name(name, disruption, stretch):
    case = small(name)
    [closure] = read_disruption(FEEDS / name / "disruptions" / f"{disruption}.json", case).closures

    assert [case.network.station[code].name for code in closure.stations] == stretch
