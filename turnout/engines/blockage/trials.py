"""Times and scores orders, as fast as the search needs."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day, runs_of
from turnout.compiled import Array
from turnout.engines.blockage.draft import Draft
from turnout.engines.blockage.scene import Scene
from turnout.pareto.merits import Merits
from turnout.schedule.decisions import Decision, Decisions
from turnout.schedule.ground import closed_tracks
from turnout.schedule.orders import Order, from_array
from turnout.scores.operator import LATE, MADE, MISSING, Tally, back_to_normal, tally
from turnout.scores.scorer import Operated, Scorer
from turnout.scores.strain import strain

_SETBACKS = 12
"""A plan that needs more untangling than this is not worth the time."""
_RUNNING = 1800
_PER_END_LOST = 0.5
"""A train that does not start from its origin, or reach its terminus, lets down a whole branch."""
_PER_TIME = {"bus": 0.15, "sequence": 0.1, "hold": 0.5, "empty": 0.5}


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
        start, decisions = self.scorer.situation.start, self.decisions(orders, counted)
        strained = strain(railway, day, start, self.scene.reopening) + sum(
            map(_intricacy, decisions)
        )
        ends_lost = np.count_nonzero(counted.runs[self._outer_runs] == MISSING)
        normal = back_to_normal(counted, self.scene.reopening)
        return Merits(
            0,
            *operated[:3],
            disturbed_minutes=0 if normal is None else (normal - start) / 60,
            decisions=self._kept + len(decisions),
            added_cost=operated.added_cost,
            strain=strained + int(counted.totals["units_short"][0]) + _PER_END_LOST * ends_lost,
            minutes_too_late=int(np.maximum(counted.delays - self.limits, 0).sum()) / 60,
        )

    def decisions(self, orders: Array, counted: Tally) -> list[Decision]:
        """Those that the search has made, and not the dispatcher."""
        own: list[Order] = [order for order in from_array(orders) if order not in self.scene.kept]
        return self._decisions.of(own, counted.runs == MADE)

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


def _intricacy(decision: Decision) -> float:
    """An extra train needs a crew, and an order takes longer with every time that it names."""
    if decision.kind == "extra":
        return 1
    if decision.kind not in _PER_TIME:
        return 0
    return _PER_TIME[decision.kind] * (len({item[0] for item in decision.items}) - 1)
