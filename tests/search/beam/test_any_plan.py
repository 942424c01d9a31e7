"""What holds for every plan that a delay's search can reach, on random railways."""

from collections import Counter

import pytest

from tests.plain.event_graph import earliest_times
from tests.random_cases import PLAIN
from tests.search.beam.delays import plain_flows, random_delays, random_plans
from turnout.evaluate import evaluate
from turnout.model.movement import movements
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.scores.scorer import Scorer

_IN_THE_GRAPH = "branches", "loops", "expresses", "fixed_trains", "unit_types", "running_margin"


def test_it_keeps_the_rules_follows_from_its_actions_and_scores_as_the_search_saw():
    kinds = Counter()
    for seed in range(80):
        situation = random_delays(seed)
        scheduler = Scheduler(situation, journeys_of(situation.case).index)
        for plan, outcome in random_plans(situation, seed, 6):
            evaluation = evaluate(situation, plan)
            assert evaluation.violations == (), seed
            assert scheduler.schedule(plan.actions) == plan, seed
            assert (evaluation.scores.passenger_minutes, evaluation.scores.recovery_minutes) == (
                pytest.approx((outcome["passenger_minutes"], outcome["recovery"] / 60), abs=0.011)
            ), seed
            kinds.update(action.kind for action in plan.actions)
    assert set(kinds) == {"turn", "cancel", "skip", "stop", "hold", "reorder", "extra", "start"}


@pytest.mark.parametrize("seed", range(40))
def test_delays_spread_as_in_the_event_graph(seed):
    situation = random_delays(seed, passengers=10, **PLAIN | dict.fromkeys(_IN_THE_GRAPH, True))
    for plan, _ in random_plans(situation, seed, 3):
        made = {movement.id: movement.visits for movement in movements(situation.case, plan)}
        expected = earliest_times(situation, plan)
        assert {key: getattr(made[key[0]][key[1]], key[2]) for key in expected} == expected


@pytest.mark.parametrize("seed", range(40))
def test_flows_agree_with_groups_followed_one_by_one_and_nobody_is_lost_or_made_up(seed):
    situation = random_delays(seed, passengers=80)
    journeys = journeys_of(situation.case)
    measure, plain = Scorer(situation, journeys).measure, plain_flows(situation)
    assert measure.published_minutes == pytest.approx(plain.published.seconds / 60)
    for plan, _ in random_plans(situation, seed, 3):
        fast, slow = measure.carry(journeys.index.day(plan)), plain.carry(plan)
        assert fast.minutes == pytest.approx(
            (slow.seconds - plain.published.seconds) / 60, abs=1e-3
        )
        assert sorted(fast.loads[fast.loads > 1e-4]) == pytest.approx(
            sorted(load for load in slow.loads.values() if load > 1e-4), abs=1e-5
        )
        came = measure.flows.pieces["passengers"].sum()
        assert slow.arrived + fast.gave_up == pytest.approx(came) == plain.published.came
