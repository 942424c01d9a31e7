"""On random railways, the repair keeps the checker's rules and is as good as an exact model."""

import math
from dataclasses import replace
from random import Random

import pytest

from tests.builders import example
from tests.crews.duties import with_duties
from tests.plain.covering import Exact, total
from tests.random_cases import random_situation, random_trouble, with_joins
from tests.search.soundness import random_plans
from turnout.crews.planner import CrewPlanner
from turnout.crews.repair import Policy
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.movement import planned_movement
from turnout.model.plan import Plan
from turnout.model.situation import Situation, Working
from turnout.replanning import caught_up, present
from turnout.rules.checker import Checker
from turnout.solve import solve
from turnout.troubles.crew_shortage import DutiesOut, MissingDriver
from turnout.troubles.disruption import Disruption


def crewed(seed):
    dice = Random(seed)
    nature = dice.choice([None, None, "failure", "no_stop"])
    troubled = random_trouble(seed, nature) if nature else random_situation(seed)
    case = with_joins(troubled.case, seed) if seed % 5 == 0 and not nature else troubled.case
    rules = {
        "change_minutes": dice.choice([2, 5, 10]),
        "longest_spell_minutes": dice.choice([70, 120, 330]),
        "break_minutes": 15,
        "overtime_minutes": dice.choice([20, 60]),
    }
    crews = case.settings.crews.model_copy(update=rules)
    case = with_duties(replace(case, settings=case.settings.model_copy(update={"crews": crews})))
    start, troubles = troubled.now or 0, [*troubled.disruption.troubles]
    if case.duties and dice.random() < 0.3:
        troubles.append(MissingDriver(start, 30 * 3600, dice.choice(case.duties).id))
    if dice.random() < 0.2:
        troubles.append(DutiesOut(start, 30 * 3600, 1))
    return Situation(case, troubled.disruption.with_troubles(troubles))


def roster_for(troubled, plan):
    services = [planned_movement(troubled.case, service) for service in plan.services]
    return CrewPlanner(troubled).crew(services, plan.cancelled, Policy(haste=math.inf))


@pytest.mark.parametrize("seed", range(40))
def test_the_checker_finds_just_the_trains_that_the_repair_leaves_open(seed):
    troubled = caught_up(crewed(seed))
    checker = Checker(troubled, ["crews"])
    usual = Checker(Situation(troubled.case, Disruption()), ["crews"])
    assert usual.check(Plan()).violations == ()
    assert CrewPlanner(Situation(troubled.case, Disruption())).crew([]).duties() == ()
    for plan, _ in random_plans(troubled, seed, 4):
        roster = roster_for(troubled, plan)
        found = checker.check(plan.model_copy(update={"duties": roster.duties()})).violations
        assert all(" has no driver " in each.text for each in found), found
        left = {piece.trip.movement.id for piece in roster.uncovered}
        assert {each.services[0] for each in found} == left


@pytest.mark.parametrize("seed", range(25))
def test_every_plan_of_a_solve_is_crewed_or_says_that_it_is_not(seed, caplog):
    troubled = crewed(100 + seed)
    for _ in range(2):
        result = solve(troubled, Budget(evaluations=25))
        for plan in filter(None, (*result.plans, result.hold, result.rule_of_thumb)):
            evaluation = evaluate(troubled, plan)
            assert evaluation.scores == plan.scores
            assert set(evaluation.violations) <= set(plan.warnings)
            assert evaluation.feasible == (plan.figures.crews.trains_without_crew == 0)
        assert not caplog.records
        best = result.plan(result.recommended[0].plan)
        later = replace(troubled.disruption, now=troubled.start + 900)
        troubled = present(troubled.case, later, working=Working(best, troubled.start))


def test_on_small_days_the_repair_is_exact():
    compared = 0
    for seed in range(60):
        troubled = caught_up(crewed(seed))
        if len(troubled.case.trains) > 14:
            continue
        for plan, _ in random_plans(troubled, seed, 2):
            roster = roster_for(troubled, plan)
            least = Exact(roster).by_listing_every_route()
            assert total(roster.at_its_best()) == pytest.approx(least, abs=0.01), seed
            compared += least > 0
    assert compared >= 10


@pytest.mark.parametrize("name", ["lau-ren-sudden", "lau-vev-pui", "mon-vev"])
def test_on_vaud_it_is_within_a_twentieth(name):
    troubled = example("vaud", name)
    result = solve(troubled, Budget(evaluations=1))
    roster = roster_for(replace(troubled, case=with_duties(troubled.case)), result.rule_of_thumb)
    found = total(roster.at_its_best())
    least = Exact(roster).by_reduced_costs(found)

    assert 0 < least <= found + 0.01 <= 1.05 * least
