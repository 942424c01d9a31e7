"""A solved plan, kept as the railway's contingency plan for its stretch."""

from turnout.errors import InputError, Problem
from turnout.formats.documents import validated
from turnout.model.contingency import ContingencyPlan
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.replanning import caught_up
from turnout.schedule.scheduler import Scheduler
from turnout.search.contingency.drawing_up import draw_up
from turnout.search.contingency.matching import full_closures
from turnout.search.space import SearchSpace

__all__ = ["contingency_plan_of", "full_closures"]


def contingency_plan_of(
    situation: Situation, plan: Plan, name: str, closure: int = 0
) -> ContingencyPlan:
    """For the one of `full_closures` with that position. Its `note` says what is left out."""
    name = validated(ContingencyPlan, {"name": name, "between": [], "orders": []}, None).name
    situation = caught_up(situation)
    closures = full_closures(situation)
    if not closures:
        raise InputError("Only a plan for a closure of all tracks can be a contingency plan.")
    if not 0 <= closure < len(closures):
        raise InputError(Problem(f"This must be from 0 to {len(closures) - 1}.", field="closure"))
    space = SearchSpace(Scheduler(situation, journeys_of(situation.case).index))
    return draw_up(space, plan, closures[closure], name)
