"""Pahud's boarding model, and the settings for priority and waiting."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import at, case, closure, example, network, passengers, situation, train
from tests.plain import boarding as plain
from tests.plain.assignment import Assigner
from tests.random_cases import random_situation
from tests.search.soundness import assert_sound, random_plans
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.plan import Plan
from turnout.passengers.terms import MINUTE
from turnout.prepared import journeys_of
from turnout.scores.scorer import Scorer
from turnout.solve import solve


def having(troubled, **settings):
    old = troubled.case.settings
    new = old.model_copy(update={"passengers": old.passengers.model_copy(update=settings)})
    return replace(troubled, case=replace(troubled.case, settings=new))


def boarded(troubled, plan):
    """What it costs each group, and how many are left behind at each station."""
    journeys = journeys_of(troubled.case)
    day = journeys.index.day(plan)
    found, stations = Scorer(troubled, journeys).seating.board(day), list(journeys.index.station)
    left = Counter()
    for station, count in zip(day.calls["station"], found.left_behind.tolist(), strict=True):
        left[stations[station]] += count
    return found.costs.tolist(), +left


def crowded(*demand, **settings):
    """A train of ten places every ten minutes."""
    trains = [
        train(f"t{n}", f"A 07:{n}0, B 07:{n + 1}0, C 07:{n + 2}0", capacity=10) for n in range(3)
    ]
    settings = {"model": "boarding"} | settings
    return situation(case(network("A-B-C"), *trains, demand=demand, passengers=settings))


def minutes(troubled):
    costs, left = boarded(troubled, Plan())
    return Counter(cost / MINUTE for cost in costs), left


def test_those_on_board_keep_their_place_whatever_the_priority():
    day = crowded(passengers(8, "A-C", "07:01"), passengers(5, "B-C", "07:00"), priority="wish")
    assert minutes(day) == ({20.5: 8, 20: 2, 20 + 25: 3}, {"B": 3})


@pytest.mark.parametrize(
    ("reroutes", "costs", "left"),
    [(0, {10: 10, 70: 15}, 15), (1, {10: 10, 35: 10, 70: 5}, 20), (2, {10: 10, 35: 10, 60: 5}, 20)],
)
def test_those_left_behind_try_again_only_so_often(reroutes, costs, left):
    day = crowded(passengers(25, "A-B", "07:00"), most_reroutes=reroutes)
    assert minutes(day) == (costs, {"A": left})


def test_a_group_boards_whole_or_not_at_all():
    day = crowded(passengers(12, "A-B", "07:00"), group_size=4)
    assert minutes(day) == ({10: 2, 35: 1}, {"A": 4})


def test_on_random_railways_it_is_what_the_plain_model_says_but_for_ties():
    same, left_behind = [], 0
    for seed in range(60):
        troubled = having(random_situation(seed, delays=False), model="boarding")
        if troubled.now is None:
            for plan, _ in random_plans(troubled, seed, 2):
                expected = plain.board(troubled, plan)
                same.append(boarded(troubled, plan) == expected)
                left_behind += bool(expected[1])
    assert left_behind > 10
    assert np.mean(same) > 0.95


@pytest.mark.parametrize("seed", range(20))
def test_with_room_for_all_both_models_agree(seed):
    troubled = random_situation(seed, tight_capacities=False, delays=False)
    by_boarding = having(troubled, model="boarding")
    for plan, merits in random_plans(troubled, seed, 2):
        found = evaluate(by_boarding, plan).scores.passenger_minutes
        assert found == pytest.approx(merits.passenger_minutes, abs=0.02)


@pytest.mark.parametrize(
    "settings", [{"priority": "wish"}, {"priority": "journey_length"}, {"waiting": "on_board"}]
)
def test_each_setting_gives_what_the_plain_assignment_says_but_for_ties(settings):
    same, changed = [], 0
    for seed in range(30):
        usual = random_situation(seed, delays=False)
        troubled = having(usual, **settings)
        assigner = Assigner(troubled)
        for plan, merits in random_plans(troubled, seed, 2):
            own = merits.passenger_minutes
            same.append(own == pytest.approx(assigner.passenger_minutes(plan), abs=0.01))
            changed += own != evaluate(usual, plan).scores.passenger_minutes
    assert changed > 5
    assert np.mean(same) > 0.9


def test_a_closure_can_be_solved_by_the_boarding_model():
    blocked = having(example("tiny", "b-c-sudden"), model="boarding", group_size=3)
    assert_sound(blocked, solve(blocked, Budget(evaluations=150)))
    assert evaluate(blocked, Plan()).scores.passenger_minutes == 0


def test_a_recommendation_says_who_is_left_behind_and_how_the_order_matters():
    day = crowded(
        passengers(10, "A-C", "07:00"), passengers(10, "B-C", "07:17"), model="assignment"
    )
    blocked = situation(day.case, closure("A-B", "07:00", "07:08"))
    result = solve(blocked, Budget(evaluations=1))
    check = result.rule_of_thumb.cross_check
    assert len(check.in_other_orders) == 5
    assert result.plan(result.recommended[0].plan).cross_check is not None
    (left,) = check.left_behind
    assert (left.station, left.passengers, left.usually) == ("B", 10, 0)
    assert left.worst_at == at("07:18")
    assert check.by_boarding > result.rule_of_thumb.scores.passenger_minutes
