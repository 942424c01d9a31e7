"""A plan's figures, in the order and the units of a card."""

from collections.abc import Callable

from app.desk.front import MEASURES
from app.numerals import figure, signed
from turnout.model.clock import format_minute
from turnout.model.result import ScoredPlan


def _back_to_normal(plan: ScoredPlan) -> str:
    time = plan.figures.back_to_normal
    return "on time" if time is None else format_minute(time)


_HOURS = MEASURES["passenger_minutes"]

FIGURES: dict[str, Callable[[ScoredPlan], str]] = {
    _HOURS.name: lambda plan: figure(_HOURS.rounded(plan)),
    "People who give up": lambda plan: figure(plan.figures.gave_up),
    "Trains cancelled": lambda plan: figure(plan.figures.trains_cancelled),
    "Trains cut short": lambda plan: figure(plan.figures.trains_cut),
    "Worst delay, min": lambda plan: figure(round(plan.figures.worst_delay_minutes)),
    "Back to normal at": _back_to_normal,
    "Change in cost": lambda plan: signed(round(plan.scores.cost)),
    "Orders to give": lambda plan: figure(plan.scores.decisions or 0),
}
