"""A working plan on a later version of its day."""

from dataclasses import replace

import pytest

from tests.builders import at, closure
from tests.replanning.line import CLOSURE, LINE, every_plan, hold, stops, trouble, turns_at
from tests.replanning.working_plans import history
from tests.shifts.edits import with_station
from turnout.formats.edits import track
from turnout.model.locks import Ban, Locks
from turnout.model.situation import Working
from turnout.replanning import moved_to, present


@pytest.fixture(scope="module")
def plan():
    return every_plan(present(LINE, trouble("07:05")))[0]


def under(plan, case, now, *troubles):
    working = Working(moved_to(plan, LINE, case), CLOSURE.start)
    return present(case, trouble(now, *troubles), working=working)


@pytest.mark.parametrize("now", ["07:06", "07:22", "07:50"])
def test_no_plan_turns_a_train_where_that_is_no_longer_possible(plan, now):
    edited = with_station(LINE, "C", turn=False)
    assert turns_at(plan, "C", now)
    assert moved_to(plan, LINE, edited) is plan
    situation = under(plan, edited, now)
    for each in every_plan(situation):
        assert not turns_at(each, "C", now)
        assert history(edited, each, at(now)) == history(LINE, plan, at(now))
    assert "withdraw" in {action.kind for action in hold(situation).actions}


def test_orders_follow_their_stations_when_two_are_merged(plan):
    merged = track.merged(LINE, "B", "A")
    situation = under(plan, merged, "07:30")
    assert turns_at(hold(situation), "C") == turns_at(plan, "C")
    assert hold(situation).scores.decisions == 0


def test_and_when_trains_take_another_way():
    express = replace(LINE.train["up07:20"], calls=LINE.train["up07:20"].calls[::5])
    shorter = replace(LINE.network.sections[0], b="F", run_seconds=3000)
    before = replace(
        LINE,
        network=replace(LINE.network, sections=(*LINE.network.sections, shorter)),
        trains=tuple(express if each.id == express.id else each for each in LINE.trains),
    )
    waiting = hold(present(before, trouble("07:05", closure("A-F", "07:05", "07:30"))))
    assert stops(moved_to(waiting, before, LINE), express.id) == "ABCDEF"


def test_trains_and_stations_that_are_gone_are_left_out(plan):
    gone = min(turns_at(plan, "C"))
    bans = Ban(kind="cancel", trains=(gone,)), Ban(kind="turn", stations=("Z",))
    fewer = replace(LINE, trains=tuple(each for each in LINE.trains if each.id != gone))
    situation = under(plan.model_copy(update={"locks": Locks(bans=bans)}), fewer, "07:06")
    assert situation.locks.bans == bans
    assert all(gone not in each.changed_trains for each in every_plan(situation))


@pytest.mark.parametrize("now", ["07:15", "07:45", "08:35"])
def test_what_has_run_stays_on_less_track_than_it_needed(plan, now):
    sections = tuple(replace(each, tracks=1) for each in LINE.network.sections)
    single = replace(LINE, network=replace(LINE.network, sections=sections))
    for edited in single, with_station(LINE, "C", platforms=1):
        for each in every_plan(under(plan, edited, now), 10):
            assert history(edited, each, at(now)) == history(LINE, plan, at(now))
