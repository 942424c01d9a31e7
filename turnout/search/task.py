"""What every strategy for a closure is given, and what it gives back."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from turnout.engines import offer
from turnout.model.budget import Budget
from turnout.model.result import OBJECTIVES, MoveStatistics
from turnout.search.archive import Archive, Point
from turnout.search.evaluation import Candidate, Evaluator
from turnout.search.locking import keeps_locks, own_plan
from turnout.search.merits import Merits, Scale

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
    evaluator: Evaluator
    scale: Scale
    hold: Candidate
    by_thumb: Candidate
    budget: Budget
    seed: str
    ids: Iterator[int]

    @cached_property
    def firsts(self) -> list[Candidate]:
        """What is known before the search, of all that keeps the locks."""
        known = filter(None, (own_plan(self.evaluator), self.hold, self.by_thumb))
        return [
            candidate for candidate in known if keeps_locks(candidate.space, candidate.steps)
        ] or [self.hold]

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
        self.front: Archive[Candidate] = Archive(lambda candidate: candidate.merits.objectives)
        self.choices: Archive[Candidate] = Archive(
            lambda candidate: task.scale.point(candidate.merits)
        )
        """Those among which to recommend."""
        self.foremost: Archive[Candidate] = Archive(
            lambda candidate: (task.put_first(candidate.merits), candidate.merits.decisions, 0)
        )
        """For the score that is put first, if one is: the best with each number of orders."""
        self._task = task
        self._near_misses: Archive[Candidate] = Archive(
            lambda candidate: (
                task.miss(candidate.merits),
                task.scale.balanced(candidate.merits),
                0,
            )
        )
        for candidate in task.firsts:
            self.note(candidate)

    def note(self, candidate: Candidate) -> bool:
        """Says whether the trial is kept."""
        if self._task.miss(candidate.merits):
            return not self.front.items and self._near_misses.add(candidate)
        if self._task.budget.first:
            self.foremost.add(candidate)
        return self.front.add(candidate) | self.choices.add(candidate)

    def nearest(self) -> list[Candidate]:
        """For when no plan keeps the limits."""
        misses = {
            candidate: self._task.miss(candidate.merits) for candidate in self._near_misses.items
        }
        return [t for t, miss in misses.items() if miss <= _AS_FAR_OFF * min(misses.values())]


class Search(offer.Search, Protocol):
    findings: Findings

    def statistics(self) -> dict[str, MoveStatistics]: ...


Strategy = Callable[[Task], Search]
