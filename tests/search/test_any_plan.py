"""What holds for every plan that the search can reach, on random railways."""

from dataclasses import replace

import pytest

from tests.random_cases import random_situation, with_infrastructure, with_joins
from tests.random_terminals import OTHER_TERMINAL, with_other_terminal
from tests.search.soundness import assert_any_plan_is_sound, random_plans
from turnout.model.situation import Situation
from turnout.search.proposers.moves.services import divert


@pytest.mark.parametrize("seed", range(120))
def test_it_keeps_the_rules_follows_from_its_actions_and_is_scored_as_defined(seed):
    assert_any_plan_is_sound(random_situation(seed, passengers=30), seed)


@pytest.mark.parametrize("seed", range(60))
def test_so_it_is_with_loops_crossovers_sides_sidings_unit_types_and_links(seed):
    usual = random_situation(seed, passengers=30)
    assert_any_plan_is_sound(replace(usual, case=with_infrastructure(usual.case, seed)), seed)


def _cut_off(seed):
    usual = random_situation(seed, passengers=30)
    case = with_infrastructure(usual.case, seed) if seed % 3 == 0 else usual.case
    case = with_joins(case, seed) if seed % 5 == 0 else case
    case, closure = with_other_terminal(case, seed, usual.disruption.closures[0].start)
    others = usual.disruption.troubles if seed % 2 else ()
    return Situation(case, usual.disruption.with_troubles([closure, *others]))


@pytest.mark.parametrize("seed", range(60))
def test_so_it_is_where_trains_can_use_another_terminal(seed):
    assert_any_plan_is_sound(_cut_off(seed), seed, favoured=[divert])


def test_those_plans_do_end_and_start_trains_there():
    plans = (p for n in range(12) for p, _ in random_plans(_cut_off(n), n, 4, favoured=[divert]))
    services = [service for plan in plans for service in plan.services if service.train]
    assert any(each.calls[0].station == OTHER_TERMINAL for each in services)
    assert any(each.calls[-1].station == OTHER_TERMINAL and each.forms for each in services)
