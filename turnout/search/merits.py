"""What is known of a plan when it is compared with others, and how that is weighed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from turnout.model.settings import Recommendation
from turnout.search.archive import Point
from turnout.tuning import WEIGHING


class Merits(NamedTuple):
    passenger_minutes: float
    cost: float
    deviation: float
    recovery_minutes: float
    disturbed_minutes: float
    """Until the day is back to normal, which is never before its recovery time."""
    decisions: int
    added_cost: float
    strain: float
    """Piles of trains, units out of place and the like, in orders' worth of trouble."""
    minutes_too_late: float
    """Beyond the limit on delays, over all trains. Only plans with none are offered."""
    early: int = 0
    """Trains that leave before their time, though nobody could have been told."""
    unserved: float = 0
    """The share of a long closure that has no bus."""
    unserved_cost: float = 0
    """What those buses would cost. It is no saving to leave them out."""
    stranded: int = 0
    """Passengers who are left for the night."""
    risk: float = 0
    """The passenger minutes that an overrun would add, times its chance, where that is known."""
    uncrewed: int = 0
    """Pieces of trains for which no crew has been found, and which cannot be cancelled."""

    @property
    def objectives(self) -> Point:
        return self.passenger_minutes, self.cost, self.deviation

    @property
    def faults(self) -> int:
        """A plan with any is recommended only if no other has fewer."""
        return 4 * (self.uncrewed > 0) + 2 * (self.stranded > 0) + (self.early > 0)


Aim = Callable[[Merits], float]
"""It weighs a plan, and less is better."""


@dataclass(frozen=True)
class Scale:
    """Weighs plans as shares of what they would be unaided (Altazin et al. 2020, section 3.3)."""

    weights: Recommendation
    passenger_minutes: float
    disturbed_minutes: float
    trifle: float = 0
    """The passenger minutes that are too few to matter on a railway of this size."""

    @classmethod
    def of(
        cls,
        weights: Recommendation,
        baselines: tuple[Merits, Merits],
        passengers: int,
        stranded_minutes: float,
    ) -> Self:
        """Passengers are measured against the better baseline, and recovery against `hold`.

        Against a `hold` that is ruinous, a day's worth of passenger hours would weigh less than one
        order. Against one that does next to no harm, trifles would look large. So the penalty for
        a night at a station is left out too.
        """
        hold = baselines[0]
        minutes = min(
            each.passenger_minutes - stranded_minutes * each.stranded for each in baselines
        )
        return cls(
            weights,
            max(minutes, WEIGHING.least_passenger_minutes),
            max(hold.disturbed_minutes, WEIGHING.least_recovery_minutes),
            WEIGHING.trifle * passengers,
        )

    def less(self, minutes: float) -> Self:
        """For a re-plan, where so many are lost whatever is decided."""
        least = max(
            WEIGHING.least_passenger_minutes, WEIGHING.least_at_stake * self.passenger_minutes
        )
        return replace(self, passenger_minutes=max(least, self.passenger_minutes - minutes))

    def harm(self, plan: Merits) -> float:
        """To passengers, with added cost counted in. Money saved is no gain."""
        cost = plan.added_cost + plan.unserved_cost
        minutes = plan.passenger_minutes + self.weights.minutes_per_cost * cost
        for_no_bus = WEIGHING.for_no_bus + WEIGHING.orders_for_no_bus * self._per_order
        beside = WEIGHING.per_fault * plan.faults + for_no_bus * plan.unserved
        return minutes / self.passenger_minutes + beside

    def slowness(self, plan: Merits) -> float:
        return plan.disturbed_minutes / self.disturbed_minutes

    def effort(self, plan: Merits) -> float:
        beyond = max(0, plan.decisions - WEIGHING.orders_at_a_glance)
        return self._per_order * (plan.decisions + beyond + plan.strain)

    @cached_property
    def _per_order(self) -> float:
        most = max(WEIGHING.most_per_decision * self.passenger_minutes, self.trifle)
        least = min(most, self.weights.least_minutes_per_decision) / self.passenger_minutes
        return max(self.weights.decision_weight, least)

    def point(self, plan: Merits) -> Point:
        return self.harm(plan), self.slowness(plan), self.effort(plan)

    def balanced(self, plan: Merits) -> float:
        harm = self.harm(plan) + plan.risk / self.passenger_minutes
        return harm + self.weights.recovery_weight * self.slowness(plan) + self.effort(plan)

    def for_recovery(self, plan: Merits) -> float:
        """Recovery first. An order must still be worth giving."""
        return self.balanced(plan) + 3 * self.slowness(plan)

    def for_passengers(self, plan: Merits) -> float:
        """Passengers first. An order must still be worth giving."""
        return self.harm(plan) + self.effort(plan) / 2

    def is_sensible(self, plan: Merits, balanced: Merits) -> bool:
        """Passengers may lose a share more only for as large a share off the disturbed time."""
        sooner = 1 - plan.disturbed_minutes / max(1, balanced.disturbed_minutes)
        allowed = min(max(0, sooner), WEIGHING.worse_for_passengers) * abs(
            balanced.passenger_minutes
        )
        return (
            plan.passenger_minutes <= balanced.passenger_minutes + allowed
            and self.balanced(plan) <= self.balanced(balanced) + WEIGHING.most_given_up
        )

    def puts_to_shame(self, baseline: Merits, plan: Merits) -> bool:
        """Passengers may lose a little more than unaided, for fewer orders or a sooner end."""
        if baseline.faults > plan.faults or baseline.decisions > max(
            plan.decisions, self.weights.most_decisions
        ):
            return False
        buys = plan.decisions < baseline.decisions or self.is_clearly_sooner(plan, baseline)
        is_kinder = plan.stranded < baseline.stranded or plan.unserved < baseline.unserved / 2
        # The first order must be worth disturbing the day for.
        is_far_sooner = plan.disturbed_minutes <= WEIGHING.far_sooner * baseline.disturbed_minutes
        buys = (buys and (baseline.decisions > 0 or is_far_sooner)) or is_kinder
        is_idle = (
            plan.decisions > baseline.decisions and not buys and plan.faults == baseline.faults
        )
        least = (baseline.decisions == 0) * min(
            max(WEIGHING.share_worth_acting * baseline.passenger_minutes, self.trifle),
            WEIGHING.worth_acting * self.weights.least_minutes_per_decision,
        )
        if is_idle and plan.passenger_minutes >= baseline.passenger_minutes - least:
            return True
        allowed = (
            buys
            * WEIGHING.worse_than_unaided
            * max(baseline.passenger_minutes, self.weights.least_minutes_per_decision * 10)
        )
        return plan.passenger_minutes > baseline.passenger_minutes + allowed

    def is_clearly_sooner(self, plan: Merits, balanced: Merits) -> bool:
        sooner, minutes = (
            balanced.disturbed_minutes - plan.disturbed_minutes,
            WEIGHING.sooner_minutes,
        )
        share = WEIGHING.sooner_share * balanced.disturbed_minutes
        return sooner >= min(minutes, max(minutes / 2, share))
