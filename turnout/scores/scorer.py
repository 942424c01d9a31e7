"""Scores a day."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array
from turnout.model.clock import to_seconds
from turnout.model.result import Published, Scores, rounded_score
from turnout.model.settings import PassengerModel
from turnout.model.situation import Situation
from turnout.passengers.crowd import Crowd
from turnout.passengers.flows.measure import Measure
from turnout.passengers.journeys import Journeys
from turnout.passengers.seating import Assigned, Boarded, seating
from turnout.passengers.terms import MINUTE
from turnout.passengers.under_way import crowd_in
from turnout.scores.inconvenience import Inconvenience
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
    loads: Array
    """By call: the passengers on the run that leaves it."""
    gave_up: int
    costs: Array | None = None
    """For each of the seating's crowd. The flows have none."""


class Scorer:
    """With a sample for `journeys`, passenger minutes are an estimate and the rest is exact."""

    def __init__(
        self, situation: Situation, journeys: Journeys, model: PassengerModel | None = None
    ) -> None:
        """By default, with the model of passengers that the case's settings name."""
        self.situation = situation
        self.journeys = journeys
        self._railway = journeys.index.railway
        self._settings = situation.case.settings
        self.model = model or self._settings.passengers.model
        self.margin = to_seconds(self._settings.delays.late_margin_minutes)
        self.counts_missing_runs = self._settings.delays.count_missing_runs

    @cached_property
    def crowd(self) -> Crowd:
        return crowd_in(self.situation.for_passengers, self.journeys)

    @cached_property
    def seating(self) -> Assigned | Boarded:
        return seating(self.journeys, self.crowd, self.model)

    @cached_property
    def measure(self) -> Measure:
        """The flows, which stand in for the crowd's journeys."""
        return Measure(self.situation.for_passengers, self.journeys)

    @cached_property
    def inconvenience(self) -> Inconvenience:
        return Inconvenience(self.situation, self.journeys)

    def score(self, day: Day, operated: Operated | None = None) -> Scored:
        operated = operated or self.operate(day)
        if self.model == "flows":
            minutes, gave_up, loads = self.measure.carry(day)
            return Scored(
                rounded_score(minutes), operated, np.rint(loads).astype(np.int32), round(gave_up)
            )
        minutes, costs, loads, given_up = self.seating.seat(day)
        return Scored(rounded_score(minutes), operated, loads, given_up, costs)

    def scores(self, day: Day, scored: Scored, decisions: int | None) -> Scores:
        """As a result shows them."""
        is_cut, operated = bool(self.situation.felt.cuts), scored.operated
        return Scores(
            passenger_minutes=scored.passenger_minutes,
            cost=operated.cost,
            deviation=operated.deviation,
            recovery_minutes=operated.recovery_minutes,
            decisions=decisions,
            inconvenience=rounded_score(self.inconvenience.of(day)) if is_cut else None,
        )

    def operate(self, day: Day) -> Operated:
        return self.price(tally(self._railway, day, self.situation.until, self.margin))

    def price(self, counted: Tally) -> Operated:
        train_km, bus_km, cancelled_km, *counts = counted.totals[0].item()
        cancelled, late, detour, added_time, added, stops, short, _, *trouble, _ = counts
        settings, weights = self._settings, self._settings.deviation
        cost = settings.operations.cost_per_km * (train_km + settings.buses.cost_factor * bus_km)
        added_cost = max(0, cost + settings.operations.cost_per_km * cancelled_km)
        seconds = weights.cancel * cancelled + weights.delay * late + weights.reroute * detour
        deviation = (seconds + added_time) / 60 + weights.stop * stops
        deviation += weights.extra * (added + short)
        last_late, last_missing = trouble
        last = max(last_late, last_missing) if self.counts_missing_runs else last_late
        recovery = max(0, last - self.situation.start) / 60
        return Operated(
            rounded_score(cost),
            rounded_score(deviation),
            rounded_score(recovery),
            added_cost,
            counted,
        )

    def published(self) -> Published:
        journeys, tracks = self.journeys, self._railway.published.calls["track"]
        km = self._railway.tracks["km"][tracks[tracks != NONE]].sum()
        minutes = journeys.passengers["baseline"].sum() / MINUTE
        return Published(
            passengers=len(journeys.passengers) + journeys.left_out,
            left_out=journeys.left_out,
            passenger_minutes=rounded_score(
                self.measure.published_minutes if self.model == "flows" else minutes
            ),
            cost=rounded_score(km * self._settings.operations.cost_per_km),
        )
