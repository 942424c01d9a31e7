"""What every strategy for a closure is given, and what it gives back."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from turnout.engines import offer
from turnout.engines.blockage.locking import keeps_locks, own_plan
from turnout.engines.blockage.trials import Trial, Trials
from turnout.model.budget import Budget
from turnout.model.result import OBJECTIVES, MoveStatistics
from turnout.pareto.archive import Archive, Point
from turnout.pareto.merits import Merits, Scale

_LEAST_UNIT = 1000
_WORSE_FOR_PASSENGERS = 1.1
_MORE_DEVIATION = 3
"""Times the rule of thumb's."""
_FOR_HARSHNESS = 10
"""The cheapest plan of all is to run nothing, which is not what putting cost first means."""
_MINUTES_TOO_LATE = 300
"""So many miss the limit on delays as badly as a whole unit misses a bound."""
_AS_FAR_OFF = 1.5
"""Where no plan keeps the limits, those that miss them by this much more compete too."""


@dataclass(frozen=True)
class Task:
    trials: Trials
    scale: Scale
    hold: Trial
    by_thumb: Trial
    budget: Budget
    seed: str
    ids: Iterator[int]

    @cached_property
    def firsts(self) -> list[Trial]:
        """What is known before the search, of all that keeps the locks."""
        known = filter(None, (own_plan(self.trials), self.hold, self.by_thumb))
        return [trial for trial in known if keeps_locks(trial.scene, trial.orders)] or [self.hold]

    @cached_property
    def units(self) -> Point:
        """For each objective, what counts as a large amount."""
        rule = self.by_thumb.merits
        cost = max(abs(rule.cost), rule.deviation / 2, _LEAST_UNIT)
        return self.scale.passenger_minutes, cost, max(rule.deviation, _LEAST_UNIT)

    @cached_property
    def bounds(self) -> Point:
        x, y, z = (self.budget.bounds.get(score, math.inf) for score in OBJECTIVES)
        return x, y, z

    @cached_property
    def choosable(self) -> Point:
        """The user's bounds, or else those beyond which nobody would choose a plan."""
        given, rule = self.budget.bounds, self.by_thumb.merits
        return (
            given.get("passenger_minutes", _WORSE_FOR_PASSENGERS * rule.passenger_minutes),
            self.bounds[1],
            given.get("deviation", _MORE_DEVIATION * self.units[2]),
        )

    def miss(self, plan: Merits) -> float:
        """How far a plan is beyond the limit on delays and the user's bounds. 0 if it is not."""
        miss, (minutes, cost, deviation) = plan.minutes_too_late / _MINUTES_TOO_LATE, self.bounds
        if plan.passenger_minutes <= minutes and plan.cost <= cost and plan.deviation <= deviation:
            return miss
        scores = zip(plan.objectives, self.bounds, self.units, strict=True)
        return miss + sum(max(0, score - most) / unit for score, most, unit in scores)

    def put_first(self, plan: Merits) -> float:
        """The score that the user puts first. Orders and the other scores weigh only a little."""
        assert self.budget.first is not None
        which = OBJECTIVES.index(self.budget.first)
        too_harsh = max(0, plan.passenger_minutes - self.choosable[0]) / self.units[0]
        penalty = _FOR_HARSHNESS * (1 + too_harsh) if too_harsh and which else 0
        return plan[which] / self.units[which] + self.scale.balanced(plan) / 20 + penalty


class Findings:
    """The plans worth keeping, among those that keep the limits."""

    def __init__(self, task: Task) -> None:
        self.front: Archive[Trial] = Archive(lambda trial: trial.merits.objectives)
        self.choices: Archive[Trial] = Archive(lambda trial: task.scale.point(trial.merits))
        """Those among which to recommend."""
        self.foremost: Archive[Trial] = Archive(
            lambda trial: (task.put_first(trial.merits), trial.merits.decisions, 0)
        )
        """For the score that is put first, if one is: the best with each number of orders."""
        self._task = task
        self._near_misses: Archive[Trial] = Archive(
            lambda trial: (task.miss(trial.merits), task.scale.balanced(trial.merits), 0)
        )
        for trial in task.firsts:
            self.note(trial)

    def note(self, trial: Trial) -> bool:
        """Says whether the trial is kept."""
        if self._task.miss(trial.merits):
            return not self.front.items and self._near_misses.add(trial)
        if self._task.budget.first:
            self.foremost.add(trial)
        return self.front.add(trial) | self.choices.add(trial)

    def nearest(self) -> list[Trial]:
        """For when no plan keeps the limits."""
        misses = {trial: self._task.miss(trial.merits) for trial in self._near_misses.items}
        return [t for t, miss in misses.items() if miss <= _AS_FAR_OFF * min(misses.values())]


class Search(offer.Search, Protocol):
    findings: Findings

    def statistics(self) -> dict[str, MoveStatistics]: ...


Strategy = Callable[[Task], Search]
