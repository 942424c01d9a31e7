"""A plan's figures, in the order and the units of a card."""

from collections.abc import Callable
from dataclasses import dataclass

from app.shared.numerals import figure, signed
from app.solves.front import MEASURES
from turnout.model.clock import format_minute
from turnout.model.result import Result, ScoredPlan
from turnout.model.situation import Situation
from turnout.troubles.trouble import NEXT_DAY


@dataclass(frozen=True)
class Figure:
    name: str
    of: Callable[[ScoredPlan], float | None]
    written: Callable[[float], str] = figure
    if_none: str = "–"
    unit_of_change: str = ""

    def text(self, plan: ScoredPlan) -> str:
        value = self.of(plan)
        return self.if_none if value is None else self.written(value)

    def change(self, plan: ScoredPlan, other: ScoredPlan) -> str:
        """How much more than the other plan's; nothing where the figure itself says that."""
        own, theirs = self.of(plan), self.of(other)
        if own is None or not theirs or own == theirs:
            return ""
        return signed(own - theirs) + self.unit_of_change


def _normal_minute(plan: ScoredPlan) -> int | None:
    time = plan.figures.back_to_normal
    return None if time is None else time // 60


def _that_day(minute: float) -> str:
    return format_minute(60 * int(minute)) if 60 * minute < NEXT_DAY else "later day"


def _of_the_cut(name: str, field: str) -> Figure:
    return Figure(name, lambda plan: round(getattr(plan.figures.fleet, field)))


_HOURS = Figure(MEASURES["passenger_minutes"].name, MEASURES["passenger_minutes"].rounded)
_GIVE_UP = Figure("People who give up", lambda plan: plan.figures.gave_up)
_STRANDED = Figure("Left for the night", lambda plan: plan.figures.stranded)
_LATE = Figure("Trains late", lambda plan: plan.figures.trains_late)
_CANCELLED = Figure("Trains cancelled", lambda plan: plan.figures.trains_cancelled)
_CUT = Figure("Trains cut short", lambda plan: plan.figures.trains_cut)
_WORST = Figure("Worst delay, min", lambda plan: round(plan.figures.worst_delay_minutes))
_NORMAL = Figure("Back to normal at", _normal_minute, _that_day, "on time", " min")
_COST = Figure("Change in cost", lambda plan: round(plan.scores.cost), signed)
_ORDERS = Figure("Orders to give", lambda plan: plan.scores.decisions or 0)
_DUTIES = Figure("Duties changed", lambda plan: getattr(plan.figures.crews, "duties_changed", None))
_LET_DOWN = Figure("People let down", lambda plan: round(plan.scores.inconvenience or 0))
_KEPT = _of_the_cut("Trains that run", "trains_kept")
_RETIMED = _of_the_cut("Trains retimed", "trains_retimed")
_UNITS = _of_the_cut("Units needed", "units")
_GAP = _of_the_cut("Longest gap, min", "longest_gap_minutes")

OF_A_CLOSURE = _HOURS, _GIVE_UP, _CANCELLED, _CUT, _WORST, _NORMAL, _COST, _ORDERS
_OF_DELAYS = _HOURS, _NORMAL, _LATE, _WORST, _CANCELLED, _CUT, _GIVE_UP, _ORDERS
_OF_A_CUT = _HOURS, _GIVE_UP, _LET_DOWN, _KEPT, _RETIMED, _UNITS, _GAP, _COST, _ORDERS
_OF_A_MIX = _HOURS, _GIVE_UP, _LET_DOWN, _UNITS, *OF_A_CLOSURE[2:]


def figures_for(situation: Situation, result: Result) -> tuple[Figure, ...]:
    first, *others = _usual(situation, result)
    plans = filter(None, (result.hold, result.rule_of_thumb, *result.plans))
    is_night = any(plan.figures.stranded or plan.figures.by_taxi for plan in plans)
    if result.hold.figures.crews:
        others.append(_DUTIES)
    return (first, _STRANDED, *others) if is_night else (first, *others)


def _usual(situation: Situation, result: Result) -> tuple[Figure, ...]:
    felt = situation.felt
    if result.fleet and felt.cuts:
        return _OF_A_CUT if felt.troubles == felt.cuts else _OF_A_MIX
    return OF_A_CLOSURE if felt.restrictions or felt.of_crews else _OF_DELAYS
