"""Scores a proposal in full, checks it, and puts it into words."""

import logging
from collections.abc import Callable, Iterator

import numpy as np

from turnout.actions.locks import Locked
from turnout.actions.orders import actions
from turnout.actions.taxi import taxi_orders
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS
from turnout.compiled import NONE, Array
from turnout.model.action import count_new
from turnout.model.locks import Locks
from turnout.model.plan import Plan
from turnout.model.result import Figures, Finding, ScoredPlan
from turnout.results import waits
from turnout.results.crew_orders import crew_orders
from turnout.results.finishing import Finished, Finisher
from turnout.results.fleet import fleet_figures
from turnout.results.follow_ups import follow_ups
from turnout.results.summary import summary
from turnout.results.unit_orders import unit_figures, unit_orders
from turnout.rules.checker import Verdict
from turnout.schedule.scheduler import Scheduler
from turnout.scores.operator import MISSING
from turnout.scores.scorer import Scored, Scorer
from turnout.search.evaluation import TimedPlan
from turnout.search.merits import Merits

_LOADS_AROUND = 3600
_log = logging.getLogger(__name__)


class Briefer:
    def __init__(self, scorer: Scorer) -> None:
        self._scorer = scorer
        self._situation = scorer.situation
        self._railway = scorer.journeys.index.railway
        self.finish = Finisher(scorer.situation).finish
        self._gave_up = scorer.score(self._railway.published).gave_up
        self.briefed: dict[str, ScoredPlan | None] = {}

    def brief(self, timed_plan: TimedPlan) -> ScoredPlan | None:
        """None if it breaks a rule, which is a fault in the scheduler."""
        if timed_plan.id not in self.briefed:
            self.briefed[timed_plan.id] = self._if_sound(timed_plan)
        return self.briefed[timed_plan.id]

    def _if_sound(self, timed_plan: TimedPlan, *, taxis: bool | None = None) -> ScoredPlan | None:
        finished = self.finish(timed_plan)
        verdict = finished.verdict
        if timed_plan.merits.uncrewed:  # No order could help it, and some plan must be adopted.
            lacking = tuple(each for each in verdict.violations if each.rule == "crews")
            verdict = Verdict(verdict.on_the_track, lacking + verdict.warnings)
        if not verdict.feasible:
            _log.warning("Plan %s is withheld: %s", timed_plan.id, verdict.violations[0].text)
            return None
        found = self.describe(finished._replace(verdict=verdict), taxis=taxis)
        warnings = (*found.warnings, *self._broken_bans(timed_plan.scheduler, found))
        return found.model_copy(update={"warnings": warnings})

    def with_best_duties(
        self, timed_plan: TimedPlan, plan: ScoredPlan, check_time: Callable[[], None]
    ) -> ScoredPlan:
        """The same trains. A search has time only for a quick repair of their duties."""
        if not (crewed := timed_plan.crewed) or timed_plan.merits.uncrewed:
            return plan
        if (roster := crewed.roster.at_its_best(check_time)).cost >= crewed.roster.cost:
            return plan
        better = self._if_sound(timed_plan._replace(crewed=crewed._replace(roster=roster)))
        return (
            better.model_copy(update={"overrun": plan.overrun, "early_end": plan.early_end})
            if better
            else plan
        )

    def unaided(self, timed_plan: TimedPlan) -> ScoredPlan | None:
        """As a baseline, it calls no taxis unless some have been called."""
        is_called = any(action.kind == "taxi" for action in self._situation.standing)
        found = self.brief(timed_plan)
        if found and found.has_taxis and not is_called:
            name = f"{timed_plan.id}u"
            if name not in self.briefed:
                self.briefed[name] = self._if_sound(timed_plan._replace(id=name), taxis=False)
            return self.briefed[name]
        return found

    def describe(self, finished: Finished, *, taxis: bool | None = None) -> ScoredPlan:
        """Whatever the verdict. `taxis` is as for `Scorer.score`."""
        timed_plan, units, moves, plan, verdict = finished
        timed = TimedDay(timed_plan.scheduler, timed_plan.day, units)
        scored = self._scorer.score(timed_plan.day, taxis=taxis)
        ordered = actions(timed, timed_plan.decisions)
        if scored.stranded and scored.by_taxi:
            crowd = self._scorer.seating.crowd
            ordered += taxi_orders(self._situation, crowd, scored.stranded, ordered)
            ordered = tuple(sorted(ordered, key=lambda a: 0 if a.given else 1 + (a.decide_by or 0)))
        loads, figures = (
            self._loads(timed, scored),
            self._figures(timed, plan, scored, timed_plan.merits),
        )
        fleet = fleet_figures(timed_plan, plan, ordered)
        figures = figures.model_copy(update={"fleet": fleet, "units": unit_figures(timed, moves)})
        also = [*follow_ups(timed, ordered), *unit_orders(timed, moves)]
        if crewed := timed_plan.crewed:
            figures = figures.model_copy(update={"crews": crewed.roster.figures()})
            also += crew_orders(self._situation, crewed)
        trapped, held = waits.trapped(timed, loads), waits.at_platforms(timed, loads, ordered)
        barred = waits.against_a_ban(timed)
        to_hold = (wait for wait in held if (wait.service, wait.stations[0]) not in barred)
        return ScoredPlan(
            id=timed_plan.id,
            on_front=False,
            scores=self._scorer.scores(timed_plan.day, scored, count_new(ordered)),
            summary=summary(self._situation, ordered, figures, trapped + held),
            figures=figures,
            actions=ordered,
            cancelled=plan.cancelled,
            services=plan.services,
            trapped=trapped,
            waits=tuple(sorted(to_hold, key=lambda wait: wait.start)),
            duties=plan.duties,
            rotations=plan.rotations,
            moves=plan.moves,
            formations=plan.formations,
            follow_ups=tuple(sorted(also, key=lambda each: each.start)),
            warnings=(*verdict.warnings, *barred.values()),
            loads=self._by_service(timed, loads),
            locks=self._situation.locks.model_copy(update={"is_chosen": False}),
            passed=dict(self._situation.passed),
            violations=verdict.violations,
        )

    def _broken_bans(self, scheduler: Scheduler, plan: Plan) -> Iterator[Finding]:
        """A search keeps them all, but a baseline cannot if, say, every cancellation is banned."""
        bans = self._situation.locks.bans
        if bans and Locked(scheduler).banned(steps := scheduler.steps(plan.actions)):
            for ban in (ban for ban in bans if Locked(scheduler, Locks(bans=(ban,))).banned(steps)):
                text = f"This plan does not keep to the ban “{ban.text}”."
                yield Finding(rule="ban", text=text, stations=ban.stations)

    def _figures(self, timed: TimedDay, plan: Plan, scored: Scored, merits: Merits) -> Figures:
        counted = scored.operated.tally
        is_missing = (counted.runs == MISSING) & (self._railway.published.calls["track"] != NONE)
        disturbed = round(60 * merits.disturbed_minutes)
        return Figures(
            gave_up=max(0, scored.gave_up - self._gave_up),
            stranded=scored.left_for_the_night,
            by_taxi=scored.by_taxi,
            trains_cancelled=len(plan.cancelled),
            trains_cut=len(np.unique(self._railway.train_of[is_missing])) - len(plan.cancelled),
            trains_late=int((counted.delays > self._scorer.margin).sum()),
            worst_delay_minutes=round(int(counted.delays.max(initial=0)) / 60, 1),
            bus_trips=int((timed.services["kind"] == BUS).sum()),
            back_to_normal=self._situation.start + disturbed if disturbed > 0 else None,
        )

    def _loads(self, timed: TimedDay, scored: Scored) -> Array:
        """Past runs have their published load: the assignment leaves out those who have arrived."""
        if self._scorer.model == "flows":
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
