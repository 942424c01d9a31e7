"""The assignment's kernels against the plain one."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import example
from tests.plain.assignment import Assigner
from tests.random_cases import random_situation
from tests.search.soundness import random_plans
from turnout.passengers.journeys import Journeys
from turnout.passengers.sampling import sample_for
from turnout.prepared import journeys_of
from turnout.scores.scorer import Scorer


def passenger_minutes(situation, plan):
    journeys = journeys_of(situation.case)
    return Scorer(situation, journeys).score(journeys.index.day(plan)).passenger_minutes


@pytest.mark.parametrize("seed", range(60))
def test_with_room_for_all_passengers_lose_what_the_plain_assignment_says(seed):
    situation = random_situation(seed, tight_capacities=False, delays=False)
    plain = Assigner(situation)
    for plan, _ in random_plans(situation, seed, 3):
        assert passenger_minutes(situation, plan) == pytest.approx(
            plain.passenger_minutes(plan), abs=0.01
        )


def test_in_full_trains_they_differ_only_now_and_then_by_how_a_tie_is_broken():
    pairs = []
    for seed in range(80):
        situation = random_situation(seed, delays=False)
        if any((train.capacity or 100) < 20 for train in situation.case.trains):
            plain = Assigner(situation)
            for plan, _ in random_plans(situation, seed, 3):
                pairs.append((passenger_minutes(situation, plan), plain.passenger_minutes(plan)))
    fast, slow = np.array(pairs).T
    assert len(pairs) > 60
    assert np.isclose(fast, slow, atol=0.01).mean() > 0.9
    assert fast.sum() == pytest.approx(slow.sum(), rel=0.007)


def test_goals_labelled_in_batches_give_the_same_while_trains_have_room():
    situation = random_situation(3, tight_capacities=False)
    journeys = journeys_of(situation.case)
    ((plan, merits),) = random_plans(situation, 3, 1)
    batched = Journeys.of_these(journeys.index, journeys.passengers.copy(), goals_at_once=2)
    scorer = Scorer(situation, batched)
    assert len(scorer.crowd.batch_ends) > 2
    assert scorer.score(journeys.index.day(plan)).passenger_minutes == merits[0] > 0


def test_a_sample_of_a_large_demand_is_close_to_the_whole():
    blocked = example("vaud", "lau-ren-sudden")
    crowded = replace(
        blocked.case,
        trains=tuple(replace(t, capacity=4 * t.capacity) for t in blocked.case.trains),
        demand=tuple(replace(row, passengers=4 * row.passengers) for row in blocked.case.demand),
    )
    situation, journeys = replace(blocked, case=crowded), journeys_of(crowded)
    sample = sample_for(situation, journeys, hit=6000)
    assert len(sample.passengers) < len(journeys.passengers) / 3
    for plan, merits in random_plans(situation, 1, 3):
        estimate = Scorer(situation, sample).score(journeys.index.day(plan))
        assert estimate.passenger_minutes == pytest.approx(merits.passenger_minutes, rel=0.05)
