"""What the search is after. An aim weighs a plan, and less is better."""

import math
from random import Random

from turnout.compiled import Array
from turnout.model.result import OBJECTIVES
from turnout.search.evaluation import Candidate
from turnout.search.merits import Aim, Merits
from turnout.search.proposers.beam.simulator import most_decisions
from turnout.search.task import Findings, Task
from turnout.tuning import ANNEALING

_Bound = tuple[float, float]
"""The most that a score may be, and how much beyond that is as bad as all that passengers lose."""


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
        over += ANNEALING.for_more_deviation * (over > 0)
        return plan.passenger_minutes / self._minutes + over + self._limits(plan)

    def along_the_front(self, dice: Random) -> tuple[Aim, Candidate | None]:
        """The best for passengers within bounds on the other two scores, which are drawn by lot.

        The hypervolume of a front is the mean of what it achieves for such aims. With the aim comes
        the plan of the front that does best for it.
        """
        front, point = self._findings.front, self._task.point
        if not front.items:
            return self.balanced, None
        draw = (
            self._cost_and_deviation
            if self._task.objectives == OBJECTIVES
            else self._time_and_orders
        )
        (most_y, unit_y), (most_z, unit_z) = draw(dice, front.points)

        def within(plan: Merits) -> float:
            x, y, z = point(plan)
            over = max(0, y - most_y) / unit_y + max(0, z - most_z) / unit_z
            return x / self._minutes + over + self._limits(plan)

        xs, ys, zs = front.points
        over = (ys - most_y).clip(0) / unit_y + (zs - most_z).clip(0) / unit_z
        return within, front.items[(xs / self._minutes + over).argmin()]

    def _cost_and_deviation(self, dice: Random, points: Array) -> tuple[_Bound, _Bound]:
        minutes, _, deviations = self._task.choosable
        is_in = (points[0] <= minutes) & (points[2] <= deviations)
        is_whole = self._task.wants_whole_front
        if not is_in.any() or is_whole or dice.random() < ANNEALING.beyond_the_choosable:
            is_in, deviations = points[0] < math.inf, 1.1 * points[2].max()
        _, costs, known = points[:, is_in]
        cost = dice.uniform(float(costs.min()) - 0.1 * self._cost, float(costs.max()))
        deviation = dice.uniform(0.9 * float(known.min()), float(deviations))
        return (cost, self._cost), (deviation, self._deviation)

    def _time_and_orders(self, dice: Random, points: Array) -> tuple[_Bound, _Bound]:
        """Both are steep, as passengers may lose several times more for a little of either."""
        most = dice.randint(1, most_decisions(self._task.evaluator.scorer.situation) or 1)
        slowest = max(1, self._task.hold.merits.recovery_minutes)
        return (dice.uniform(0.9 * points[1].min(), slowest), slowest / 5), (most, 1 / 5)

    def _to_be_given(self, plan: Merits) -> float:
        too_many = max(0, plan.decisions - self._scale.weights.most_decisions)
        return ANNEALING.per_order_too_many * too_many + self._limits(plan)

    def _limits(self, plan: Merits) -> float:
        """Of plans that are as good, the one that changes least."""
        miss = self._task.miss(plan)
        return (miss and ANNEALING.for_missing + miss) + 0.001 * plan.deviation / self._deviation
