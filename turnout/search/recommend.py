"""Chooses one to three plans that differ enough to matter (Altazin et al. 2020, section 3.3).

Balanced has the least sum of three terms. Passenger minutes, plus `minutes_per_cost` times any
added cost, count as a share of the better baseline's loss. The time until back to normal counts as
a share of holding's, times `recovery_weight`. Each order counts `decision_weight`, but at least
`least_minutes_per_decision`. Strain, reluctance and missing buses count as further orders.

Where no order is needed, a plan must cut the time until back to normal by a third, or save
passengers a tenth, or save three times what one order must.

The other two are chosen among plans whose sum is near Balanced's, with orders counting half. "Back
to normal soonest" is the best for passengers among the fastest to recover. "Best for passengers" is
the best for them within `recovery_threshold_minutes` of the fastest.
"""

from collections.abc import Callable, Sequence

from turnout.model.result import Label
from turnout.search.merits import Merits, Scale
from turnout.tuning import WEIGHING


def least(plans: Sequence[Merits], scale: Scale, aim: Callable[[Merits], float]) -> int:
    """The position of the best for an aim, among those with few enough orders."""
    return min(_givable(plans, scale), key=lambda n: aim(plans[n]))


def most_balanced(plans: Sequence[Merits], scale: Scale) -> int:
    """Of those that come near the least sum, the one with the fewest orders."""
    sums = {number: scale.balanced(plans[number]) for number in _givable(plans, scale)}
    near = min(sums.values()) + WEIGHING.near_tie
    return min((n for n in sums if sums[n] <= near), key=lambda n: (plans[n].decisions, sums[n]))


def best_for_each(plans: Sequence[Merits], scale: Scale) -> dict[Label, int]:
    """Positions in `plans`. One plan may be the best for several."""
    balanced = most_balanced(plans, scale)
    sensible = [n for n in _givable(plans, scale) if scale.is_sensible(plans[n], plans[balanced])]
    fastest = min(plans[n].disturbed_minutes for n in sensible)

    def best_within(minutes: float) -> int:
        in_time = (n for n in sensible if plans[n].disturbed_minutes <= fastest + minutes)
        return min(in_time, key=lambda n: scale.for_passengers(plans[n]))

    return {
        "Balanced": balanced,
        "Back to normal soonest": best_within(WEIGHING.as_fast_minutes),
        "Best for passengers": best_within(scale.weights.recovery_threshold_minutes),
    }


def recommend(plans: Sequence[Merits], scale: Scale) -> dict[Label, int]:
    """Balanced, and each of the others that is clearly better at what it is named for."""
    best = best_for_each(plans, scale)
    balanced, soonest, kindest = (plans[number] for number in best.values())
    is_sooner = scale.is_clearly_sooner(soonest, balanced)
    if not is_sooner or not _is_faster(soonest, balanced) or not _is_faster(soonest, kindest):
        del best["Back to normal soonest"]
        soonest = balanced
    least = min(balanced.passenger_minutes, soonest.passenger_minutes)
    if kindest.passenger_minutes >= least - WEIGHING.better_for_passengers * abs(least):
        del best["Best for passengers"]
    return best


def _givable(plans: Sequence[Merits], scale: Scale) -> list[int]:
    faults = min(plan.faults for plan in plans)
    sound = {number: plan for number, plan in enumerate(plans) if plan.faults == faults}
    few = max(scale.weights.most_decisions, min(plan.decisions for plan in sound.values()))
    return [number for number, plan in sound.items() if plan.decisions <= few]


def _is_faster(plan: Merits, other: Merits) -> bool:
    """By the score too, which is what a result shows."""
    return plan is other or plan.recovery_minutes < other.recovery_minutes
