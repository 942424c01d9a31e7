"""What holds for every plan that the search can reach, on random railways."""

import pytest

from tests.random_cases import random_situation
from tests.search.soundness import assert_any_plan_is_sound


@pytest.mark.parametrize("seed", range(120))
def test_it_keeps_the_rules_follows_from_its_actions_and_is_scored_as_defined(seed):
    assert_any_plan_is_sound(random_situation(seed, passengers=30), seed)
