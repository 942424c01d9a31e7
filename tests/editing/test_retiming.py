"""A plan whose deadlines have passed, given as it still can be."""

from dataclasses import replace

import pytest

from tests.builders import at, case
from tests.replanning.line import CLOSURE, LINE, every_plan, hold, trouble, turns_at
from tests.replanning.working_plans import steps_of
from tests.shifts.edits import with_station
from turnout.editing.editor import PlanEditor
from turnout.editing.retiming import retimed
from turnout.model.change import Bus, Forbid
from turnout.model.situation import Working
from turnout.replanning import present

THEN = present(LINE, trouble("07:05"))


@pytest.fixture(scope="module")
def plan():
    return every_plan(THEN)[0]


def again(plan, then, situation):
    own_plan, locks = retimed(plan, then, situation)
    found = every_plan(replace(situation, own_plan=own_plan, locks=locks))[0]
    assert all(a.decide_by >= situation.now for a in found.actions if not a.given)
    assert not found.locks.is_chosen
    return found


def test_a_plan_that_is_still_in_time_stays_as_it_is_even_if_another_is_better(plan):
    for each in plan, hold(THEN):
        assert steps_of(again(each, THEN, THEN).actions) == steps_of(each.actions)


def test_the_same_trains_turn_but_for_those_that_are_past_it(plan):
    later = again(plan, THEN, present(LINE, trouble("07:45")))
    assert turns_at(plan, "C", "07:45") <= turns_at(later, "C") != set()
    assert not turns_at(later, "B") | turns_at(later, "E")


def test_an_edit_takes_away_what_it_forbids(plan):
    later = again(plan, THEN, present(with_station(LINE, "C", turn=False), trouble("07:06")))
    assert not turns_at(later, "C")
    assert turns_at(plan, "D") >= turns_at(later, "D") != set()


def test_a_bus_leaves_as_soon_as_it_can_and_stays_locked():
    railway = case(LINE.network, *LINE.trains, demand=LINE.demand, buses={"available": 2})
    then = present(railway, trouble("07:05"))
    bus = Bus(do="bus", origin="C", destination="D", first=at("07:35"))
    later = again(
        PlanEditor(then).change(hold(then), bus), then, present(railway, trouble("07:12"))
    )
    assert {(step.service, step.time) for step in later.locks.steps} == {("bus", at("07:42"))}


def test_an_order_of_the_working_plan_that_is_forbidden_is_withdrawn(plan):
    order = next(a for a in plan.actions if a.kind == "turn" and a.stations[0] == "C")
    changed = PlanEditor(THEN).change(plan, Forbid(do="forbid", action=order.id))
    now = present(LINE, trouble("07:06"), working=Working(plan, CLOSURE.start))
    later = again(changed, THEN, now)
    assert "withdraw" in {action.kind for action in later.actions}
    assert later.locks.bans == changed.locks.bans
    assert not turns_at(later, "C")
    assert turns_at(plan, "D") >= turns_at(later, "D") != set()
