"""Times and scores orders, as fast as the search needs."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day, runs_of
from turnout.compiled import Array
from turnout.engines.blockage.draft import Draft
from turnout.engines.blockage.effort import effort, seconds_too_late
from turnout.engines.blockage.scene import Scene
from turnout.model.action import count_new
from turnout.pareto.merits import Merits
from turnout.schedule.decisions import Decision, Decisions
from turnout.schedule.ground import closed_tracks
from turnout.schedule.orders import as_array, from_array
from turnout.scores.operator import MADE, Tally, back_to_normal
from turnout.scores.scorer import Operated, Scored, Scorer
from turnout.scores.strain import strain

_SETBACKS = 12
"""A plan that needs more untangling than this is not worth the time."""
_RUNNING = 1800


@dataclass(frozen=True, eq=False)
class Trial:
    """A plan that has been scored. Its orders mean something only in its own scene."""

    id: str
    scene: Scene
    draft: Draft
    orders: Array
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


class Trials:
    def __init__(self, scene: Scene, scorer: Scorer, limits: Array) -> None:
        """`limits` has each train's greatest allowed delay."""
        self.scene = scene
        self.scorer = scorer
        self.limits = limits
        self._decisions = Decisions(scene.scheduler)
        self._kept = count_new(scene.scheduler.situation.standing)
        self._outer_runs = _outer_runs(scene)
        self._misses_stops = any(closure.no_stop for closure in scene.closures)
        self._latest: tuple[Trial, Day, Scored] | None = None
        self.outcome = lru_cache(maxsize=32)(self._outcome)

    def run(
        self, trial_id: str, draft: Draft, orders: Array, *, hurry: bool = True
    ) -> Trial | None:
        timed = self.time(orders, hurry=hurry)
        return self.seat(trial_id, draft, orders, timed) if timed else None

    def time(self, orders: Array, *, hurry: bool = True) -> Timed | None:
        scheduler = self.scene.scheduler
        day = scheduler.run(orders, _SETBACKS) if hurry else scheduler.run(orders)
        if day is None:
            return None
        operated = self.scorer.operate(day)
        return Timed(day, operated, self._merits(orders, day, operated))

    def seat(self, trial_id: str, draft: Draft, orders: Array, timed: Timed) -> Trial:
        scored = self.scorer.score(timed.day, timed.operated)
        merits = Merits(scored.passenger_minutes, *timed.merits[1:])
        trial = Trial(trial_id, self.scene, draft, orders, merits)
        self._latest = trial, timed.day, scored
        return trial

    def keep(self, trial: Trial) -> None:
        """Keeps its outcome at hand for a while, if it has only just been worked out."""
        if self._latest and self._latest[0] is trial:
            self.outcome(trial)

    def _merits(self, orders: Array, day: Day, operated: Operated) -> Merits:
        counted, railway = operated.tally, self.scene.index.railway
        start, reopening = self.scorer.situation.start, self.scene.reopening
        book, routes = self._decisions.book, self.scene.scheduler.routes.table
        decisions, more = effort(book, routes, self._own(orders), counted.runs, self._outer_runs)
        decisions += len(self._withdrawals(orders))
        normal = back_to_normal(counted, reopening)
        if normal is None and self._misses_stops and counted.totals["stops"][0]:
            normal = reopening
        limits = self.scene.scheduler.ground.speed_limits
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

    def decisions(self, orders: Array, counted: Tally) -> list[Decision]:
        own = self._decisions.of(from_array(self._own(orders)), counted.runs == MADE)
        return own + self._withdrawals(orders)

    def _own(self, orders: Array) -> Array:
        """Those that the search has given, and not the dispatcher."""
        standing = self.scene.standing
        return as_array(standing.new(from_array(orders))) if standing.orders else orders

    def _withdrawals(self, orders: Array) -> list[Decision]:
        standing = self.scene.standing
        return standing.withdrawals(from_array(orders)) if standing.pending else []

    def _outcome(self, trial: Trial) -> Outcome:
        if self._latest and self._latest[0] is trial:
            return Outcome(self.scorer, *self._latest[1:])
        day = self.scene.scheduler.run(trial.orders)
        assert day is not None
        return Outcome(self.scorer, day)


def _outer_runs(scene: Scene) -> Array:
    """Each train's first and last run, but for those on a closed track."""
    published, ground = scene.index.railway.published, scene.scheduler.ground
    runs = np.concatenate([published.services["first"], published.services["last"] - 1])
    for closure in range(len(scene.closures)):
        runs = runs[~closed_tracks(ground, closure)[published.calls["track"][runs]]]
    return runs
