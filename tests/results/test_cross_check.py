"""The cross-check's shortcuts change nothing that it reports."""

from dataclasses import replace

import pytest

from benchmarks.blockages.scaling import more_network
from tests.builders import example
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


def test_on_a_wide_network_the_trains_that_are_affected_tell_nearly_all(monkeypatch):
    plan, wide = balanced(BLOCKED, 30), replace(BLOCKED, case=more_network(BLOCKED.case))
    whole = checked(wide, plan)
    monkeypatch.setattr(seating, "SHRINKING", replace(SHRINKING, labels_at_once=0))
    part = checked(wide, plan)
    assert part.in_other_orders == pytest.approx(whole.in_other_orders, rel=0.06)
    assert part.by_boarding == pytest.approx(whole.by_boarding, rel=0.02)
    assert part.left_behind[0].station == whole.left_behind[0].station
