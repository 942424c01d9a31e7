"""Asked twice, Turnout gives the same first recommendation."""

from dataclasses import replace

import pytest

from tests.builders import example
from tests.random_cases import random_situation
from turnout.model.budget import Budget
from turnout.model.settings import Recommendation
from turnout.prepared import journeys_of
from turnout.scores.scorer import Scorer
from turnout.search.loop import Clock
from turnout.search.merits import Merits, Scale
from turnout.search.proposers.advice import Advice
from turnout.search.recommend import recommend
from turnout.search.searches import Searches
from turnout.solve import merge, solve


def first_of(result):
    return result.plan(result.recommended[0].plan)


@pytest.mark.parametrize("closure", ["lau-vev-pui", "lau-ren-sudden"])
def test_seeds_differ_in_the_front_and_not_in_the_advice(closure):
    blocked = example("vaud", closure)
    results = [solve(blocked, Budget(evaluations=1200, seed=seed)) for seed in (1, 2, 3)]
    assert len({first_of(result).actions for result in results}) == 1
    assert len({tuple(plan.scores for plan in result.plans) for result in results}) == 3
    assert first_of(merge(blocked, results)).scores == first_of(results[0]).scores


def tried_for_advice(troubled, seed, seconds_gone):
    """By a search of half a second, whose clock says that so many have passed already."""
    clock = Clock()
    exact = Scorer(troubled, journeys_of(troubled.case))
    (search,), tried = Searches(exact, Budget(0.5, seed=seed), clock=clock).each, []
    clock.started -= seconds_gone
    search.listeners.append(lambda candidate: bool(tried.append(candidate.merits)))
    advice = next(each for each in search.proposers if isinstance(each, Advice))
    while advice in search._turns and not search.is_exhausted:
        search.step()
    return tried, search.evaluations


def test_neither_the_seed_nor_a_slow_machine_changes_what_is_tried_for_advice():
    for number in range(6):
        troubled = random_situation(number)
        (quick, all_quick), (slow, all_slow) = (
            tried_for_advice(troubled, *each) for each in ((1, -1000), (2, 1000))
        )
        assert quick == slow
        assert len(quick) < 100 or all_slow < all_quick


def merits(minutes, decisions):
    return Merits(minutes, 0, 0, 60, 60, decisions, 0, 0, 0)


@pytest.mark.parametrize(("saved", "orders"), [(2900, 3), (3100, 4)])
def test_a_near_tie_goes_to_the_plan_with_fewer_orders(saved, orders):
    """An order weighs 2,000 minutes here, and half of that more is still a tie."""
    plans = [merits(50_000 - saved, 4), merits(50_000, 3)]
    chosen = recommend(plans, Scale(Recommendation(), 100_000, 60))["Balanced"]
    assert plans[chosen].decisions == orders


@pytest.mark.parametrize(("gain", "is_taken"), [(0.02, False), (0.04, True)])
def test_what_a_seed_finds_is_advised_only_if_it_is_clearly_better(gain, is_taken):
    blocked = example("vaud", "mon-vev")
    searches = Searches(Scorer(blocked, journeys_of(blocked.case)), Budget())
    rule = searches.task.by_thumb
    minutes = rule.merits.passenger_minutes - gain * searches.scale.passenger_minutes
    lucky = replace(rule, id="lucky", merits=rule.merits._replace(passenger_minutes=minutes))
    searches.each[0].all_findings.note(lucky)
    assert (searches.shortlist(lambda: False)[0].id == "lucky") == is_taken
