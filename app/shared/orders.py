"""A plan's orders, in the sequence in which every list and figure numbers them."""

from turnout.model.action import Action
from turnout.model.plan import Plan
from turnout.model.result import ScoredPlan, Wait
from turnout.model.situation import Situation

_SOON_SECONDS = 15 * 60


def orders(plan: Plan) -> list[Action]:
    """The new ones, by deadline; those with none come last."""
    return sorted(
        (action for action in plan.actions if not action.given),
        key=lambda action: (action.decide_by is None, action.decide_by or 0),
    )


def holds(plan: ScoredPlan, situation: Situation) -> tuple[list[Wait], list[Wait]]:
    """The trains to hold right now, and those that can wait until the orders have gone out."""
    now = situation.now
    urgent = [wait for wait in plan.holds if now is not None and wait.start <= now + _SOON_SECONDS]
    return urgent, [wait for wait in plan.holds if wait not in urgent]


def is_pending(action: Action, situation: Situation) -> bool:
    """Whether some of an order that has gone out can still be taken back."""
    return not (situation.working and situation.working.settled.issuperset(action.steps))
