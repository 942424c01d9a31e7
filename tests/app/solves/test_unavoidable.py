"""What a card says of the lower bound."""

import pytest

from app.solves.cards import recommendations
from tests.builders import example
from turnout.model.budget import Budget
from turnout.solve import solve


@pytest.fixture(scope="module")
def result():
    return solve(example("tiny", "b-c-sudden"), Budget(evaluations=20))


def told(result, least, *gaps):
    picks = tuple(result.recommended[0].model_copy(update={"gap": gap}) for gap in gaps)
    own = result.model_copy(update={"least_passenger_minutes": least, "recommended": picks})
    return [card.unavoidable for card in recommendations(own)]


def test_shares_and_hours_are_rounded_down_and_the_hours_are_given_once(result):
    assert told(result, 659, 0.431, 0.71) == [
        "At least 56% of its loss is unavoidable: no plan can get below 10 hours.",
        "At least 29% of its loss is unavoidable.",
    ]


def test_a_plan_that_meets_the_bound_is_the_best_for_passengers(result):
    assert told(result, 600, 0) == ["No plan can lose passengers less time."]


@pytest.mark.parametrize(("least", "gap"), [(None, None), (30, 0.5), (600, 0.97)])
def test_a_bound_that_tells_nothing_is_left_out(result, least, gap):
    assert told(result, least, gap) == [""]
