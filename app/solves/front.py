"""The front of a result, narrowed by a bound on each score."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from turnout.errors import InputError, Problem
from turnout.model.result import Result, ScoredPlan
from turnout.results.nearest import nearest_to_published


@dataclass(frozen=True)
class Measure:
    """A score in the unit that people read it in."""

    score: str
    bound: str
    """What its bound is called in an address."""
    name: str
    per_unit: float = 1

    def of(self, plan: ScoredPlan) -> float:
        return float(getattr(plan.scores, self.score) or 0) / self.per_unit

    def rounded(self, plan: ScoredPlan) -> float:
        """As it is shown, so that a bound copied from a plan's figure keeps that plan."""
        value = self.of(plan)
        return round(value, 1 if self.per_unit > 1 and abs(value) < 100 else 0)


MEASURES = {
    measure.score: measure
    for measure in (
        Measure("passenger_minutes", "max_passenger_hours", "Passenger hours lost", 60),
        Measure("cost", "max_cost", "Change in cost"),
        Measure("deviation", "max_deviation", "Deviation"),
        Measure("recovery_minutes", "max_recovery_minutes", "Minutes to recover"),
        Measure("decisions", "max_orders", "Orders"),
    )
}


@dataclass(frozen=True)
class Front:
    within: list[ScoredPlan]
    """The best for passengers first."""
    beyond: list[ScoredPlan]
    nearest: ScoredPlan | None
    """Of those within the bounds, the nearest to the published day."""


def read_bounds(given: Mapping[str, str]) -> dict[Measure, float]:
    texts = {measure: given.get(measure.bound, "").strip() for measure in MEASURES.values()}
    return {measure: _number(text, measure) for measure, text in texts.items() if text}


def _number(text: str, measure: Measure) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(Problem(f"{text!r} is not a number.", field=measure.bound))
    return number


def bounded_front(result: Result, bounds: Mapping[Measure, float]) -> Front:
    within: list[ScoredPlan] = []
    beyond: list[ScoredPlan] = []
    for plan in sorted(result.plans, key=lambda plan: plan.scores.passenger_minutes):
        if plan.on_front:
            fits = all(measure.rounded(plan) <= most for measure, most in bounds.items())
            (within if fits else beyond).append(plan)
    return Front(within, beyond, nearest_to_published(within))
