"""Times and scores orders, as fast as the search needs."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day, runs_of
from turnout.compiled import Array
from turnout.engines.blockage.draft import Draft
from turnout.engines.blockage.effort import effort, seconds_too_late
from turnout.engines.blockage.scene import Scene
from turnout.pareto.merits import Merits
from turnout.schedule.decisions import Decision, Decisions
from turnout.schedule.ground import closed_tracks
from turnout.schedule.orders import as_array, from_array
from turnout.scores.operator import LATE, MADE, Tally, back_to_normal, tally
from turnout.scores.scorer import Operated, Scorer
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


class Outcome(NamedTuple):
    day: Day
    tally: Tally
    runs: Array
    """The day's calls that a service leaves in the window, or shortly before it."""


class Trials:
    def __init__(self, scene: Scene, scorer: Scorer, limits: Array) -> None:
        """`limits` has each train's greatest allowed delay."""
        self.scene = scene
        self.scorer = scorer
        self.limits = limits
        self._decisions = Decisions(scene.scheduler)
        self._kept = len(scene.scheduler.situation.given + scene.scheduler.situation.locked)
        self._outer_runs = _outer_runs(scene)
        self.outcome = lru_cache(maxsize=16)(self._outcome)

    def run(
        self, trial_id: str, draft: Draft, orders: Array, *, hurry: bool = True
    ) -> Trial | None:
        timed = self.time(orders, hurry=hurry)
        return Trial(trial_id, self.scene, draft, orders, self.seat(timed)) if timed else None

    def time(self, orders: Array, *, hurry: bool = True) -> Timed | None:
        scheduler = self.scene.scheduler
        day = scheduler.run(orders, _SETBACKS) if hurry else scheduler.run(orders)
        if day is None:
            return None
        operated = self.scorer.operate(day)
        return Timed(day, operated, self._merits(orders, day, operated))

    def seat(self, timed: Timed) -> Merits:
        minutes = self.scorer.score(timed.day, timed.operated).passenger_minutes
        return timed.merits._replace(passenger_minutes=minutes)

    def _merits(self, orders: Array, day: Day, operated: Operated) -> Merits:
        counted, railway = operated.tally, self.scene.index.railway
        start, reopening = self.scorer.situation.start, self.scene.reopening
        book, routes = self._decisions.book, self.scene.scheduler.routes.table
        decisions, more = effort(book, routes, self._own(orders), counted.runs, self._outer_runs)
        normal = back_to_normal(counted, reopening)
        short = int(counted.totals["units_short"][0])
        return Merits(
            0,
            *operated[:3],
            disturbed_minutes=0 if normal is None else (normal - start) / 60,
            decisions=self._kept + decisions,
            added_cost=operated.added_cost,
            strain=strain(railway, day, start, reopening) + more + short,
            minutes_too_late=seconds_too_late(counted.delays, self.limits) / 60,
        )

    def decisions(self, orders: Array, counted: Tally) -> list[Decision]:
        return self._decisions.of(from_array(self._own(orders)), counted.runs == MADE)

    def _own(self, orders: Array) -> Array:
        """Those that the search has given, and not the dispatcher."""
        kept = self.scene.kept
        return as_array(o for o in from_array(orders) if o not in kept) if kept else orders

    def _outcome(self, trial: Trial) -> Outcome:
        """Made again when it is needed, as there are too many trials to keep their days."""
        day = self.scene.scheduler.run(trial.orders)
        assert day is not None
        runs = runs_of(day)
        leaves = day.calls["departure"][runs]
        start, until = self.scorer.situation.start, self.scene.rules.until
        counted = tally(self.scene.index.railway, day, until, LATE)
        return Outcome(day, counted, runs[(leaves >= start - _RUNNING) & (leaves <= until)])


def _outer_runs(scene: Scene) -> Array:
    """Each train's first and last run, but for those on a closed track."""
    published, ground = scene.index.railway.published, scene.scheduler.ground
    runs = np.concatenate([published.services["first"], published.services["last"] - 1])
    for closure in range(len(scene.closures)):
        runs = runs[~closed_tracks(ground, closure)[published.calls["track"][runs]]]
    return runs
