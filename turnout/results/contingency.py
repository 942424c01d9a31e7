"""What a result says of a contingency plan: whether it is followed, and how the advice differs."""

from functools import cached_property

from turnout.model.contingency import Comparison, ContingencyUse
from turnout.model.result import Result, ScoredPlan, rounded_score
from turnout.results.differences import differences
from turnout.results.reasons import minutes_sooner
from turnout.search.contingency.following import BASELINE_ID, Following, follow, not_followed
from turnout.search.contingency.matching import matches
from turnout.search.evaluation import TimedPlan
from turnout.search.proposers.patterns import rule_of_thumb
from turnout.search.space import SearchSpace
from turnout.words import count, listed

_STUCK = "with today’s trains, no timetable keeps both its orders and the rules"


class ContingencyReport:
    def __init__(self, baseline: TimedPlan) -> None:
        self._baseline = baseline

    def added_to(self, result: Result, baseline: ScoredPlan) -> Result:
        """`baseline` is the one that has passed the checker."""
        if not any(matches(self._baseline.scheduler.situation)):
            return result
        following = self._following
        if baseline.id != BASELINE_ID:
            stuck = (not_followed(name, _STUCK) for name in following.followed)
            use = ContingencyUse(followed=(), set_aside=(*following.set_aside, *stuck))
            return result.model_copy(update={"contingency": use})
        plans = (result.plan(pick.plan) for pick in result.recommended)
        use = ContingencyUse(
            followed=tuple(following.followed),
            set_aside=tuple(following.set_aside),
            adapted=tuple(following.adapted),
            comparisons=tuple(self._compared(plan, baseline) for plan in plans),
        )
        picks = tuple(
            pick.model_copy(
                update={"reason": pick.reason.replace("rule of thumb", "contingency plan")}
            )
            for pick in result.recommended
        )
        return result.model_copy(update={"contingency": use, "recommended": picks})

    @cached_property
    def _space(self) -> SearchSpace:
        return SearchSpace(self._baseline.scheduler)

    @cached_property
    def _following(self) -> Following:
        return follow(self._space, rule_of_thumb(self._space))

    def _compared(self, plan: ScoredPlan, baseline: ScoredPlan) -> Comparison:
        found = differences(self._space, plan, baseline)
        minutes = plan.scores.passenger_minutes - baseline.scores.passenger_minutes
        cost, later = plan.scores.cost - baseline.scores.cost, minutes_sooner(baseline, plan)
        orders = (plan.scores.decisions or 0) - (baseline.scores.decisions or 0)
        text = "It gives the same orders as the contingency plan."
        if found:
            text = f"Against the contingency plan, it {_bought(minutes, cost, later, orders)}."
        return Comparison(
            plan=plan.id,
            differences=found,
            passenger_minutes=rounded_score(minutes),
            cost=rounded_score(cost),
            minutes_to_normal=later,
            text=text,
        )


def _bought(minutes: float, cost: float, later: int, orders: int) -> str:
    """The gains, and then the price."""
    hours, money = round(minutes / 60), round(cost)
    time, normal = count(abs(hours), "passenger hour"), count(abs(later), "minute")
    terms = (
        (hours, f"saves {time}", f"loses {time}"),
        (money, f"costs {abs(money):,} less", f"costs {money:,} more"),
        (later, f"is back to normal {normal} sooner", f"is back to normal {normal} later"),
        (orders, f"takes {count(-orders, 'order')} fewer", f"takes {count(orders, 'more order')}"),
    )
    gains = [gain for change, gain, _ in terms if change < 0]
    price = [loss for change, _, loss in terms if change > 0]
    return ", but ".join(map(listed, filter(None, (gains, price)))) or "comes to the same figures"
