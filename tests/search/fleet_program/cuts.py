from dataclasses import replace

from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.settings import Fleet

TO_THE_END = Budget(evaluations=10**6, strategy="mesa")


def with_settings(situation, **fleet):
    settings = situation.case.settings.model_copy(update={"fleet": Fleet(**fleet)})
    return replace(situation, case=replace(situation.case, settings=settings))


def with_cut(situation, **fields):
    fleet = replace(situation.disruption.fleet, **fields)
    return replace(situation, disruption=replace(situation.disruption, cuts=(fleet,)))


def best(result):
    """The one with the least inconvenience."""
    return next(plan for plan in result.plans if plan.on_front)


def running(situation, plan):
    """The published trains that run."""
    return {movement.train.id for movement in movements(situation.case, plan) if movement.train}
