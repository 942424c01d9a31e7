"""Scores a proposal in full, checks it, and puts it into words."""

import logging

import numpy as np

from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS
from turnout.compiled import NONE, Array
from turnout.engines.offer import Proposal
from turnout.model.action import count_new
from turnout.model.plan import Plan
from turnout.model.result import Figures, ScoredPlan
from turnout.results import fleet, waits
from turnout.results.actions import actions
from turnout.results.summary import summary
from turnout.rules.checker import Checker, Verdict
from turnout.scores.operator import MISSING
from turnout.scores.scorer import Scored, Scorer
from turnout.search.merits import Merits

_LOADS_AROUND = 3600
_log = logging.getLogger(__name__)


class Briefer:
    def __init__(self, scorer: Scorer) -> None:
        self._scorer = scorer
        self._situation = scorer.situation
        self._railway = scorer.journeys.index.railway
        self.checker = Checker(scorer.situation)
        self._gave_up = scorer.score(self._railway.published).gave_up
        self.briefed: dict[str, ScoredPlan | None] = {}

    def brief(self, proposal: Proposal) -> ScoredPlan | None:
        """None if it breaks a rule, which is a fault in the scheduler."""
        if proposal.id not in self.briefed:
            self.briefed[proposal.id] = self._if_sound(proposal)
        return self.briefed[proposal.id]

    def _if_sound(self, proposal: Proposal) -> ScoredPlan | None:
        plan = proposal.scheduler.plan(proposal.day)
        verdict = self.checker.check(plan)
        if not verdict.feasible:
            _log.warning("Plan %s is withheld: %s", proposal.id, verdict.violations[0].text)
            return None
        return self.describe(proposal, plan, verdict)

    def describe(self, proposal: Proposal, plan: Plan, verdict: Verdict) -> ScoredPlan:
        """Whatever the verdict."""
        timed = TimedDay(proposal.scheduler, proposal.day)
        scored, ordered = self._scorer.score(proposal.day), actions(timed, proposal.decisions)
        loads, figures = (
            self._loads(timed, scored),
            self._figures(timed, plan, scored, proposal.merits),
        )
        if self._situation.disruption.fleet:
            retimed = sum(action.kind == "retime" for action in ordered)
            figures = figures.model_copy(
                update={"fleet": fleet.figures(self._situation, plan, retimed)}
            )
        trapped, held = waits.trapped(timed, loads), waits.at_platforms(timed, loads)
        return ScoredPlan(
            id=proposal.id,
            on_front=False,
            scores=scored.scores(count_new(ordered)),
            summary=summary(self._situation, ordered, figures, trapped + held),
            figures=figures,
            actions=ordered,
            cancelled=plan.cancelled,
            services=plan.services,
            trapped=trapped,
            waits=held,
            warnings=verdict.warnings,
            loads=self._by_service(timed, loads),
            locks=self._situation.locks,
            violations=verdict.violations,
        )

    def _figures(self, timed: TimedDay, plan: Plan, scored: Scored, merits: Merits) -> Figures:
        counted = scored.operated.tally
        is_missing = (counted.runs == MISSING) & (self._railway.published.calls["track"] != NONE)
        disturbed = round(60 * merits.disturbed_minutes)
        return Figures(
            gave_up=max(0, scored.gave_up - self._gave_up),
            trains_cancelled=len(plan.cancelled),
            trains_cut=len(np.unique(self._railway.train_of[is_missing])) - len(plan.cancelled),
            trains_late=int((counted.delays > self._scorer.margin).sum()),
            worst_delay_minutes=round(int(counted.delays.max(initial=0)) / 60, 1),
            bus_trips=int((timed.services["kind"] == BUS).sum()),
            back_to_normal=self._situation.start + disturbed if disturbed > 0 else None,
        )

    def _loads(self, timed: TimedDay, scored: Scored) -> Array:
        """Past runs have their published load: the assignment leaves out those who have arrived."""
        if self._situation.disruption.kind == "delay":
            return scored.loads
        calls = timed.calls
        is_past = (calls["departure"] < (self._situation.for_passengers.now or 0)) & (
            calls["published"] != NONE
        )
        published = self._scorer.journeys.loads[calls["published"]]
        return np.where(is_past, published, scored.loads)

    def _by_service(self, timed: TimedDay, loads: Array) -> dict[str, tuple[int, ...]]:
        first, last = timed.services["first"], timed.services["last"]
        is_around = timed.calls["arrival"][last] >= self._situation.start - _LOADS_AROUND
        is_around &= timed.calls["departure"][first] <= self._situation.until + _LOADS_AROUND
        return {
            timed.ids[service]: tuple(loads[first[service] : last[service]].tolist())
            for service in np.flatnonzero(is_around).tolist()
        }
