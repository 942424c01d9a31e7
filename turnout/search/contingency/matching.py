"""Which contingency plan is for which closure."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from turnout.model.contingency import ContingencyPlan, stretch_of
from turnout.model.situation import Situation
from turnout.troubles.closure import Closure


class Match(NamedTuple):
    plan: ContingencyPlan
    closure: Closure
    stretch: tuple[str, ...]
    """The plan's, which may be longer than what is closed."""

    @property
    def is_in_hours(self) -> bool:
        return (self.plan.start or 0) <= self.closure.start < (self.plan.end or math.inf)


def full_closures(situation: Situation) -> list[Closure]:
    """Those that no train can pass."""
    network = situation.case.network
    return [each for each in situation.felt.closures if not each.lets_trains_through(network)]


def matches(situation: Situation) -> Iterator[Match]:
    """For each closure, the plan of the shortest stretch, then of the fewest hours, then the last.

    One that is for other hours is given only if there is no other.
    """
    plans, network = situation.case.contingency_plans, situation.case.network
    for closure in full_closures(situation) if plans else ():
        found = (
            Match(plan, closure, stretch_of(network, plan.between)) for plan in reversed(plans)
        )
        if best := min((each for each in found if _holds(each)), key=_rank, default=None):
            yield best


def _holds(match: Match) -> bool:
    closed, stretch = match.closure.stations, match.stretch
    if match.closure.is_station:
        return closed == stretch or closed[0] in stretch[1:-1]
    return set(map(frozenset, pairwise(closed))) <= set(map(frozenset, pairwise(stretch)))


def _rank(match: Match) -> tuple[bool, int, float]:
    plan = match.plan
    return not match.is_in_hours, len(match.stretch), (plan.end or math.inf) - (plan.start or 0)
