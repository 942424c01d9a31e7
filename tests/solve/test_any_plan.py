"""What holds for every plan that the search can reach, on random railways."""

import pytest

from tests.plain import scores
from tests.random_cases import random_situation
from tests.solve.kit import random_plans
from turnout.evaluate import evaluate
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler


@pytest.mark.parametrize("seed", range(120))
def test_it_keeps_the_rules_follows_from_its_actions_and_is_scored_as_defined(seed):
    situation = random_situation(seed, passengers=30)
    for plan, merits in random_plans(situation, seed, 8):
        evaluation = evaluate(situation, plan)
        assert evaluation.violations == ()
        assert (
            Scheduler(situation, journeys_of(situation.case).index).schedule(plan.actions) == plan
        )
        plain = [
            score(situation, plan)
            for score in (scores.cost, scores.deviation, scores.recovery_minutes)
        ]
        assert list(merits[1:4]) == pytest.approx(plain, abs=0.01)
        assert [*evaluation.scores.model_dump().values()] == pytest.approx(
            [*merits[:4], merits.decisions], abs=0.01
        )
