"""What holds for any series of changes, on random railways."""

from collections import Counter
from random import Random

import pytest

from tests.editing.changes import balanced, breaches, random_change, searched_on
from tests.random_cases import random_situation, random_trouble
from tests.replanning.working_plans import later
from tests.search.beam.delays import random_delays
from tests.search.fleet_program.cuts import random_cut
from turnout.editing.editor import PlanEditor
from turnout.errors import InputError
from turnout.evaluate import evaluate
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler

SEEDS = range(4)


def closed(seed):
    return random_situation(seed, passengers=30)


def other_trouble(seed):
    return random_trouble(seed, ("no_stop", "speed_limit", "failure")[seed % 3])


def planned_again(seed):
    first = closed(seed)
    if not first.disruption.closures:
        pytest.skip("This one has no closure.")
    end = first.disruption.closures[0].end
    return later(first, balanced(first, 40), first.start + 600, end + 900)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "troubled", [closed, random_delays, random_cut, planned_again, other_trouble]
)
def test_a_changed_plan_is_checked_and_scored_as_any_and_a_search_keeps_its_locks(troubled, seed):
    situation, dice, made = troubled(seed), Random(seed), Counter()
    scheduler = Scheduler(situation, journeys_of(situation.case).index)
    changer = PlanEditor(situation)
    plan = balanced(situation, 3 if situation.disruption.fleet else 40)
    for _ in range(14):
        try:
            new = changer.change(plan, random_change(dice, situation, plan))
        except InputError:
            continue
        evaluation = evaluate(situation, new)
        assert (new.violations, new.scores) == (evaluation.violations, evaluation.scores)
        assert scheduler.schedule(new.actions).services == new.services
        assert breaches(situation.case, new.locks, new) == []
        assert new.changed.previous == plan.id
        made[bool(new.violations)] += 1
        plan = plan if new.violations else new
    assert made[False]
    for action in plan.actions:
        assert changer.leave_out(plan, action.id).text.startswith("Without it, ")
    try:
        result = searched_on(situation, plan, 3 if situation.disruption.fleet else 40)
    except InputError as error:
        assert situation.disruption.fleet
        assert "the locks" in str(error)
        return
    for found in result.plans:
        assert breaches(situation.case, plan.locks, found) == []
        assert evaluate(situation, found).violations == ()
