"""Where a situation's plans are laid out to be worked on."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from turnout.arrays.day import Day
from turnout.briefing.plans import Briefer
from turnout.briefing.reading import Reading
from turnout.changing.tidying import applicable
from turnout.engines.blockage.draft import Draft
from turnout.engines.blockage.scene import Scene
from turnout.engines.blockage.terms import ANY, Terms
from turnout.engines.offer import unweighed
from turnout.model.action import Action
from turnout.model.plan import Plan
from turnout.model.result import ScoredPlan
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.rules.checker import Verdict
from turnout.schedule.decisions import Decision
from turnout.schedule.locks import Locked
from turnout.schedule.orders import Order, as_array, from_array
from turnout.schedule.regrouping import Regrouping
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.standing import without
from turnout.scores.operator import MADE
from turnout.scores.scorer import Scorer

_TEN_MINUTES = 600
_DAYS_KEPT = 4


class Laid(NamedTuple):
    orders: list[Order]
    day: Day
    plan: Plan
    verdict: Verdict


class Bench:
    """Not for two threads at once."""

    def __init__(self, situation: Situation) -> None:
        journeys = journeys_of(situation.case)
        self.situation, self.index = situation, journeys.index
        self.scheduler = Scheduler(situation, journeys.index)
        self.scene = Scene(self.scheduler)
        self._scorer = Scorer(situation, journeys)
        self._briefer = Briefer(self._scorer)
        self._regrouping = Regrouping(self.scheduler)
        self.reading = lru_cache(_DAYS_KEPT)(self._reading)

    def items(self, orders: list[Order]) -> Iterator[tuple[str, list[Order]]]:
        """Train by train: the kind of decision, its order, and those that follow from that."""
        for decision in self._regrouping.decisions.of(orders):
            yield from ((decision.kind, item) for item in decision.items)

    def with_units(self, orders: list[Order]) -> Iterator[list[Order]]:
        """As they are; then with trains that lack a unit cut, and idle units sent back."""
        orders = applicable(self.scheduler, orders)
        yield orders
        wishes = tuple(without(orders, self.scene.kept))
        for patience in _TEN_MINUTES, self.scene.max_delay:
            terms = Terms(patience, patience, ANY, False, patience, True)
            whole = from_array(self.scene.orders(Draft(terms, orders=wishes)))
            yield applicable(self.scheduler, whole)

    def best(self, tiers: Sequence[Sequence[list[Order]]], locked: Locked) -> Laid | None:
        """Of the first tier that has one, the sound plan that is nearest to the published day.

        If all break a rule, the likeliest of them. None if all leave trains stuck.
        """
        broken = None
        for tier in tiers:
            for orders, day in self._timed([own for own in tier if locked.are_kept_by(own)]):
                plan = self.scheduler.plan(day)
                laid = Laid(orders, day, plan, self._briefer.checker.check(plan))
                if laid.verdict.feasible:
                    return laid
                broken = broken or laid
        return broken

    def describe(self, laid: Laid, before: Sequence[Action]) -> ScoredPlan:
        """It has no id yet."""
        is_made = self._scorer.operate(laid.day).tally.runs == MADE
        taken = self._regrouping.of(laid.orders, before, is_made)
        taken = [self._in_time(each, tuple(before), laid.day) for each in taken]
        proposal = unweighed(
            "", self._scorer, self.scheduler, laid.day, taken, self.scene.reopening
        )
        return self._briefer.describe(proposal, laid.plan, laid.verdict)

    def _reading(self, actions: tuple[Action, ...]) -> Reading:
        day = self.scheduler.run(as_array(self.scheduler.orders(actions)))
        assert day is not None
        return Reading(self.scheduler, day)

    def _timed(self, ways: list[list[Order]]) -> list[tuple[list[Order], Day]]:
        distinct = {tuple(sorted(orders)): orders for orders in ways}
        days = ((orders, self.scheduler.run(as_array(orders))) for orders in distinct.values())
        found = [(orders, day) for orders, day in days if day is not None]
        return sorted(found, key=lambda each: self._drawbacks(each[1]))

    def _drawbacks(self, day: Day) -> tuple[int, int, float]:
        """By deviation alone, a train would rather wait hours for a unit than be cut."""
        operated = self._scorer.operate(day)
        too_late = int((operated.tally.delays > self.scene.max_delay).sum())
        return too_late, int(day.services["overfills"].sum()), operated.deviation

    def _in_time(self, decision: Decision, before: tuple[Action, ...], day: Day) -> Decision:
        """A deadline that goes by a late train comes sooner, if the train now does."""
        call = decision.orders[0].call
        if decision.deadline is None or call < 0:
            return decision
        sooner = self.reading(before).arrival(call) - int(day.calls["arrival"][call])
        return decision._replace(deadline=decision.deadline - max(0, sooner))
