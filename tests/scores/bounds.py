from turnout.prepared import journeys_of
from turnout.scores.bound.least_loss import least_passenger_minutes
from turnout.scores.scorer import Scorer
from turnout.search.baselines import baselines_of, evaluator_for


def held(situation):
    """The scorer, the day with no order, and that as a plan."""
    scorer = Scorer(situation, journeys_of(situation.case))
    evaluator = evaluator_for(scorer)
    day = evaluator.outcome(baselines_of(evaluator, [])[0]).day
    return scorer, day, evaluator.space.scheduler.plan(day)


def bound(situation):
    return least_passenger_minutes(*held(situation)[:2])
