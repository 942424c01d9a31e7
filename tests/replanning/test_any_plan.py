"""Adopting any plan, on random railways, and planning again as things change."""

from dataclasses import replace
from random import Random

import pytest

from tests.builders import example
from tests.random_cases import random_situation
from tests.replanning.working_plans import later, solved_soundly
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.situation import Working
from turnout.replanning import present
from turnout.solve import solve
from turnout.troubles.delay import Delay

SEEDS = range(8)


def adopted(seed):
    situation, dice = random_situation(seed, passengers=40), Random(seed)
    if not situation.disruption.closures:
        pytest.skip("This one has no closure.")
    return situation, dice.choice(solve(situation, Budget(evaluations=80)).plans), dice


@pytest.mark.parametrize("seed", SEEDS)
def test_a_closure_is_extended_twice_and_then_ended(seed):
    situation, plan, dice = adopted(seed)
    now, end = situation.start, situation.disruption.closures[0].end
    for more in 1200, 900, None:
        now = dice.randrange(now + 1, max(end, now + 2))
        end = end + more if more else max(now, situation.disruption.closures[0].start + 1)
        situation = later(situation, plan, now, end)
        plan = dice.choice(solved_soundly(situation, plan, 60).plans)


@pytest.mark.parametrize("seed", SEEDS)
def test_live_data_that_contradicts_the_plan_is_kept_to(seed):
    situation, plan, dice = adopted(seed)
    now = situation.start + 60 * dice.randrange(5, 40)
    leaving = [
        (movement.train, visit)
        for movement in movements(situation.case, plan)
        for visit in movement.visits[:-1]
        if movement.train and visit.position is not None and visit.departure > now - 900
    ]
    leaving = sorted(leaving, key=lambda each: each[1].departure)[:8]
    (train, visit), (gone, _) = dice.choices(leaving, k=2)
    due = train.calls[visit.position].departure
    late = Delay(train.id, visit.position, visit.departure + 600 - due)
    cancelled = [] if gone.fixed or gone is train else [gone.id]
    situation = later(situation, plan, now, late=[late], cancelled=cancelled)
    result = solved_soundly(situation, situation.working.plan, 60)
    assert late in situation.disruption.delays
    assert all({*cancelled} <= {*each.cancelled} for each in result.plans)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_second_closure_comes_before_any_order_is_carried_out(seed):
    first, second = example("vaud", "lau-ren-2017"), example("vaud", "mon-vev").disruption
    result = solve(first, Budget(evaluations=200, seed=seed))
    plan = result.plan(result.recommended[0].plan)
    closures = first.disruption.closures + second.closures
    both = replace(second, closures=closures, now=first.start - 3600)
    solved_soundly(present(first.case, both, working=Working(plan, first.start)), plan, 200)
