"""What holds for every plan that the search can reach, on random railways."""

from dataclasses import replace

import pytest

from tests.random_cases import random_situation, with_infrastructure
from tests.search.soundness import assert_any_plan_is_sound


@pytest.mark.parametrize("seed", range(120))
def test_it_keeps_the_rules_follows_from_its_actions_and_is_scored_as_defined(seed):
    assert_any_plan_is_sound(random_situation(seed, passengers=30), seed)


@pytest.mark.parametrize("seed", range(60))
def test_so_it_is_with_loops_crossovers_sides_sidings_unit_types_and_links(seed):
    usual = random_situation(seed, passengers=30)
    assert_any_plan_is_sound(replace(usual, case=with_infrastructure(usual.case, seed)), seed)
