"""What holds for every fleet cut, on random railways."""

import pytest

from tests.search.fleet_program.cuts import best, random_cut, running
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.lines import directions
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.solve import solve


@pytest.mark.parametrize("seed", range(30))
def test_mesas_plans_keep_the_rules_and_the_cut_and_leave_other_trains_alone(seed):
    cut = random_cut(seed)
    result, fleet = solve(cut, Budget(evaluations=40, strategy="mesa")), cut.disruption.fleet
    trains = fleet.trains(cut.case)
    scheduler = Scheduler(cut, journeys_of(cut.case).index)
    # Too few units can leave none for the trains after the cut, whatever runs during it.
    later = {t.id for t in cut.case.trains if t.departure >= fleet.end}
    must_change = later if fleet.units and later.intersection(result.hold.cancelled) else set()
    for plan in *result.plans, result.rule_of_thumb:
        evaluation = evaluate(cut, plan)
        assert (evaluation.violations, evaluation.scores) == ((), plan.scores)
        assert scheduler.schedule(plan.actions).services == plan.services
        changed = {*plan.cancelled, *(service.train for service in plan.services)} - {None}
        assert changed - must_change <= {train.id for train in trains}
        for way in directions(trains) if fleet.keep else ():
            assert len(running(cut, plan) & {train.id for train in way}) == min(
                fleet.keep, len(way)
            )
        assert plan.figures.fleet.units <= (fleet.units or plan.figures.fleet.units)
    assert result.rule_of_thumb.figures.fleet.trains_retimed == 0
    least = best(result).scores.inconvenience
    assert result.fleet.bound <= least <= result.rule_of_thumb.scores.inconvenience
