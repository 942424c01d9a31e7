"""The one evaluation of a plan's steps: time, seat, score."""

from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from time import perf_counter
from typing import NamedTuple

import numpy as np

from turnout.actions.action_type import Decision
from turnout.actions.decisions import Decisions
from turnout.arrays.day import Day, runs_of
from turnout.compiled import Array
from turnout.crews.roster import Roster
from turnout.schedule.scheduler import NO_LIMITS, Scheduler
from turnout.schedule.situation_arrays import closed_tracks
from turnout.schedule.steps import CHANGES_OF_STOP, RETIME, StepRow, as_array, from_array
from turnout.scores.operator import MADE, Tally, back_to_normal
from turnout.scores.scorer import Operated, Scored, Scorer
from turnout.search.case_terms import CaseTerms
from turnout.search.draft import Draft
from turnout.search.gaps import Gaps
from turnout.search.merits import Merits
from turnout.search.reluctance import Reluctance
from turnout.search.space import SearchSpace
from turnout.search.stand_ins import StandIns
from turnout.search.track_limits import TrackLimits
from turnout.search.weighing import Yardstick, weigh
from turnout.tuning import PACING, WEIGHING

_RUNNING = 1800


@dataclass(frozen=True, eq=False)
class Candidate:
    """A plan that has been scored. Its orders mean something only in its own scene."""

    id: str
    space: SearchSpace
    draft: Draft
    steps: Array
    merits: Merits


class Timed(NamedTuple):
    """A plan before its passengers are seated, which takes the longest."""

    day: Day
    operated: Operated
    merits: Merits


class Crewed(NamedTuple):
    """The crews of a timed plan."""

    roster: Roster
    waits: dict[tuple[str, int], int]
    """By train and position: when it can leave, having waited for its crew. That is no order."""


class TimedPlan(NamedTuple):
    """A plan that is ready to be scored in full, checked and put into words."""

    id: str
    scheduler: Scheduler
    """The one that made the day, and knows the routes of its steps."""
    day: Day
    decisions: list[Decision]
    """How it departs from the orders that stand."""
    merits: Merits
    """Passenger minutes may be an estimate."""
    crewed: Crewed | None = None
    """None if the case has no duties."""


class Outcome:
    """What a trial comes to. There are too many trials to keep this for each."""

    def __init__(self, scorer: Scorer, day: Day, scored: Scored | None = None) -> None:
        self.day = day
        self._scorer = scorer
        self._operated = scored.operated if scored else scorer.operate(day)
        self.tally = self._operated.tally
        if scored:
            self.scored = scored

    @cached_property
    def scored(self) -> Scored:
        return self._scorer.score(self.day, self._operated)

    @cached_property
    def losses(self) -> Array:
        """What those of the seating's crowd lose, as a running total."""
        if self.scored.costs is None:
            return np.zeros(0)
        return np.maximum(self.scored.costs - self._scorer.seating.usual, 0).cumsum()

    @cached_property
    def runs(self) -> Array:
        """The day's calls that a service leaves in the window, or shortly before it."""
        runs, situation = runs_of(self.day), self._scorer.situation
        leaves = self.day.calls["departure"][runs]
        return runs[(leaves >= situation.start - _RUNNING) & (leaves <= situation.until)]


class Evaluator:
    def __init__(self, space: SearchSpace, scorer: Scorer, limits: Array) -> None:
        """`limits` has each train's greatest allowed delay."""
        self.space = space
        self.scorer = scorer

        self.grouping = Decisions(space.scheduler)
        self._terms, self._track = CaseTerms(space, scorer), TrackLimits(space.scheduler)
        arrays, situation = space.scheduler.arrays, scorer.situation
        times = situation.start, space.reopening, situation.until, scorer.margin
        self._yardstick = Yardstick(
            arrays.railway,
            self.grouping.table,
            arrays.speed_limits,
            limits,
            _outer_runs(space),
            *times,
        )
        self._misses_stops = bool(space.scheduler.situation.felt.no_stops)
        self._gaps, self._stand_ins = Gaps(space, scorer), StandIns(space.scheduler)
        self._reluctance = Reluctance(space, scorer.journeys.loads * scorer.journeys.scale)
        self._is_sudden_cut = bool(situation.felt.cuts) and situation.now is not None
        self.latest_seconds = 0.0
        """What the latest `run` took."""
        self._latest: tuple[Candidate, Day, Scored] | None = None
        self._outcomes: OrderedDict[bytes, Outcome] = OrderedDict()
        self._most_outcomes = min(256, PACING.calls_at_hand // len(space.train_of) + 16)

    def run(self, name: str, draft: Draft, steps: Array, *, hurry: bool = True) -> Candidate | None:
        before = perf_counter()
        timed = self.time(steps, hurry=hurry)
        candidate = self.seat(name, draft, steps, timed) if timed else None
        self.latest_seconds = perf_counter() - before
        return candidate

    def seat(self, name: str, draft: Draft, steps: Array, timed: Timed) -> Candidate:
        scored = self.scorer.score(timed.day, timed.operated)
        taxis = int(scored.stranded.taxis.sum()) if scored.stranded else 0
        merits = timed.merits._replace(
            passenger_minutes=scored.passenger_minutes,
            cost=scored.operated.cost,
            added_cost=scored.operated.added_cost,
            decisions=timed.merits.decisions + (taxis > 0),
            strain=timed.merits.strain + WEIGHING.per_taxi * taxis,
            stranded=scored.left_for_the_night,
        )
        self._latest = Candidate(name, self.space, draft, steps, merits), timed.day, scored
        return self._latest[0]

    def time(
        self,
        steps: Array,
        *,
        hurry: bool = True,
        in_time: bool = False,
        waits: Sequence[StepRow] = (),
    ) -> Timed | None:
        """None if there is no timetable, or if it must be `in_time` and a train is too late.

        A search is in a `hurry`: it gives up sooner, and drops what could not be ordered.
        `waits` are holds that nobody decides, as for a late driver.
        """
        scheduler, own = self.space.scheduler, self._own(steps)
        if hurry and (not self._track.allow(own) or self._stand_ins.are_among(own)):
            return None
        limits = self._yardstick.limits if in_time else NO_LIMITS
        whole = np.concatenate([steps, as_array(waits)], dtype=steps.dtype) if waits else steps
        day = scheduler.run(whole, PACING.setbacks, limits) if hurry else scheduler.run(whole)
        if day is None or (hurry and self._is_too_late_for_a_stop(steps, day)):
            return None
        if hurry and self.space.ends_to_avoid_standing(day):
            return None
        routes = scheduler.routes.table
        counted, decisions, strained, too_late = weigh(self._yardstick, routes, own, day)
        strained += self._track.units_too_many(day)
        strained += self._reluctance.of(own, day, counted.runs)
        if in_time and too_late:
            return None
        if hurry and self._terms and not self._terms.allow(day, self.decisions(steps, counted)):
            return None
        operated, reopening = self.scorer.price(counted), self.space.reopening
        normal = back_to_normal(counted, reopening)
        if normal is None and self._misses_stops and counted.totals["stops"][0]:
            normal = reopening
        disturbed = 0 if normal is None else (normal - self._yardstick.start) / 60
        decisions += len(self._withdrawals(steps))
        unserved, cost, ill_fitting = self._gaps.served_by(day, counted.runs)
        strained += ill_fitting
        merits = Merits(
            0, *operated[:3], disturbed, decisions, operated.added_cost, strained, too_late / 60
        )
        merits = merits._replace(early=self._early(own), unserved=unserved, unserved_cost=cost)
        return Timed(day, operated, merits)

    def _early(self, steps: Array) -> int:
        if not self._is_sudden_cut:
            return 0
        moved = steps[steps["do"] == RETIME]
        due = self.space.index.railway.published.calls["departure"][moved["call"]]
        return len(np.unique(self.space.index.railway.train_of[moved["call"][moved["time"] < due]]))

    def timed_plan(self, candidate: Candidate) -> TimedPlan:
        outcome, scheduler = self.outcome(candidate), self.space.scheduler
        decisions = self.decisions(candidate.steps, outcome.tally)
        return TimedPlan(candidate.id, scheduler, outcome.day, decisions, candidate.merits)

    def _is_too_late_for_a_stop(self, steps: Array, day: Day) -> bool:
        """Whether a train gets to a stop that it is to skip or add before it can have been told."""
        verbs, earliest = steps["do"].tolist(), self.space.rules.first_new_departure
        if not earliest or CHANGES_OF_STOP.isdisjoint(verbs):
            return False
        own = (step.call for step in from_array(self._own(steps)) if step.do in CHANGES_OF_STOP)
        return any(day.calls["arrival"][call] < earliest for call in own)

    def outcome(self, candidate: Candidate) -> Outcome:
        """Those that were asked for lately are kept at hand."""
        if (key := candidate.steps.tobytes()) in self._outcomes:
            self._outcomes.move_to_end(key)
        elif self._latest and self._latest[0] is candidate:
            self._outcomes[key] = Outcome(self.scorer, *self._latest[1:])
        else:
            day = self.space.scheduler.run(candidate.steps)
            assert day is not None
            self._outcomes[key] = Outcome(self.scorer, day)
        if len(self._outcomes) > self._most_outcomes:
            self._outcomes.popitem(last=False)
        return self._outcomes[key]

    def keep(self, candidate: Candidate) -> None:
        """Keeps its outcome at hand, if that has only just been worked out."""
        if self._latest and self._latest[0] is candidate:
            self.outcome(candidate)

    def decisions(self, steps: Array, counted: Tally) -> list[Decision]:
        own = self.grouping.of(from_array(self._own(steps)), counted.runs == MADE)
        return own + self._withdrawals(steps)

    def _own(self, steps: Array) -> Array:
        """Those that the search has given, and not the dispatcher."""
        standing = self.space.standing
        return as_array(standing.new(from_array(steps))) if standing.steps else steps

    def _withdrawals(self, steps: Array) -> list[Decision]:
        standing = self.space.standing
        return standing.withdrawals(from_array(steps)) if standing.pending else []


def _outer_runs(space: SearchSpace) -> Array:
    """Each train's first and last run, but for those on a closed track."""
    published, arrays = space.index.railway.published, space.scheduler.arrays
    runs = np.concatenate([published.services["first"], published.services["last"] - 1])
    for restriction in range(len(space.restrictions)):
        runs = runs[~closed_tracks(arrays, restriction)[published.calls["track"][runs]]]
    return runs
