"""What the search is after. An aim weighs a plan, and less is better."""

import math
from collections.abc import Callable
from random import Random

from turnout.search.merits import Merits
from turnout.search.task import Findings, Task

Aim = Callable[[Merits], float]

_FOR_MISSING = 0.3
_FOR_MORE_DEVIATION = 0.03
_PER_ORDER_TOO_MANY = 0.03
_BEYOND_THE_CHOOSABLE = 0.1
"""The share of the walks along the front that go anywhere on it."""


class Aims:
    def __init__(self, task: Task, findings: Findings) -> None:
        self._task, self._scale, self._findings = task, task.scale, findings
        self._rule = task.by_thumb.merits
        self._minutes, self._cost, self._deviation = task.units

    def balanced(self, plan: Merits) -> float:
        return self._scale.balanced(plan) + self._to_be_given(plan)

    def soonest(self, plan: Merits) -> float:
        return self._scale.for_recovery(plan) + self._to_be_given(plan)

    def kindest(self, plan: Merits) -> float:
        """For passengers, with recovery weighed just enough to stay near the fastest."""
        slowness = self._scale.weights.recovery_weight / 2 * self._scale.slowness(plan)
        return self._scale.for_passengers(plan) + slowness + self._to_be_given(plan)

    def put_first(self, plan: Merits) -> float:
        return self._task.put_first(plan) + self._to_be_given(plan)

    def against_the_rule(self, plan: Merits) -> float:
        """Better for passengers than the rule of thumb, with no more deviation."""
        over = max(0, plan.deviation - self._rule.deviation) / self._deviation
        over += _FOR_MORE_DEVIATION * (over > 0)
        return plan.passenger_minutes / self._minutes + over + self._limits(plan)

    def along_the_front(self, dice: Random) -> Aim:
        """The best for passengers, at a cost and a deviation that are drawn by lot.

        The hypervolume of a front is the mean of what it achieves for such aims.
        """
        points = self._findings.front.points
        if not points.size:
            return self.balanced
        minutes, _, deviations = self._task.choosable
        is_in = (points[0] <= minutes) & (points[2] <= deviations)
        if not is_in.any() or dice.random() < _BEYOND_THE_CHOOSABLE:
            is_in, deviations = points[0] < math.inf, 1.1 * points[2].max()
        _, costs, known = points[:, is_in]
        cost = dice.uniform(costs.min() - 0.1 * self._cost, costs.max())
        deviation = dice.uniform(0.9 * known.min(), deviations)

        def within(plan: Merits) -> float:
            over = max(0, plan.cost - cost) / self._cost
            over += max(0, plan.deviation - deviation) / self._deviation
            return plan.passenger_minutes / self._minutes + over + self._limits(plan)

        return within

    def _to_be_given(self, plan: Merits) -> float:
        too_many = max(0, plan.decisions - self._scale.weights.most_decisions)
        return _PER_ORDER_TOO_MANY * too_many + self._limits(plan)

    def _limits(self, plan: Merits) -> float:
        """Of plans that are as good, the one that changes least."""
        miss = self._task.miss(plan)
        return (miss and _FOR_MISSING + miss) + 0.001 * plan.deviation / self._deviation
