"""Where a situation's plans are laid out to be worked on."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from turnout.actions.decisions import Decision
from turnout.actions.locks import Locked
from turnout.actions.standing import without
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import Day
from turnout.editing.regrouping import Regrouping
from turnout.editing.tidying import applicable
from turnout.engines.offer import unweighed
from turnout.model.action import Action
from turnout.model.plan import Plan
from turnout.model.result import ScoredPlan
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.resources.terms import ANY, Terms
from turnout.results.plans import Briefer
from turnout.rules.checker import Verdict
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import StepRow, as_array, from_array
from turnout.scores.operator import MADE
from turnout.scores.scorer import Scorer
from turnout.search.draft import Draft
from turnout.search.space import SearchSpace

_TEN_MINUTES = 600
_DAYS_KEPT = 4


class Laid(NamedTuple):
    steps: list[StepRow]
    day: Day
    plan: Plan
    verdict: Verdict


class PlanBuilder:
    """Not for two threads at once."""

    def __init__(self, situation: Situation) -> None:
        journeys = journeys_of(situation.case)
        self.situation, self.index = situation, journeys.index
        self.scheduler = Scheduler(situation, journeys.index)
        self.space = SearchSpace(self.scheduler)
        self._scorer = Scorer(situation, journeys)
        self._briefer = Briefer(self._scorer)
        self._regrouping = Regrouping(self.scheduler)
        self.timed_day = lru_cache(_DAYS_KEPT)(self._timed_day)

    def items(self, steps: list[StepRow]) -> Iterator[tuple[str, list[StepRow]]]:
        """Train by train: the kind of decision, its order, and those that follow from that."""
        for decision in self._regrouping.decisions.of(steps):
            yield from ((decision.kind, item) for item in decision.items)

    def with_units(self, steps: list[StepRow]) -> Iterator[list[StepRow]]:
        """As they are; then with trains that lack a unit cut, and idle units sent back."""
        steps = applicable(self.scheduler, steps)
        yield steps
        wishes = tuple(without(steps, self.space.kept))
        for patience in _TEN_MINUTES, self.space.max_delay:
            terms = Terms(patience, patience, ANY, False, patience, True)
            whole = from_array(self.space.steps(Draft(terms, steps=wishes)))
            yield applicable(self.scheduler, whole)

    def best(self, tiers: Sequence[Sequence[list[StepRow]]], locked: Locked) -> Laid | None:
        """Of the first tier that has one, the sound plan that is nearest to the published day.

        If all break a rule, the likeliest of them. None if all leave trains stuck.
        """
        broken = None
        for tier in tiers:
            for steps, day in self._timed([own for own in tier if locked.are_kept_by(own)]):
                plan = self.scheduler.plan(day)
                laid = Laid(steps, day, plan, self._briefer.checker.check(plan))
                if laid.verdict.feasible:
                    return laid
                broken = broken or laid
        return broken

    def describe(self, laid: Laid, before: Sequence[Action]) -> ScoredPlan:
        """It has no id yet."""
        is_made = self._scorer.operate(laid.day).tally.runs == MADE
        taken = self._regrouping.of(laid.steps, before, is_made)
        taken = [self._in_time(each, tuple(before), laid.day) for each in taken]
        proposal = unweighed(
            "", self._scorer, self.scheduler, laid.day, taken, self.space.reopening
        )
        return self._briefer.describe(proposal, laid.plan, laid.verdict)

    def _timed_day(self, actions: tuple[Action, ...]) -> TimedDay:
        day = self.scheduler.run(as_array(self.scheduler.steps(actions)))
        assert day is not None
        return TimedDay(self.scheduler, day)

    def _timed(self, ways: list[list[StepRow]]) -> list[tuple[list[StepRow], Day]]:
        distinct = {tuple(sorted(steps)): steps for steps in ways}
        days = ((steps, self.scheduler.run(as_array(steps))) for steps in distinct.values())
        found = [(steps, day) for steps, day in days if day is not None]
        return sorted(found, key=lambda each: self._drawbacks(each[1]))

    def _drawbacks(self, day: Day) -> tuple[int, int, float]:
        """By deviation alone, a train would rather wait hours for a unit than be cut."""
        operated = self._scorer.operate(day)
        too_late = int((operated.tally.delays > self.space.max_delay).sum())
        return too_late, int(day.services["overfills"].sum()), operated.deviation

    def _in_time(self, decision: Decision, before: tuple[Action, ...], day: Day) -> Decision:
        """A deadline that goes by a late train comes sooner, if the train now does."""
        call = decision.steps[0].call
        if decision.deadline is None or call < 0:
            return decision
        sooner = self.timed_day(before).arrival(call) - int(day.calls["arrival"][call])
        return decision._replace(deadline=decision.deadline - max(0, sooner))
