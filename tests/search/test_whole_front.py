"""On request, the search covers the plans that no dispatcher would choose too."""

from itertools import pairwise

import pytest

from tests.builders import example
from tests.random_cases import random_situation
from tests.search.soundness import assert_sound
from turnout.errors import InputError
from turnout.model.budget import Budget
from turnout.solve import merge, solve

BLOCKED = example("vaud", "mon-vev")


def cheapest(result):
    return min(plan.scores.cost for plan in result.plans) / result.published.cost


def test_it_reaches_down_to_running_next_to_nothing_and_still_recommends_sense(caplog):
    usual, whole = (
        solve(BLOCKED, Budget(evaluations=2000, front=f)) for f in ("choosable", "whole")
    )
    assert cheapest(whole) < -0.7 < -0.4 < cheapest(usual)
    costs = sorted(plan.scores.cost for plan in whole.plans)
    assert max(b - a for a, b in pairwise(costs)) < 0.1 * whole.published.cost
    balanced = whole.plan(whole.recommended[0].plan)
    assert balanced.scores.passenger_minutes < whole.rule_of_thumb.scores.passenger_minutes / 2
    merged = merge(BLOCKED, [whole])
    assert (merged.search.front, cheapest(merged)) == ("whole", cheapest(whole))
    assert not caplog.records


@pytest.mark.parametrize("seed", range(12))
def test_on_any_railway_its_plans_are_sound(seed, caplog):
    troubled = random_situation(seed, passengers=30)
    assert_sound(troubled, solve(troubled, Budget(evaluations=150, front="whole")))
    assert not caplog.records


def test_another_word_is_refused():
    with pytest.raises(InputError, match="no front 'all'; use choosable, whole"):
        Budget(front="all")
