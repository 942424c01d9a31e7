"""What a card says of the lower bound."""

import pytest

from app.solves.cards import recommendations, unavoidable
from tests.builders import example
from turnout.model.budget import Budget
from turnout.solve import solve


@pytest.fixture(scope="module")
def result():
    return solve(example("tiny", "b-c-sudden"), Budget(evaluations=20))


def told(result, least, *gaps):
    picks = tuple(result.recommended[0].model_copy(update={"gap": gap}) for gap in gaps)
    own = result.model_copy(update={"least_passenger_minutes": least, "recommended": picks})
    return unavoidable(own), [card.unavoidable for card in recommendations(own)]


def test_hours_and_shares_are_rounded_down(result):
    floor = "At least 10 passenger hours are lost whatever you do."
    assert told(result, 659, 0.431, 0.71, 0) == (floor, [56, 29, 100])


@pytest.mark.parametrize(("least", "gap"), [(None, None), (30, 0.5), (600, 0.97)])
def test_a_bound_that_tells_nothing_is_left_out(result, least, gap):
    assert told(result, least, gap) == ("", [0])
