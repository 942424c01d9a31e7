from itertools import permutations
from random import Random

import numpy as np
import pytest

from tests.plain import scores
from turnout.actions.orders import actions
from turnout.actions.timed_day import TimedDay
from turnout.evaluate import evaluate
from turnout.prepared import journeys_of
from turnout.results.reasons import LEAST
from turnout.schedule.scheduler import Scheduler
from turnout.scores.scorer import Scorer
from turnout.search.carrying_on import no_decision
from turnout.search.evaluation import Evaluator
from turnout.search.proposers import patterns
from turnout.search.proposers.moves import FIRST_WEIGHTS
from turnout.search.proposers.moves.move import Start
from turnout.search.space import SearchSpace


def random_plans(situation, seed, how_many, moves_between=6, favoured=()):
    """Plans along a blind walk over the search's moves, each with what the search makes of it.

    The `favoured` moves are made at every turn.
    """
    journeys, dice = journeys_of(situation.case), Random(seed)
    scheduler = Scheduler(situation, journeys.index)
    space = SearchSpace(scheduler)
    evaluator = Evaluator(
        space, Scorer(situation, journeys), np.zeros(len(situation.case.trains), int)
    )
    draft = patterns.rule_of_thumb(space) or no_decision(space)
    candidate = evaluator.run("", draft, space.steps(draft), hurry=False)
    seen = []
    for _ in range(how_many if candidate else 0):
        seen.append(candidate)
        day, counted = evaluator.outcome(candidate).day, evaluator.outcome(candidate).tally
        ordered = actions(TimedDay(scheduler, day), evaluator.decisions(candidate.steps, counted))
        yield scheduler.plan(day, ordered), candidate.merits
        for move in *favoured, *dice.choices([*FIRST_WEIGHTS], k=moves_between):
            if draft := move(
                Start(evaluator, candidate, candidate.draft, dice, lambda: dice.choice(seen))
            ):
                candidate = evaluator.run("", draft, space.steps(draft)) or candidate


def assert_any_plan_is_sound(situation, seed, favoured=()):
    """It keeps the rules, follows from its actions, and is scored as defined."""
    for plan, merits in random_plans(situation, seed, 8, favoured=favoured):
        evaluation = evaluate(situation, plan)
        assert evaluation.violations == (), evaluation.violations[0].text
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


def objectives(plan):
    return plan.scores.passenger_minutes, plan.scores.cost, plan.scores.deviation


def assert_sound(troubled, result):
    for plan in *result.plans, result.hold, result.rule_of_thumb:
        evaluation = evaluate(troubled, plan)
        assert (evaluation.violations, evaluation.scores) == ((), plan.scores)
    front = [objectives(plan) for plan in result.plans if plan.on_front]
    assert not any(all(map(float.__le__, a, b)) for a, b in permutations(front, 2))
    recommended = [each.plan for each in result.recommended]
    assert 1 <= len(set(recommended)) == len(recommended) <= 3
    assert result.recommended[0].label == LEAST.get(result.search.first, "Balanced")
    assert set(recommended) <= {plan.id for plan in result.plans}
    assert len({plan.id for plan in result.plans}) == len(result.plans) <= 200
