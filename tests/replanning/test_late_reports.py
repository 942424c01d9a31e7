"""Trouble that began before now has held trains up since."""

import pytest

from tests.builders import (
    at,
    closure,
    failure,
    fleet_cut,
    no_stop,
    speed_limit,
)
from tests.replanning.line import CLOSURE, LINE, every_plan, hold, leaves, trouble
from tests.replanning.working_plans import history
from turnout.evaluate import evaluate
from turnout.model.plan import Plan
from turnout.model.situation import Situation, Working
from turnout.replanning import as_run, carried_on, present
from turnout.troubles.signal_failure import SignalFailure

KINDS = {
    "closure": CLOSURE,
    "trap": closure("B-C-D", "07:05", "08:30", traps=True),
    "station": closure("C", "07:05", "08:30"),
    "one track": closure("B-C-D", "07:05", "08:30", tracks=1),
    "no stop": no_stop("C", "07:05", "08:30"),
    "speed limit": speed_limit("C-D", 20, "07:05", "08:30"),
    "signals": SignalFailure(("C", "D"), at("07:05"), at("08:30"), trains_per_hour=2),
    "failure": failure(LINE.train["up06:40"], "C-D", "07:05", "08:30"),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("working", [None, Working(Plan(), at("06:30"))], ids=["alone", "adopted"])
def test_trains_have_waited_as_if_it_had_been_reported_at_once(kind, working):
    at_once = hold(present(LINE, trouble("07:05", KINDS[kind])))
    late = present(LINE, trouble("07:50", KINDS[kind]), working=working)
    assert late.now == at("07:50")
    for plan in every_plan(late, 10):
        assert history(LINE, plan, late.now) == history(LINE, at_once, late.now)
    assert carried_on(late).services == hold(late).services != ()


def test_a_case_and_a_disruption_alone_come_to_the_same():
    alone, late = Situation(LINE, trouble("07:50")), present(LINE, trouble("07:50"))
    assert hold(alone) == hold(late)
    assert evaluate(alone, hold(late)).scores == hold(late).scores
    assert not evaluate(alone, hold(present(LINE, trouble("07:50"), catch_up=False))).feasible


def test_an_end_that_is_moved_after_it_has_passed():
    working = Working(hold(present(LINE, trouble("07:05"))), at("07:05"))
    longer = closure("C-D", "07:05", "09:00")
    assert leaves(working.plan, "up07:00", "C") == "08:30"
    later = present(LINE, trouble("08:40", longer), working=working)
    assert leaves(hold(later), "up07:00", "C") == "09:00"


def test_no_train_has_foreseen_the_second_of_two():
    second = closure("E-F", "07:25", "08:00")
    plan = hold(present(LINE, trouble("07:50", CLOSURE, second)))
    assert (leaves(plan, "down07:20", "F"), leaves(plan, "down07:40", "F")) == ("07:20", "08:00")


def test_a_train_that_is_seen_beyond_it_stays_there_when_the_feed_has_forgotten_it():
    seen = present(LINE, trouble("07:45"), left={"up07:00": 4})
    plan = hold(seen)
    assert (leaves(plan, "up07:00", "C"), leaves(plan, "up07:20", "C")) == ("07:20", "08:30")
    later = present(LINE, trouble("08:00"), working=Working(plan, seen.since))
    assert carried_on(later).services == plan.services


def test_trains_that_left_before_a_cut_was_reported_have_run():
    plan = hold(present(LINE, trouble("07:10", fleet_cut("L", "06:00", "09:00", keep=5))))
    assert plan.cancelled
    assert history(LINE, plan, at("07:10")) == history(LINE, Plan(), at("07:10"))


def test_what_is_left_of_a_plan_that_has_ended():
    plan = hold(present(LINE, trouble("07:05")))
    left = as_run(LINE, plan, at("07:25"))
    assert left.changed_trains == {"up07:00", "down07:00"}
    assert history(LINE, left, at("07:25")) == history(LINE, plan, at("07:25"))
    assert as_run(LINE, plan, at("07:00")) == Plan()
