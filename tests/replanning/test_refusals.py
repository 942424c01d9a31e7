"""A refused order was never carried out, and no plan asks for it again."""

from dataclasses import replace

import pytest

from tests.builders import at, closure
from tests.replanning.line import CLOSURE, LINE, every_plan, hold, leaves, trouble, turns_at
from tests.replanning.working_plans import steps_of
from turnout.model.situation import Working
from turnout.replanning import Refusal, present, refusal_of

THEN = present(LINE, trouble("07:05"))


@pytest.fixture(scope="module")
def plan():
    return every_plan(THEN)[0]


def turn_at_c(plan):
    return next(a for a in plan.actions if a.kind == "turn" and a.stations[0] == "C")


def refused(plan, order, now, *troubles, then=THEN, adopted=True, **how):
    refusal = Refusal.model_validate_json(refusal_of(then, plan, order, **how).model_dump_json())
    working = Working(plan, at("07:05")) if adopted else None
    return present(LINE, trouble(now, *troubles), working=working, refusals=[refusal])


def wait_of(plan, train):
    return next(wait for wait in plan.waits if wait.train == train)


@pytest.mark.parametrize("adopted", [True, False])
@pytest.mark.parametrize("now", ["07:06", "07:45"])
def test_no_plan_has_a_refused_turn_or_has_to_withdraw_it(plan, now, adopted):
    situation = refused(plan, turn_at_c(plan), now, adopted=adopted, altogether=True)
    assert [ban.text for ban in situation.locks.bans] == ["Do not turn any train at Station C"]
    assert not any(turns_at(each, "C") for each in every_plan(situation))
    assert leaves(hold(situation), "up07:00", "C") == "08:30"
    assert hold(situation).scores.decisions == 0


def test_a_train_that_cannot_stand_at_a_station_is_held_at_the_one_before():
    waiting = hold(THEN)
    situation = refused(waiting, wait_of(waiting, "up07:20"), "07:10")
    assert wait_of(hold(situation), "up07:20").stations == ("B",)
    for each in every_plan(situation):
        assert ("up07:20", ("C",)) not in {(wait.train, wait.stations) for wait in each.waits}
        assert "hold" not in {finding.rule for finding in each.warnings}


def test_or_is_turned_there_if_it_has_left_that():
    waiting = hold(THEN)
    situation = refused(waiting, wait_of(waiting, "up07:00"), "07:15")
    assert all("up07:00" in turns_at(each, "C") for each in every_plan(situation))


def test_plans_say_so_if_it_can_be_neither():
    theirs = replace(LINE, trains=tuple(replace(each, fixed=True) for each in LINE.trains))
    waiting = hold(then := present(theirs, trouble("07:05")))
    refusal = refusal_of(then, waiting, wait_of(waiting, "up07:00"))
    (warning,) = hold(present(theirs, trouble("07:25"), refusals=[refusal])).warnings
    assert "is not to be held at Station C, but is there already" in warning.text


def test_an_order_stands_if_its_withdrawal_is_refused(plan):
    over = closure("C-D", "07:05", "07:07")
    then = present(LINE, trouble("07:07", over), working=Working(plan, CLOSURE.start))
    withdrawing = every_plan(then)[0]
    order = next(action for action in withdrawing.actions if action.kind == "withdraw")
    earlier = set(refusal_of(then, withdrawing, order).stands.steps)
    assert earlier <= steps_of(plan.actions) - steps_of(withdrawing.actions)
    for each in every_plan(refused(withdrawing, order, "07:08", over, then=then)):
        assert earlier <= steps_of(action for action in each.actions if action.given)
