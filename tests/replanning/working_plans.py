from dataclasses import replace

from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.situation import Working
from turnout.prepared import journeys_of
from turnout.replanning import present
from turnout.schedule.scheduler import Scheduler
from turnout.solve import solve


def balanced(result):
    return result.plan(result.recommended[0].plan)


def steps_of(actions):
    return {step for action in actions for step in action.steps}


def later(situation, plan, now, end=None, **live):
    """The present under that plan, with the first closure ending then."""
    disruption = replace(situation.disruption, now=now)
    if end is not None:
        first, *others = disruption.troubles
        disruption = disruption.with_troubles([replace(first, end=end), *others])
    since = situation.working.since if situation.working else situation.start
    return present(situation.case, disruption, working=Working(plan, since), **live)


def history(case, plan, now):
    """All that has happened by then, whatever the plan calls its services."""
    events = []
    for movement in movements(case, plan):
        whose, visits = movement.train.id if movement.train else movement.kind, movement.visits
        events += [(v.arrival, whose, v.station, "in") for v in visits[1:] if v.arrival < now]
        events += [(v.departure, whose, v.station, "out") for v in visits[:-1] if v.departure < now]
    return sorted(events)


def solved_soundly(situation, before, evaluations=150):
    """Every plan of the result keeps the rules and the past, and follows from its actions."""
    result = solve(situation, Budget(evaluations=evaluations))
    case, now = situation.case, situation.now
    scheduler = Scheduler(situation, journeys_of(case).index)
    chosen = [result.plan(pick.plan) for pick in result.recommended]
    for plan in filter(None, (*chosen, *result.plans[:4], result.hold, result.rule_of_thumb)):
        evaluation = evaluate(situation, plan)
        assert (evaluation.violations, evaluation.scores) == ((), plan.scores)
        assert history(case, plan, now) == history(case, before, now)
        assert scheduler.schedule(plan.actions).services == plan.services
    return result
