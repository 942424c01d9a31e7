"""Bounds on the scores, and one score put first."""

from functools import cache

import pytest

from benchmarks.blockages import enumerated
from tests.builders import example, fleet_cut, situation
from tests.search.soundness import assert_sound
from turnout.errors import InputError
from turnout.model.budget import Budget
from turnout.solve import merge, solve

BLOCKED = example("vaud", "lau-ren-sudden")


@cache
def unsteered():
    return solve(BLOCKED, Budget(evaluations=600))


def first(result):
    return result.plan(result.recommended[0].plan).scores


def test_every_plan_keeps_the_bounds_and_more_are_found_within_them():
    bounds = {"cost": -1500, "deviation": 6000, "passenger_minutes": 150_000}
    result = solve(BLOCKED, Budget(evaluations=600, bounds=bounds))

    def within(plans):
        return [p for p in plans if all(getattr(p.scores, s) <= most for s, most in bounds.items())]

    assert_sound(BLOCKED, result)
    assert within(result.plans) == list(result.plans)
    assert len(result.plans) > len(within(unsteered().plans))
    assert result.search.bounds == bounds


@pytest.mark.parametrize(
    ("score", "label"),
    [
        ("passenger_minutes", "Least time lost"),
        ("cost", "Least cost"),
        ("deviation", "Least deviation"),
    ],
)
def test_a_score_that_is_put_first_leads_the_recommendations(score, label):
    result = solve(BLOCKED, Budget(evaluations=600, first=score))
    assert_sound(BLOCKED, result)
    assert result.recommended[0].label == label
    assert getattr(first(result), score) < getattr(first(unsteered()), score)
    assert first(result).passenger_minutes < 1.15 * result.rule_of_thumb.scores.passenger_minutes


def test_bounds_that_no_plan_keeps_give_the_nearest_and_say_so():
    blocked = example("tiny", "b-c")
    result = solve(blocked, Budget(evaluations=100, bounds={"deviation": 1}))
    assert "No plan was found within the bounds" in result.assumptions[-1]
    assert first(result).deviation <= 1.5 * result.hold.scores.deviation


def test_merged_seeds_keep_their_steering():
    blocked, steering = example("tiny", "b-c"), {"bounds": {"cost": 0}, "first": "deviation"}
    merged = merge(blocked, [solve(blocked, Budget(None, 80, s, **steering)) for s in (1, 2)])
    assert merged.recommended[0].label == "Least deviation"
    assert max(plan.scores.cost for plan in merged.plans) <= 0


@pytest.mark.parametrize(
    ("steering", "message"),
    [
        ({"first": "comfort"}, "no score 'comfort'"),
        ({"bounds": {"decisions": 3}}, "no score 'decisions'"),
        ({"bounds": {"cost": float("nan")}}, "bound on cost must be a number"),
    ],
)
def test_bad_steering_is_refused(steering, message):
    with pytest.raises(InputError, match=message):
        Budget(**steering)


def test_late_trains_and_a_fleet_cut_can_be_steered_too():
    late = solve(example("dense", "delay-10"), Budget(evaluations=1000, first="cost"))
    assert late.recommended[0].label == "Least cost"
    assert first(late).cost < 0

    cut = situation(example("tiny").case, fleet_cut("L", "07:00", "09:00", keep=3))
    usual = first(solve(cut, Budget(evaluations=100)))
    bounded = solve(cut, Budget(evaluations=100, bounds={"cost": usual.cost - 1}))
    assert first(bounded).cost < usual.cost


def test_on_a_case_small_enough_to_enumerate_the_whole_front_is_found():
    _, matched = enumerated.compare(enumerated.small(1, buses=0), 4000)
    assert len(matched) > 10
    assert matched.all()
