"""Stops that live data says are not served."""

from dataclasses import replace

import pytest

from tests.builders import at, closure
from tests.replanning.line import LINE, every_plan, hold, leaves, stops, trouble, turns_at
from tests.shifts.edits import with_station
from turnout.evaluate import evaluate
from turnout.model.plan import Plan
from turnout.model.situation import Working
from turnout.replanning import present
from turnout.troubles.disruption import Disruption

CALM = Disruption(now=at("07:19"))
NO_TURNING = with_station(LINE, "C", turn=False, platforms=1)


@pytest.mark.parametrize(
    ("skipped", "served"),
    [
        ([3, 4, 5], "ABC"),
        ([0, 1], "CDEF"),
        ([2], "ABDEF"),
        ([0, 2, 5], "BDE"),
        ([1, 2, 3, 4, 5], ""),
    ],
)
@pytest.mark.parametrize("train", ["up07:00", "up07:20"])
def test_every_plan_keeps_them_without_notice_or_a_place_to_turn(train, skipped, served):
    situation = present(NO_TURNING, CALM, skipped={train: skipped})
    assert all(set(stops(plan, train)) <= set(served) for plan in every_plan(situation, 10))
    assert (stops(hold(situation), train), hold(situation).scores.decisions) == (served, 0)
    assert not evaluate(situation, Plan()).feasible


def test_a_train_that_starts_on_its_way_has_a_unit():
    assert leaves(hold(present(LINE, CALM, skipped={"up07:40": [0, 1]})), "up07:40", "C") == "08:00"


def test_another_operator_can_cut_its_own_train():
    theirs = replace(LINE, trains=tuple(replace(each, fixed=True) for each in LINE.trains))
    assert stops(hold(present(theirs, CALM, skipped={"up07:20": [5]})), "up07:20") == "ABCDE"


def test_a_train_that_is_to_end_beyond_a_closure_can_still_be_turned_before_it():
    situation = present(LINE, trouble("07:05"), skipped={"up07:20": [5]})
    assert "up07:20" in turns_at(every_plan(situation)[0], "C")


def test_the_echo_of_the_working_plan_binds_nothing():
    closed = closure("B-C-D", "07:05", "08:30")
    plan = every_plan(present(LINE, trouble("07:05", closed)))[0]
    echo = {
        name: [
            p for p, c in enumerate(LINE.train[name].calls) if c.station not in stops(plan, name)
        ]
        for name in plan.changed_trains
    }
    working = Working(plan, at("07:05"))
    assert any(echo.values())
    assert present(LINE, trouble("07:10", closed), working=working, skipped=echo) == present(
        LINE, trouble("07:10", closed), working=working
    )


def test_nor_does_that_of_a_train_whose_second_part_has_a_trip_of_its_own():
    plan = every_plan(present(LINE, trouble("07:05")))[0]
    working, echo = Working(plan, at("07:05")), {"up07:20": [3, 4, 5]}
    assert [each.train for each in plan.services].count("up07:20") == 2
    assert not present(LINE, trouble("07:10"), working=working, skipped=echo).unserved
