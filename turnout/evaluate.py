"""Checks and scores a plan that anyone has made."""

from turnout.errors import InputError
from turnout.model.action import count_new
from turnout.model.movement import planned_movement
from turnout.model.plan import Plan, Service
from turnout.model.result import Evaluation
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.replanning import caught_up
from turnout.results.caveats import assumptions
from turnout.rules.checker import Checker
from turnout.rules.route import unreadable
from turnout.scores.scorer import Scorer


def evaluate(situation: Situation, plan: Plan) -> Evaluation:
    """A plan that breaks rules is scored too. One that names what the case lacks is bad input."""
    if faults := unreadable(situation.case, plan.with_moves):
        raise InputError(*(breach.finding("route").text for breach in faults))
    situation = caught_up(situation)
    verdict = Checker(situation).check(plan)
    journeys = journeys_of(situation.case)
    scorer, day = Scorer(situation, journeys), journeys.index.day(_failed(situation, plan))
    assumed = assumptions(scorer)
    if plan.actions and not (plan.cancelled or plan.services):
        assumed += (
            "Actions are counted, not applied: with no services, this is the published day.",
        )
    return Evaluation(
        feasible=verdict.feasible,
        violations=verdict.violations,
        warnings=verdict.warnings,
        scores=scorer.scores(day, scorer.score(day, taxis=plan.has_taxis), _decisions(plan)),
        assumptions=assumed,
    )


def _failed(situation: Situation, plan: Plan) -> Plan:
    """The disruption says which units fail, whatever the plan does."""
    ends = {(failure.train, failure.position) for failure in situation.disruption.failures}
    if not ends:
        return plan

    def marked(service: Service) -> Service:
        position = planned_movement(situation.case, service).visits[-1].position
        return service.model_copy(update={"fails": (service.train, position) in ends})

    return plan.model_copy(update={"services": tuple(map(marked, plan.services))})


def _decisions(plan: Plan) -> int | None:
    """None if it lacks the actions that its timetable needs. Delays alone may need none."""
    if plan.actions:
        return count_new(plan.actions)
    is_given = "actions" in plan.model_fields_set and not plan.cancelled
    is_added = any(service.train is None for service in plan.services)
    return 0 if (is_given and not is_added) or not (plan.cancelled or plan.services) else None
