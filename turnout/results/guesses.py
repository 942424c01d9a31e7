"""The guesses that a whole plan rests on, so that a planner can confirm those that matter."""

from turnout.actions.borne_out import is_borne_out
from turnout.actions.guesses import ChangedTrains, Guess, under_step, under_trouble
from turnout.model.movement import planned_movement
from turnout.model.plan import Plan
from turnout.model.situation import Situation

__all__ = ["Guess", "guesses_under", "is_borne_out"]


def guesses_under(situation: Situation, plan: Plan) -> set[Guess]:
    """Of its orders, of its changed trains and of the trouble. Nothing is timed or seated again."""
    case = situation.case
    planned = [planned_movement(case, service) for service in plan.services]
    changed = ChangedTrains(case, planned, plan.cancelled)
    steps = (step for action in plan.actions for step in action.steps)
    return {
        *under_trouble(situation),
        *(guess for step in steps for guess in under_step(case, step)),
        *(guess for movement in planned for guess in changed.under(movement)),
    }
