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
from turnout.passengers.other_ways import OtherWays
from turnout.passengers.seating import Assigned, Boarded, seating
from turnout.passengers.stranded import Stranded, stranded_on, with_taxis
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
    """For each of the seating's crowd, without `night_minutes`. The flows have none."""
    stranded: Stranded | None = None
    """None if nobody gives up their last journey."""

    @property
    def left_for_the_night(self) -> int:
        return int(self.stranded.people[~self.stranded.has_taxi].sum()) if self.stranded else 0

    @property
    def by_taxi(self) -> int:
        return int(self.stranded.people[self.stranded.has_taxi].sum()) if self.stranded else 0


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
        return seating(self.journeys, self.crowd, self.other_ways, self.model)

    @cached_property
    def other_ways(self) -> OtherWays:
        return OtherWays(self.situation, self.journeys.index)

    @cached_property
    def on_last_journeys(self) -> Array:
        """Their numbers in the seating's crowd."""
        if self.model == "flows":
            return np.empty(0, np.int64)
        return np.flatnonzero(self.seating.crowd.passengers["stranding"])

    @cached_property
    def measure(self) -> Measure:
        """The flows, which stand in for the crowd's journeys."""
        return Measure(self.situation.for_passengers, self.journeys)

    @cached_property
    def inconvenience(self) -> Inconvenience:
        return Inconvenience(self.situation, self.journeys)

    def score(
        self, day: Day, operated: Operated | None = None, *, taxis: bool | None = None
    ) -> Scored:
        """By default, those who are left for the night get `taxis` unless that is banned."""
        operated = operated or self.operate(day)
        if self.model == "flows":
            minutes, gave_up, loads = self.measure.carry(day)
            return Scored(
                rounded_score(minutes), operated, np.rint(loads).astype(np.int32), round(gave_up)
            )
        minutes, costs, loads, given_up = self.seating.seat(day)
        scored = Scored(rounded_score(minutes), operated, loads, given_up, costs)
        if (stranded := self._stranded(day, costs)) is None:
            return scored
        if self.situation.locks.allow_taxis if taxis is None else taxis:
            stranded = with_taxis(stranded, self._settings.taxis)
        return self._at_night(scored, stranded)

    def night_minutes(self, stranded: Stranded) -> Array:
        """For each, beyond what the seating counts. A taxi costs what giving up does by day."""
        counted = self.seating.crowd.passengers["stranding"][stranded.who] / MINUTE
        minutes: Array = self._settings.passengers.stranded_minutes * ~stranded.has_taxi - counted
        return minutes

    def _stranded(self, day: Day, costs: Array) -> Stranded | None:
        if not len(who := self.on_last_journeys):
            return None
        crowd = self.seating.crowd
        if not len(who := who[costs[who] >= crowd.passengers["opt_out"][who]]):
            return None
        people = self.seating.sizes[who] * self.journeys.scale
        return stranded_on(self._railway, day, self.journeys.terms, crowd, who, people)

    def _at_night(self, scored: Scored, stranded: Stranded) -> Scored:
        settings, carried = self._settings, int(stranded.people[stranded.has_taxi].sum())
        cost = stranded.taxi_km * settings.taxis.cost_factor * settings.operations.cost_per_km
        operated = scored.operated._replace(
            cost=rounded_score(scored.operated.cost + cost),
            added_cost=scored.operated.added_cost + cost,
        )
        minutes = scored.passenger_minutes + stranded.people @ self.night_minutes(stranded)
        return scored._replace(
            passenger_minutes=rounded_score(minutes),
            operated=operated,
            gave_up=scored.gave_up - carried // self.journeys.scale,
            stranded=stranded,
        )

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
