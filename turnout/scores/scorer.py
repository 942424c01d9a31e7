"""Scores a day."""

from typing import NamedTuple

from turnout.arrays.day import Day
from turnout.compiled import NONE
from turnout.model.result import Published, Scores
from turnout.model.situation import Situation
from turnout.passengers.assign import Assignment, assign
from turnout.passengers.journeys import Journeys
from turnout.passengers.terms import MINUTE
from turnout.passengers.under_way import crowd_in
from turnout.scores.operator import Tally, tally


class Operated(NamedTuple):
    """The scores that need no passengers."""

    cost: float
    deviation: float
    recovery_minutes: float
    added_cost: float
    """The cost without what cancellations save."""
    tally: Tally


class Scored(NamedTuple):
    passenger_minutes: float
    operated: Operated
    assignment: Assignment

    def scores(self, decisions: int | None) -> Scores:
        return Scores(
            passenger_minutes=self.passenger_minutes,
            cost=self.operated.cost,
            deviation=self.operated.deviation,
            recovery_minutes=self.operated.recovery_minutes,
            decisions=decisions,
        )


class Scorer:
    """With a sample for `journeys`, passenger minutes are an estimate and the rest is exact."""

    def __init__(self, situation: Situation, journeys: Journeys) -> None:
        self.situation = situation
        self.journeys = journeys
        self.crowd = crowd_in(situation, journeys)
        self._railway = journeys.index.railway
        self._settings = situation.case.settings

    def score(self, day: Day, operated: Operated | None = None) -> Scored:
        seated = assign(day, self.journeys.terms, self.crowd, self._railway.published.calls, 0)
        lost = seated.lost - self._settings.passengers.count_gains * seated.gained
        minutes = _tidy(lost * self.journeys.scale / MINUTE)
        return Scored(minutes, operated or self.operate(day), seated)

    def operate(self, day: Day) -> Operated:
        counted = tally(self._railway, day, self.situation.until)
        train_km, bus_km, cancelled_km, *counts = counted.totals[0].item()
        cancelled, late, detour, added_time, added, stops, short, trouble, _ = counts
        settings, weights = self._settings, self._settings.deviation
        cost = settings.operations.cost_per_km * (train_km + settings.buses.cost_factor * bus_km)
        added_cost = max(0, cost + settings.operations.cost_per_km * cancelled_km)
        seconds = weights.cancel * cancelled + weights.delay * late + weights.reroute * detour
        deviation = (seconds + added_time) / 60 + weights.stop * stops
        deviation += weights.extra * (added + short)
        recovery = 0 if trouble == NONE else max(0, trouble - self.situation.start) / 60
        return Operated(_tidy(cost), _tidy(deviation), _tidy(recovery), added_cost, counted)

    def published(self) -> Published:
        journeys, tracks = self.journeys, self._railway.published.calls["track"]
        km = self._railway.tracks["km"][tracks[tracks != NONE]].sum()
        return Published(
            passengers=len(journeys.passengers) + journeys.left_out,
            left_out=journeys.left_out,
            passenger_minutes=_tidy(journeys.passengers["baseline"].sum() / MINUTE),
            cost=_tidy(km * self._settings.operations.cost_per_km),
        )


def _tidy(score: float) -> float:
    """Rounds off what floats add, so that equal plans compare equal, and 0 has no sign."""
    return round(float(score), 2) + 0.0
