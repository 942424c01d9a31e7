"""Makes whole plans of a dispatcher's steps.

A change can leave a train without a unit, or a unit on a platform. So cutting the trains that would
wait, and sending idle units back, are tried too. Of the versions that keep the rules, the one with
the fewest trains over the limit on delays wins, then the fewest overfull platforms, then the least
deviation.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain

import numpy as np

from turnout.actions.action_type import ActionType
from turnout.actions.locks import Locked
from turnout.actions.standing import subject, without
from turnout.actions.tidying import applicable
from turnout.actions.timed_day import TimedDay
from turnout.compiled import Array
from turnout.errors import InputError
from turnout.model.action import Action
from turnout.model.locks import Ban, Locks
from turnout.model.result import ScoredPlan
from turnout.resources.terms import ANY, Terms
from turnout.results.plans import Briefer
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import StepRow, as_array, from_array
from turnout.scores.scorer import Scorer
from turnout.search.draft import Draft
from turnout.search.evaluation import Evaluator, Timed, TimedPlan
from turnout.search.mending import Mender, planner_for
from turnout.search.space import SearchSpace
from turnout.tuning import PACING

_TEN_MINUTES = 600
_DAYS_KEPT = 4
_PLANS_KEPT = 12
"""A page has asked what each order is worth, and so made the plan that forbidding it gives."""


class PlanBuilder:
    """Not for two threads at once."""

    def __init__(self, scorer: Scorer) -> None:
        self.situation, self.index = scorer.situation, scorer.journeys.index
        self.scheduler = Scheduler(self.situation, self.index)
        self.space = SearchSpace(self.scheduler)
        limits = np.full(len(self.index.train), self.space.max_delay)
        self._evaluator, self._briefer = Evaluator(self.space, scorer, limits), Briefer(scorer)
        self._mender = None
        if self.situation.case.duties:
            self._mender = Mender(self._evaluator, planner_for(self.situation, scorer.journeys))
        self.timed_day = lru_cache(_DAYS_KEPT)(self._timed_day)
        self.completed = lru_cache(_PLANS_KEPT)(self._completed)

    def items(self, steps: list[StepRow]) -> Iterator[tuple[ActionType, list[StepRow]]]:
        """Train by train: the kind of decision, its step, and those that follow from that."""
        for decision in self._evaluator.grouping.of(steps):
            yield from ((decision.type, item) for item in decision.items)

    def with_units(self, steps: list[StepRow]) -> Iterator[list[StepRow]]:
        """As they are; then with trains that lack a unit cut, and idle units sent back."""
        steps = applicable(self.scheduler, self.space.for_both_halves(steps))
        yield steps
        wishes = tuple(without(steps, self.space.kept))
        for patience in _TEN_MINUTES, self.space.max_delay:
            terms = Terms(patience, patience, ANY, False, patience, True)
            yield applicable(
                self.scheduler, from_array(self.space.steps(Draft(terms, steps=wishes)))
            )

    def best(self, tiers: Sequence[Sequence[list[StepRow]]], locked: Locked) -> ScoredPlan | None:
        """Of the first tier that has one, the sound plan that is nearest to the published day.

        If all break a rule, the likeliest of them. None if none has a timetable. It has no id yet.
        """
        found = None
        for steps, timed in chain.from_iterable(self._timed(tier, locked) for tier in tiers):
            own = self._briefer.finish(self._crewed(steps, timed, locked), locked.bans)
            if found is None or own.verdict.feasible:
                found = own
            if own.verdict.feasible:
                break
        return found and self._briefer.describe(found, taxis=locked.allows_taxis)

    def described(self, steps: Array) -> ScoredPlan:
        """Steps that are known to have a timetable."""
        timed = self._evaluator.time(steps, hurry=False)
        assert timed is not None
        own = self._crewed(steps, timed, self.space.locked)
        return self._briefer.describe(self._briefer.finish(own))

    def _crewed(self, steps: Array, timed: Timed, locked: Locked) -> TimedPlan:
        """As with units, a train that is left with no crew is cut."""
        crewed = None
        if self._mender and (mended := self._mender.mend(steps, locked=locked)):
            steps, timed, crewed, _ = mended
        decisions = self._evaluator.decisions(steps, timed.operated.tally)
        return TimedPlan("", self.scheduler, timed.day, decisions, timed.merits, crewed)

    def _completed(self, steps: tuple[StepRow, ...], bans: tuple[Ban, ...]) -> ScoredPlan | None:
        return self.best(
            [list(self.with_units([*steps]))], Locked(self.scheduler, Locks(bans=bans))
        )

    def _timed_day(self, actions: tuple[Action, ...]) -> TimedDay:
        day = self.scheduler.run(as_array(self.scheduler.steps(actions)))
        if day is None:  # Earlier releases let a plan exceed a fleet cut.
            raise InputError(
                "This plan no longer has a timetable that keeps the rules. Solve again."
            )
        return TimedDay(self.scheduler, day)

    def _timed(
        self, tier: Sequence[list[StepRow]], locked: Locked
    ) -> Iterator[tuple[Array, Timed]]:
        """The best first, but last of all those that lead into a gridlock.

        Untangling one takes a hundred times as long as timing a day that has none.
        """
        whole = map(self._with_the_kept, tier)
        untimed = {tuple(sorted(own)): as_array(own) for own in whole if locked.are_kept_by(own)}
        for time in self._unless_gridlocked, partial(self._evaluator.time, hurry=False):
            found = {key: timed for key, steps in untimed.items() if (timed := time(steps))}
            for key in sorted(found, key=lambda key: self._drawbacks(found[key])):
                yield untimed.pop(key), found[key]

    def _with_the_kept(self, steps: list[StepRow]) -> list[StepRow]:
        """What cannot be taken back stays, even with nothing left to apply to. Others give way."""

        def missing(own: list[StepRow]) -> list[StepRow]:
            subjects = without(map(subject, self.space.kept), map(subject, own))
            return [step for step in without(self.space.kept, own) if subject(step) in subjects]

        if lacking := missing(steps):
            steps = applicable(self.scheduler, steps + lacking)
        return steps + missing(steps)

    def _unless_gridlocked(self, steps: Array) -> Timed | None:
        """A search also drops what is beyond the case's limits, which do not bind a dispatcher."""
        if timed := self._evaluator.time(steps):
            return timed
        is_gridlock = self.scheduler.run(steps, PACING.setbacks) is None
        return None if is_gridlock else self._evaluator.time(steps, hurry=False)

    def _drawbacks(self, timed: Timed) -> tuple[int, int, int, float]:
        """By deviation alone, a train would rather wait hours for a unit than be cut."""
        too_late = int((timed.operated.tally.delays > self.space.max_delay).sum())
        stands = len(self.space.ends_to_avoid_standing(timed.day))
        return (
            stands,
            too_late,
            int(timed.day.services["overfills"].sum()),
            timed.operated.deviation,
        )
