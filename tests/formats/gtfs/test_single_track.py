"""Single track and its loops, from where opposing trains meet."""

from pathlib import Path

import pytest

from tests.formats.gtfs.small_feeds import TUESDAY, WITH_SATURDAYS, trip
from turnout.formats.disruptions import parse_disruption, read_disruption
from turnout.formats.gtfs import import_gtfs
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.plan import Plan
from turnout.model.runs import runs_by_way
from turnout.model.situation import Situation
from turnout.rules.checker import Checker
from turnout.solve import solve
from turnout.words import clock

BRANCH = Path(__file__).parents[2] / "data" / "inputs" / "single-track-line"


def tracks(case):
    return [section.tracks for section in case.network.sections]


def running(way, starts, minutes=10, **options):
    """A train over these stations from each of these minutes of the day."""
    for start in starts:
        calls = (f"{s} {clock(60 * (start + n * minutes))}" for n, s in enumerate(way))
        yield trip(f"{way}{start}", ", ".join(calls), **options)


def test_a_line_whose_trains_keep_meeting_at_the_same_stations_is_single_with_loops_there():
    imported = import_gtfs(BRANCH, TUESDAY)
    network = imported.case.network

    assert tracks(imported.case) == [2, 1, 1, 1, 1]
    assert all("tracks" in section.guessed for section in network.sections)
    assert [station.loop for station in network.stations] == [None, None, True, False, True, None]
    assert ["loop" in s.guessed for s in network.stations] == [0, 0, 1, 1, 1, 0]
    assert (
        "Guessed single track on 4 sections, where opposing trains keep meeting at the "
        "same stations: Birch – Fir." in imported.notes
    )


def test_no_plan_has_opposing_trains_on_a_single_section_at_once():
    case = import_gtfs(BRANCH, TUESDAY).case
    result = solve(
        Situation(case, read_disruption(BRANCH / "delay.json", case)), Budget(evaluations=30)
    )
    for plan in result.plans:
        runs = runs_by_way(movements(case, plan))
        for a, b in ("BC", "CD", "DE", "EF"):
            pairs = [(down, up) for down in runs[a, b] for up in runs[b, a]]

            assert all(x.arrival <= y.departure or y.arrival <= x.departure for x, y in pairs)


def test_a_failed_train_blocks_the_line_for_those_that_come_the_other_way():
    case = import_gtfs(BRANCH, TUESDAY).case
    failure = {"train": "down3", "after": "Birch", "start": "07:37", "end": "08:40"}
    situation = Situation(case, parse_disruption({"failures": [failure]}, case))
    hold = solve(situation, Budget(evaluations=1)).hold
    [run] = (r for r in runs_by_way(movements(case, hold))["C", "B"] if r.train == "up3")

    assert clock(run.departure) >= "08:40"
    assert not Checker(situation).check(Plan()).feasible


def test_a_busy_section_where_trains_would_have_met_by_chance_is_single(feed):
    starts = [300 + 40 * n + n * n % 9 for n in range(27)]
    back = [start + 11 + n * 7 % 10 for n, start in enumerate(starts)]
    imported = feed.imported(*running("AB", starts), *running("BA", back))

    assert tracks(imported.case) == [1]
    assert any("would have by chance" in note for note in imported.report.guessed)


def test_a_branch_with_too_few_trains_to_tell_is_single_though_two_meet(feed):
    imported = feed.imported(*running("AB", [420, 720, 1020]), *running("BA", [420, 800, 1100]))

    assert tracks(imported.case) == [1]
    assert any("too few trains meet to tell: Alder – Birch" in note for note in imported.notes)


def test_a_regular_timetable_leaves_no_single_gaps_in_a_double_line(feed):
    starts = range(360, 1320, 30)
    case = feed.case(*running("ABCDE", starts, 5), *running("EDCBA", [s + 15 for s in starts], 5))

    assert tracks(case) == [2, 2, 2, 2]


@pytest.mark.parametrize(("service", "expected"), [("sat", 2), ("weekdays", 1)])
def test_trains_meet_on_any_of_the_feeds_days_but_only_if_they_share_one(feed, service, expected):
    starts = range(360, 1320, 30)
    case = feed.case(
        *running("AB", [200], service="weekdays"),
        *running("AB", starts, service="sat"),
        *running("BA", starts, service=service),
        calendar=[*WITH_SATURDAYS, "weekdays,0,1,0,0,0,0,0,20260101,20261231"],
    )

    assert tracks(case) == [expected]
