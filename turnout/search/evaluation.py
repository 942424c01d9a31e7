"""Times and scores orders, as fast as the search needs."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from turnout.actions.decisions import Decision, Decisions
from turnout.arrays.day import Day, runs_of
from turnout.compiled import Array
from turnout.model.action import count_new
from turnout.schedule.situation_arrays import closed_tracks
from turnout.schedule.steps import as_array, from_array
from turnout.scores.operator import MADE, Tally, back_to_normal
from turnout.scores.scorer import Operated, Scored, Scorer
from turnout.scores.strain import strain
from turnout.search.draft import Draft
from turnout.search.effort import effort, seconds_too_late
from turnout.search.merits import Merits
from turnout.search.space import SearchSpace

_SETBACKS = 12
"""A plan that needs more untangling than this is not worth the time."""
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
        self.limits = limits
        self._decisions = Decisions(space.scheduler)
        self._kept = count_new(space.scheduler.situation.standing)
        self._outer_runs = _outer_runs(space)
        self._misses_stops = any(restriction.no_stop for restriction in space.restrictions)
        self._latest: tuple[Candidate, Day, Scored] | None = None
        self.outcome = lru_cache(maxsize=32)(self._outcome)

    def run(
        self, trial_id: str, draft: Draft, steps: Array, *, hurry: bool = True
    ) -> Candidate | None:
        timed = self.time(steps, hurry=hurry)
        return self.seat(trial_id, draft, steps, timed) if timed else None

    def time(self, steps: Array, *, hurry: bool = True) -> Timed | None:
        scheduler = self.space.scheduler
        day = scheduler.run(steps, _SETBACKS) if hurry else scheduler.run(steps)
        if day is None:
            return None
        operated = self.scorer.operate(day)
        return Timed(day, operated, self._merits(steps, day, operated))

    def seat(self, trial_id: str, draft: Draft, steps: Array, timed: Timed) -> Candidate:
        scored = self.scorer.score(timed.day, timed.operated)
        merits = Merits(scored.passenger_minutes, *timed.merits[1:])
        candidate = Candidate(trial_id, self.space, draft, steps, merits)
        self._latest = candidate, timed.day, scored
        return candidate

    def keep(self, candidate: Candidate) -> None:
        """Keeps its outcome at hand for a while, if it has only just been worked out."""
        if self._latest and self._latest[0] is candidate:
            self.outcome(candidate)

    def _merits(self, steps: Array, day: Day, operated: Operated) -> Merits:
        counted, railway = operated.tally, self.space.index.railway
        start, reopening = self.scorer.situation.start, self.space.reopening
        departures, routes = self._decisions.departures, self.space.scheduler.routes.table
        decisions, more = effort(
            departures, routes, self._own(steps), counted.runs, self._outer_runs
        )
        decisions += len(self._withdrawals(steps))
        normal = back_to_normal(counted, reopening)
        if normal is None and self._misses_stops and counted.totals["stops"][0]:
            normal = reopening
        limits = self.space.scheduler.arrays.speed_limits
        short = int(counted.totals["units_short"][0])
        return Merits(
            0,
            *operated[:3],
            disturbed_minutes=0 if normal is None else (normal - start) / 60,
            decisions=self._kept + decisions,
            added_cost=operated.added_cost,
            strain=strain(railway, day, limits, start, reopening) + more + short,
            minutes_too_late=seconds_too_late(counted.delays, self.limits) / 60,
        )

    def decisions(self, steps: Array, counted: Tally) -> list[Decision]:
        own = self._decisions.of(from_array(self._own(steps)), counted.runs == MADE)
        return own + self._withdrawals(steps)

    def _own(self, steps: Array) -> Array:
        """Those that the search has given, and not the dispatcher."""
        standing = self.space.standing
        return as_array(standing.new(from_array(steps))) if standing.steps else steps

    def _withdrawals(self, steps: Array) -> list[Decision]:
        standing = self.space.standing
        return standing.withdrawals(from_array(steps)) if standing.pending else []

    def _outcome(self, candidate: Candidate) -> Outcome:
        if self._latest and self._latest[0] is candidate:
            return Outcome(self.scorer, *self._latest[1:])
        day = self.space.scheduler.run(candidate.steps)
        assert day is not None
        return Outcome(self.scorer, day)


def _outer_runs(space: SearchSpace) -> Array:
    """Each train's first and last run, but for those on a closed track."""
    published, arrays = space.index.railway.published, space.scheduler.arrays
    runs = np.concatenate([published.services["first"], published.services["last"] - 1])
    for restriction in range(len(space.restrictions)):
        runs = runs[~closed_tracks(arrays, restriction)[published.calls["track"][runs]]]
    return runs
