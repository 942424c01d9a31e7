"""The cross-check's shortcuts, against following everyone in every order."""

from dataclasses import replace

import pytest

from benchmarks.blockages.scaling import more_network
from tests import builders
from tests.builders import case, closure, example, network, passengers, situation, train
from tests.editing.changes import balanced
from turnout.passengers import seating
from turnout.prepared import journeys_of
from turnout.scores.cross_check import CrossChecker
from turnout.scores.scorer import Scorer
from turnout.tuning import SHRINKING

BLOCKED = example("vaud", "lau-ren-sudden")


def checked(situation, plan):
    scorer = Scorer(situation, journeys_of(situation.case))
    day = scorer.journeys.index.day(plan)
    return CrossChecker(scorer, [day]).check(day, scorer.score(day).passenger_minutes)


def test_with_room_for_all_the_order_is_not_tried_as_it_changes_nothing(monkeypatch):
    trains = tuple(replace(train, capacity=5000) for train in BLOCKED.case.trains)
    roomy = replace(BLOCKED, case=replace(BLOCKED.case, trains=trains))
    plan = balanced(roomy, 1)
    quick = checked(roomy, plan)
    monkeypatch.setattr(CrossChecker, "_has_room", lambda *_: False)
    assert quick == checked(roomy, plan)
    assert quick.in_other_orders[0] > 0


def test_a_train_that_is_full_in_any_case_still_leaves_people_behind(monkeypatch):
    ways = {"x": "A 07:00, B 07:10", "y": "A 07:10, B 07:20", "z": "A 07:50, B 08:00"}
    trains = (train(name, way, capacity=50) for name, way in ways.items())
    demand = [passengers(50, "A-B", time) for time in ("07:00", "07:10")]
    blocked = situation(
        case(network("A-B"), *trains, demand=demand), closure("A-B", "7:00", "7:05")
    )
    whole = checked(blocked, builders.plan(cancelled=("x",)))
    monkeypatch.setattr(seating, "SHRINKING", replace(SHRINKING, labels_at_once=0))
    assert checked(blocked, builders.plan(cancelled=("x",))) == whole
    assert whole.left_behind[0].passengers == 50


def test_on_a_wide_network_the_trains_that_are_affected_tell_nearly_all(monkeypatch):
    plan, wide = balanced(BLOCKED, 30), replace(BLOCKED, case=more_network(BLOCKED.case))
    whole = checked(wide, plan)
    monkeypatch.setattr(seating, "SHRINKING", replace(SHRINKING, labels_at_once=0))
    part = checked(wide, plan)
    assert part.in_other_orders == pytest.approx(whole.in_other_orders, rel=0.06)
    assert part.by_boarding == pytest.approx(whole.by_boarding, rel=0.02)
    assert part.left_behind[0].station == whole.left_behind[0].station
