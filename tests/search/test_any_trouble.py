"""What holds for every plan under a no-stop station, a speed limit, a failed train or partial
trouble."""

from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from tests.random_cases import PARTIAL, random_situation, random_trouble
from tests.replanning.working_plans import later, solved_soundly
from tests.search.soundness import assert_any_plan_is_sound, assert_sound
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.situation import Working
from turnout.replanning import caught_up, present
from turnout.solve import solve
from turnout.troubles.disruption import Disruption

natures = pytest.mark.parametrize("nature", ["no_stop", "speed_limit", "failure"])


@natures
@pytest.mark.parametrize("seed", range(25))
def test_any_plan_keeps_the_rules_and_is_scored_as_defined(seed, nature):
    assert_any_plan_is_sound(random_trouble(seed, nature, passengers=30), seed)


@pytest.mark.parametrize("nature", PARTIAL)
@pytest.mark.parametrize("seed", range(25))
def test_so_it_is_under_partial_trouble(seed, nature):
    assert_any_plan_is_sound(caught_up(random_trouble(seed, nature, passengers=30)), seed)


@natures
@pytest.mark.parametrize("seed", range(4))
def test_any_plan_can_be_adopted_and_the_trouble_extended_and_ended(seed, nature):
    situation, dice = random_trouble(seed, nature, passengers=40), Random(seed)
    result = solve(situation, Budget(evaluations=60))
    assert_sound(situation, result)
    plan, first = dice.choice(result.plans), situation.disruption.troubles[0]
    now, end = first.start, first.end
    for more in 900, None:
        now = dice.randrange(now + 1, max(end, now + 2))
        end = end + more if more else now
        situation = later(situation, plan, now, end)
        plan = dice.choice(solved_soundly(situation, plan, 40).plans)


@natures
@pytest.mark.parametrize("seed", range(4))
def test_it_can_come_on_top_of_a_working_plan(seed, nature):
    closed, dice = random_situation(seed, passengers=40), Random(seed)
    working = Working(dice.choice(solve(closed, Budget(evaluations=40)).plans), closed.start)
    now = closed.start + 60 * dice.randint(1, 25)
    new = replace(_own(random_trouble(seed, nature), nature), start=now, end=now + 1500)
    if nature == "failure":
        new = _failure_under(closed.case, working.plan, new, dice)
    both = Disruption.of(*closed.disruption.troubles, new, now=now)
    situation = present(closed.case, both, working=working)
    solved_soundly(situation, situation.working.plan, 40)


def _own(situation, nature):
    disruption = situation.disruption
    slow = [each for each in disruption.restrictions if each.speed_kmh]
    return (slow if nature == "speed_limit" else getattr(disruption, f"{nature}s"))[0]


def _failure_under(case, plan, closure, dice):
    """Of a train that is on its way then, or has only just arrived."""
    runs = [
        (max(0, closure.start - b.departure), movement.train.id, b.position, a.station, b.station)
        for movement in movements(case, plan)
        for a, b in pairwise(movement.visits)
        if a.position is not None and b.position == a.position + 1 and a.departure < closure.start
    ]
    _, train, position, *way = dice.choice(sorted(runs)[:4])
    stations = tuple(way[dice.randrange(2) :])
    return replace(closure, stations=stations, train=train, position=position)
