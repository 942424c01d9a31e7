"""The published day is laid out once for each case."""

from dataclasses import replace

from tests.random_cases import random_case
from turnout.model.movement import as_published, movements
from turnout.model.plan import Plan


def test_a_case_never_gets_the_day_of_one_that_is_gone():
    """Each copy is freed at once, so the next is likely to have its address."""
    whole = random_case(1)
    for size in range(len(whole.trains)):
        day = movements(replace(whole, trains=whole.trains[:size]), Plan())
        assert day == list(map(as_published, whole.trains[:size]))


def test_a_caller_may_change_the_list_that_it_is_given():
    case = random_case(2)
    movements(case, Plan()).clear()
    assert len(movements(case, Plan())) == len(case.trains)
