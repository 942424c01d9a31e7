"""The solver, on real feeds."""

from functools import cache

import pytest

from tests.feeds import FEEDS, imported, needs_feeds
from turnout.evaluate import evaluate
from turnout.formats.disruptions import read_disruption
from turnout.model.budget import Budget
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.solve import solve
from turnout.troubles.disruption import Disruption

pytestmark = needs_feeds


@cache
def railway(name):
    if name == "bart":
        return imported(name, demand=FEEDS / name / "demand.csv", capacity=1100)
    return imported(name)


@pytest.mark.parametrize(
    "name", ["caltrain", "bart", "bart-2019", "swiss-zug", "septa-rail", "metro-north"]
)
def test_the_scheduler_gives_back_the_published_day_and_it_scores_nothing(name):
    undisturbed = Situation(railway(name), Disruption())
    assert Scheduler(undisturbed, journeys_of(undisturbed.case).index).schedule([]) == Plan()
    assert {*evaluate(undisturbed, Plan()).scores.model_dump().values()} == {0}


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("caltrain", "palo-alto"),
        ("caltrain", "one-track"),
        ("bart", "transbay"),
        ("bart", "rockridge"),
    ],
)
def test_a_disruption_solves_and_no_plan_is_withheld(name, file, caplog):
    case = railway(name)
    disruption = read_disruption(FEEDS / name / "disruptions" / f"{file}.json", case)
    result = solve(Situation(case, disruption), Budget(evaluations=120))
    balanced = result.plan(result.recommended[0].plan)
    assert balanced.scores.passenger_minutes <= result.hold.scores.passenger_minutes
    assert evaluate(Situation(case, disruption), balanced).scores == balanced.scores
    assert not caplog.records
