"""What a search is asked for, and what it has found."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from turnout.model.budget import Budget
from turnout.model.result import OBJECTIVES, OBJECTIVES_OF, CurvePoint
from turnout.scores.scorer import Scorer
from turnout.search.archive import Archive, Point
from turnout.search.crewed_plans import CrewedPlans
from turnout.search.evaluation import Candidate, Evaluator
from turnout.search.locking import keeps_locks, own_plan
from turnout.search.merits import Merits, Scale
from turnout.search.proposers.fleet_program.cut_program import CutProgram
from turnout.tuning import WEIGHING


@dataclass(frozen=True)
class Task:
    evaluator: Evaluator
    scale: Scale
    hold: Candidate
    by_thumb: Candidate
    budget: Budget
    thread: int
    ids: Iterator[int]
    exact: Scorer | None
    """With all passengers. Only the thread that runs the unseeded proposers has it."""
    programs: Sequence[CutProgram]
    size: float
    """Of the part of the case that is searched."""
    crews: CrewedPlans | None = None
    """None if the case has no duties."""

    @property
    def seed(self) -> str:
        return f"{self.budget.seed}/{self.thread}"

    @cached_property
    def objectives(self) -> tuple[str, ...]:
        """The three scores that its front is over."""
        is_late = self.evaluator.scorer.situation.has_only_delays
        return OBJECTIVES_OF["delay" if is_late else "blockage"]

    @cached_property
    def wants_whole_front(self) -> bool:
        """For late trains alone, the usual search is after all of it already."""
        return self.budget.front == "whole" and self.objectives == OBJECTIVES

    @cached_property
    def point(self) -> Callable[[Merits], Point]:
        """Of plans that are equal in those, the one that deviates least comes first."""
        _, second, third = (attrgetter(name) for name in self.objectives)
        return lambda plan: (
            plan.passenger_minutes + 1e-8 * plan.deviation,
            second(plan),
            third(plan),
        )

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
        cost = max(abs(rule.cost), rule.deviation / 2, WEIGHING.least_unit)
        return self.scale.passenger_minutes, cost, max(rule.deviation, WEIGHING.least_unit)

    @cached_property
    def bounds(self) -> Point:
        x, y, z = (self.budget.bounds.get(score, math.inf) for score in OBJECTIVES)
        return x, y, z

    @cached_property
    def choosable(self) -> Point:
        """The user's bounds, or else those beyond which nobody would choose a plan."""
        given, rule = self.budget.bounds, self.by_thumb.merits
        return (
            given.get("passenger_minutes", WEIGHING.choosable_minutes * rule.passenger_minutes),
            self.bounds[1],
            given.get("deviation", WEIGHING.choosable_deviation * self.units[2]),
        )

    def miss(self, plan: Merits) -> float:
        """How far a plan is beyond the limit on delays and the user's bounds. 0 if it is not."""
        miss, (minutes, cost, deviation) = (
            plan.minutes_too_late / WEIGHING.minutes_too_late,
            self.bounds,
        )
        if plan.passenger_minutes <= minutes and plan.cost <= cost and plan.deviation <= deviation:
            return miss
        scores = zip(plan.objectives, self.bounds, self.units, strict=True)
        return miss + sum(max(0, score - most) / unit for score, most, unit in scores)

    def put_first(self, plan: Merits) -> float:
        """The score that the user puts first. Orders and the other scores weigh only a little."""
        assert self.budget.first is not None
        which = OBJECTIVES.index(self.budget.first)
        too_harsh = max(0, plan.passenger_minutes - self.choosable[0]) / self.units[0]
        penalty = WEIGHING.for_harshness * (1 + too_harsh) if too_harsh and which else 0
        return plan[which] / self.units[which] + self.scale.balanced(plan) / 20 + penalty


class FleetProof(NamedTuple):
    bound: float = -math.inf
    """No plan that the program could choose has less inconvenience."""
    curve: tuple[CurvePoint, ...] = ()


class Findings:
    """The plans worth keeping, among those that keep the limits."""

    def __init__(self, task: Task) -> None:
        self.front: Archive[Candidate] = Archive(lambda candidate: task.point(candidate.merits))
        self.choices: Archive[Candidate] = Archive(
            lambda candidate: task.scale.point(candidate.merits)
        )
        """Those among which to recommend."""
        self.foremost: Archive[Candidate] = Archive(
            lambda candidate: (task.put_first(candidate.merits), candidate.merits.decisions, 0)
        )
        """For the score that is put first, if one is: the best with each number of orders."""
        self.exhibits: dict[object, Candidate] = {}
        self.proof = FleetProof()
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
        return [
            t for t, miss in misses.items() if miss <= WEIGHING.as_far_off * min(misses.values())
        ]
