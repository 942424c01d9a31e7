"""Scores a plan's passengers again: in other orders of priority, and by the boarding model."""

import numpy as np

from turnout.arrays.day import Day
from turnout.arrays.railway import Index
from turnout.compiled import Array
from turnout.model.clock import format_minute
from turnout.model.network import Station
from turnout.model.result import CrossCheck, LeftBehind, rounded_score
from turnout.passengers.boarding import Boarding
from turnout.passengers.journeys import by_priority
from turnout.passengers.sampling import all_around
from turnout.passengers.seating import Boarded, seating
from turnout.passengers.under_way import crowd_in
from turnout.scores.scorer import Scorer

_SHUFFLES = 2, 3, 4


class Platforms:
    """Who finds a train full. Of a large demand, only those around the trouble are followed."""

    def __init__(self, scorer: Scorer) -> None:
        self.journeys = all_around(scorer.situation, scorer.journeys)
        is_all = self.journeys is scorer.journeys
        self.crowd = scorer.crowd if is_all else crowd_in(scorer.situation, self.journeys)
        self.boarded = Boarded(self.journeys, self.crowd)

    def left_behind(self, day: Day, boarding: Boarding) -> list[LeftBehind]:
        usually = self.boarded.published.left_behind
        return left_behind(self.journeys.index, day, boarding.left_behind, usually)


class CrossChecker:
    def __init__(self, scorer: Scorer) -> None:
        self._platforms = Platforms(scorer)
        journeys, crowd = self._platforms.journeys, self._platforms.crowd
        who, model = crowd.passengers, scorer.model
        orders = [np.random.RandomState(seed).permutation(len(who)) for seed in _SHUFFLES]
        orders += by_priority(who, "wish"), by_priority(who, "journey_length")
        self._usual = seating(journeys, crowd, model)
        self._others = [seating(journeys, crowd, model, order) for order in orders]

    def check(self, day: Day, minutes: float) -> CrossCheck:
        """`minutes` is the plan's score."""
        elsewhere, boarded = minutes - self._usual.seat(day).minutes, self._platforms.boarded
        boarding = boarded.board(day)
        return CrossCheck(
            in_other_orders=[
                rounded_score(elsewhere + each.seat(day).minutes) for each in self._others
            ],
            by_boarding=rounded_score(elsewhere + boarded.minutes(boarding)),
            left_behind=self._platforms.left_behind(day, boarding),
        )


def left_behind(index: Index, day: Day, by_call: Array, published: Array) -> list[LeftBehind]:
    """The stations where more are than on the published day, the worst first."""
    stations = index.case.network.stations
    now, usually = (
        np.bincount(calls["station"], own, len(stations)).round().astype(int)
        for calls, own in ((day.calls, by_call), (index.railway.published.calls, published))
    )
    found = []
    for number in np.flatnonzero(now > usually).tolist():
        worst = (by_call * (day.calls["station"] == number)).argmax()
        found.append(
            _at(stations[number], now[number], usually[number], day.calls["departure"][worst])
        )
    return sorted(found, key=lambda each: each.usually - each.passengers)


def _at(station: Station, passengers: int, usually: int, worst_at: int) -> LeftBehind:
    return LeftBehind(
        station=station.code,
        passengers=passengers,
        usually=usually,
        worst_at=int(worst_at),
        text=f"{passengers:,} at {station.name}, most at {format_minute(worst_at)}"
        + (f" (usually {usually:,})" if usually else ""),
    )
