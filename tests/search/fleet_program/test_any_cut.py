"""What holds for every fleet cut, on random railways."""

from random import Random

import pytest

from tests.builders import fleet_cut, situation
from tests.random_cases import random_case
from tests.search.fleet_program.cuts import best, running, with_settings
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.lines import directions
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.solve import solve


def random_cut(seed):
    case, dice = random_case(seed, passengers=150), Random(seed)
    line = dice.choice([train.line for train in case.trains if not train.fixed])
    now = dice.choice([None, 6 * 3600 + 60 * dice.randrange(20, 50)])
    cuts = [
        fleet_cut(line, "06:15", "08:00", **{by: n})
        for by in ("keep", "units")
        for n in range(1, 6)
    ]
    cuts = [cut for cut in cuts if not cut.fault(situation(case, now=now))]
    if not cuts:
        pytest.skip("This line has no train to cut.")
    return with_settings(
        situation(case, dice.choice(cuts), now=now),
        vehicles=dice.choice(["distinct", "distinct", "equal"]),
        longest_shift_minutes=4,
        extra_dwell_minutes=dice.choice([0, 2]),
    )


@pytest.mark.parametrize("seed", range(30))
def test_mesas_plans_keep_the_rules_and_the_cut_and_leave_other_trains_alone(seed):
    cut = random_cut(seed)
    result, fleet = solve(cut, Budget(evaluations=40, strategy="mesa")), cut.disruption.fleet
    trains = fleet.trains(cut.case)
    scheduler = Scheduler(cut, journeys_of(cut.case).index)
    for plan in *result.plans, result.rule_of_thumb:
        evaluation = evaluate(cut, plan)
        assert (evaluation.violations, evaluation.scores) == ((), plan.scores)
        assert scheduler.schedule(plan.actions).services == plan.services
        changed = {*plan.cancelled, *(service.train for service in plan.services)} - {None}
        assert changed <= {train.id for train in trains}
        for way in directions(trains) if fleet.keep else ():
            assert len(running(cut, plan) & {train.id for train in way}) == min(
                fleet.keep, len(way)
            )
        assert plan.figures.fleet.units <= (fleet.units or plan.figures.fleet.units)
    assert result.rule_of_thumb.figures.fleet.trains_retimed == 0
    least = best(result).scores.inconvenience
    assert result.fleet.bound <= least <= result.rule_of_thumb.scores.inconvenience
