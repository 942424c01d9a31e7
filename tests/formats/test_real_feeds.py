"""The import, on real feeds."""

from functools import cache
from itertools import combinations

import pytest

from tests.feeds import DAYS, FEEDS, busiest_closure, imported, needs_feeds
from turnout.formats.assembly import Base, assemble
from turnout.formats.demand import Counts
from turnout.formats.disruptions import read_disruption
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
    assert next(each for each in unmapped if each.name == "MT").suggestions[0] == "MONT"
    assert sum(row.passengers for row in demand if row.origin == "RICH") == 160
    assert sum(row.passengers for row in demand if row.origin == "DELN") == 140


def test_caltrain_is_one_line_whatever_its_expresses_skip():
    network = small("caltrain").network

    assert len(network.sections) == 28
    assert len(network.shortest_path("san_francisco", "gilroy")) == 29


@pytest.mark.parametrize(("name", "sections"), [("bart", 46), ("bart-2019", 49)])
def test_bart_keeps_its_two_triangles(name, sections):
    network = small(name).network
    triangles = {
        frozenset((station, a, b))
        for station, neighbours in network.neighbours.items()
        for a, b in combinations(neighbours, 2)
        if network.section(a, b)
    }

    assert len(network.sections) == sections
    assert triangles == {frozenset(("12TH", "LAKE", "WOAK")), frozenset(("MLBR", "SBRN", "SFIA"))}


def test_bart_keeps_every_counted_passenger_and_the_estimate_is_within_half_of_that():
    counted = imported("bart", demand=FEEDS / "bart" / "demand.csv", capacity=1100)

    assert total(counted) == 415_914
    assert total(small("bart")) == pytest.approx(total(counted), rel=0.5)


@pytest.mark.parametrize(
    ("name", "disruption", "stretch"),
    [
        ("caltrain", "palo-alto", ["Menlo Park", "Palo Alto"]),
        ("caltrain", "one-track", ["Millbrae", "Burlingame", "San Mateo"]),
        ("bart", "rockridge", ["Rockridge", "Orinda"]),
        ("bart", "transbay", ["West Oakland", "Embarcadero"]),
    ],
)
def test_a_disruption_finds_its_stations_by_name(name, disruption, stretch):
    case = small(name)
    [closure] = read_disruption(FEEDS / name / "disruptions" / f"{disruption}.json", case).closures

    assert [case.network.station[code].name for code in closure.stations] == stretch
