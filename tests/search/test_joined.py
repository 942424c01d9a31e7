"""Two trains run as one from A to D, where they part. A loop by X avoids B-C."""

from itertools import pairwise

import pytest

from tests.builders import (
    at,
    case,
    closure,
    delay,
    failure,
    network,
    passengers,
    service,
    situation,
    train,
)
from tests.builders import plan as plan_of
from tests.editing.changes import change, changed
from tests.random_cases import random_situation, with_joins
from turnout.errors import InputError
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.situation import Situation
from turnout.solve import solve

TRUNK = "A 07:00, B 07:10-07:11, C 07:21-07:22, (P) 07:31, D 07:41"
LINE = case(
    network("A-B-C-P-D-E", "D-F", "B-X-C", C={"spare_units": 2}),
    train("front", f"{TRUNK}-07:45, E 07:55", joined="rear"),
    train("rear", f"{TRUNK}-07:48, F 07:58", joined="front"),
    demand=[passengers(100, "A-E", "07:00"), passengers(100, "A-F", "07:00")],
)


def on_the_trunk(plan, half):
    """Each of its runs before D, with its times and whether it ends in a stop."""
    own = (m.visits for m in movements(LINE, plan) if m.train and m.train.id == half)
    runs = (run for visits in own for run in pairwise(visits))
    return [
        (a.station, a.departure, b.station, b.arrival, b.stops) for a, b in runs if a.station != "D"
    ]


def assert_as_one(troubled, plan):
    assert evaluate(troubled, plan).violations == ()
    assert on_the_trunk(plan, "front") == on_the_trunk(plan, "rear")


@pytest.mark.parametrize("half", ["front", "rear"])
def test_the_delay_of_one_half_is_that_of_both(half):
    late = situation(LINE, delay(half, 1, 12), now="07:05")
    result = solve(late, Budget(evaluations=60))
    assert [on_the_trunk(result.hold, h)[1][1] for h in ("front", "rear")] == [at("07:23")] * 2
    for plan in result.plans:
        assert_as_one(late, plan)


def test_at_a_closure_both_wait_together_or_are_diverted_by_one_order():
    blocked = situation(LINE, closure("B-C", "07:00", "09:00"), now="06:30")
    result = solve(blocked, Budget(evaluations=100))
    for plan in result.hold, result.rule_of_thumb, *result.plans:
        front, rear = ({run[0]: run for run in on_the_trunk(plan, h)} for h in ("front", "rear"))
        assert evaluate(blocked, plan).violations == ()
        # One half may run alone where the other is cancelled.
        assert all(front[station] == rear[station] for station in front.keys() & rear.keys())
    (order,) = result.plan(result.recommended[0].plan).actions
    assert (order.kind, set(order.trains)) == ("divert", {"front", "rear"})
    assert order.text.count("divert") == 1
    assert order.text.endswith("The two run joined")


def test_the_sound_half_leaves_a_failed_one_only_once_it_is_uncoupled():
    failed = situation(LINE, failure(LINE.train["rear"], "B", "07:10", "08:10"), now="07:10")
    hold = solve(failed, Budget(evaluations=1)).hold
    assert on_the_trunk(hold, "front")[1][1] >= at("07:10") + LINE.settings.operations.turn


@pytest.mark.parametrize("half", ["front", "rear"])
@pytest.mark.parametrize(
    ("do", "fields"),
    [
        ("hold", {"call": 1, "minutes": 4}),
        ("skip", {"call": 1}),
        ("stop", {"call": 3}),
        ("turn", {"call": 2}),
        ("start", {"call": 2}),
        ("divert", {"call": 1, "rejoin": 2}),
        ("retime", {"minutes": 6}),
        ("cancel", {}),
    ],
)
def test_a_change_by_hand_to_one_half_is_one_order_to_both(do, fields, half):
    late = situation(LINE, delay("front", 0, 1), now="06:30")
    plan = changed(late, change(do, train=half, **fields))
    assert_as_one(late, plan)
    assert on_the_trunk(plan, half) != on_the_trunk(changed(late), half)
    assert [set(a.trains) for a in plan.actions if a.kind == do] == [{"front", "rear"}]


def test_once_they_have_parted_a_change_is_to_one_alone():
    late = situation(LINE, delay("front", 0, 1), now="06:30")
    plan = changed(late, change("hold", train="rear", call=4, minutes=5))
    assert ([action.trains for action in plan.actions], plan.violations) == ([("rear",)], ())


def test_neither_half_can_skip_the_stop_at_which_they_part():
    late = situation(LINE, delay("front", 0, 1), now="06:30")
    with pytest.raises(InputError):
        changed(late, change("skip", train="rear", call=4))
    passing = plan_of(service("rear", f"{TRUNK[:-7]}(D) 07:41-07:48, F 07:58"))
    (breach,) = evaluate(situation(LINE), passing).violations
    assert (breach.rule, "without a stop at Station D" in breach.text) == ("joined", True)


@pytest.mark.parametrize("seed", range(10))
def test_on_any_railway_with_joined_trains_no_plan_is_withheld(seed, caplog):
    troubled = random_situation(seed, passengers=30)
    joined = Situation(with_joins(troubled.case, seed), troubled.disruption)
    for plan in solve(joined, Budget(evaluations=60)).plans:
        assert evaluate(joined, plan).violations == ()
    assert not caplog.records
