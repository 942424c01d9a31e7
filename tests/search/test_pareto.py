import random

import pytest

from turnout.model.settings import Recommendation
from turnout.search.archive import Archive, spread
from turnout.search.merits import Merits, Scale
from turnout.search.recommend import recommend

SCALE = Scale(Recommendation(), passenger_minutes=100_000, disturbed_minutes=200)


def plan(minutes, recovery, decisions, added_cost=0, cost=0, strain=0):
    return Merits(minutes, cost, 0, recovery, recovery, decisions, added_cost, strain, 0)


@pytest.mark.parametrize("seed", range(20))
def test_the_archive_holds_exactly_the_points_that_none_beats(seed):
    dice = random.Random(seed)
    points = [tuple(dice.randrange(8) for _ in range(3)) for _ in range(60)]
    unbeaten = {p for p in points if not any(q != p and all(map(int.__le__, q, p)) for q in points)}
    assert sorted(Archive(lambda point: point, points).items) == sorted(unbeaten)


def test_thinning_keeps_the_best_in_each_objective():
    points = [(n, 100 - n, abs(40 - n)) for n in range(101)]
    kept = spread(points, 10)
    assert len(set(kept)) == 10
    assert {0, 100, 40} <= set(kept)


def test_three_plans_that_differ_are_three_recommendations():
    plans = [plan(60_000, 100, 3), plan(70_000, 80, 3), plan(52_000, 105, 7), plan(100_000, 200, 0)]
    assert recommend(plans, SCALE) == {
        "Balanced": 0,
        "Back to normal soonest": 1,
        "Best for passengers": 2,
    }


def test_a_little_sooner_is_not_worth_much_more_for_passengers():
    assert recommend([plan(60_000, 100, 3), plan(70_000, 85, 3)], SCALE) == {"Balanced": 0}


def test_plans_that_hardly_differ_are_one():
    plans = [plan(60_000, 100, 3), plan(62_000, 95, 3), plan(58_000, 110, 4)]
    assert recommend(plans, SCALE) == {"Balanced": 0}


def test_doing_nothing_can_be_the_recommendation():
    assert recommend([plan(99_000, 200, 1), plan(100_000, 200, 0)], SCALE) == {"Balanced": 1}


def test_money_saved_is_no_gain_but_money_spent_counts():
    saving, usual = plan(61_000, 100, 3, cost=-90_000), plan(60_000, 100, 3)
    spending = plan(59_000, 100, 3, added_cost=5000)
    assert recommend([saving, usual, spending], SCALE) == {"Balanced": 1}


def test_a_pile_of_trains_or_too_many_orders_lose_to_a_plainer_plan():
    plans = [plan(58_000, 100, 3, strain=4), plan(10_000, 100, 13), plan(60_000, 100, 3)]
    assert recommend(plans, SCALE) == {"Balanced": 2}
