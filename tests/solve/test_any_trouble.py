"""What holds for every plan under a no-stop station, a speed limit or a failed train."""

from random import Random

import pytest

from tests.random_cases import random_trouble
from tests.replanning.kit import later, solved_soundly
from tests.solve.kit import assert_any_plan_is_sound, assert_sound
from turnout.model.budget import Budget
from turnout.solve import solve

natures = pytest.mark.parametrize("nature", ["no_stop", "speed_limit", "failure"])


@natures
@pytest.mark.parametrize("seed", range(25))
def test_any_plan_keeps_the_rules_and_is_scored_as_defined(seed, nature):
    assert_any_plan_is_sound(random_trouble(seed, nature, passengers=30), seed)


@natures
@pytest.mark.parametrize("seed", range(4))
def test_any_plan_can_be_adopted_and_the_trouble_extended_and_ended(seed, nature):
    situation, dice = random_trouble(seed, nature, passengers=40), Random(seed)
    result = solve(situation, Budget(evaluations=60))
    assert_sound(situation, result)
    plan, first = dice.choice(result.plans), situation.disruption.closures[0]
    now, end = first.start, first.end
    for more in 900, None:
        now = dice.randrange(now + 1, max(end, now + 2))
        end = end + more if more else now
        situation = later(situation, plan, now, end)
        plan = dice.choice(solved_soundly(situation, plan, 40).plans)
