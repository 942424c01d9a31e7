"""Scores a plan's passengers again: in other orders of priority, and by the boarding model."""

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import Array
from turnout.model.clock import format_minute
from turnout.model.network import Station
from turnout.model.result import CrossCheck, LeftBehind
from turnout.passengers.journeys import by_priority
from turnout.passengers.sampling import all_around
from turnout.passengers.seating import Boarded, seating
from turnout.passengers.under_way import crowd_in
from turnout.scores.scorer import Scorer

_SHUFFLES = 2, 3, 4


class CrossChecker:
    """Of a large demand, only those who travel around the closures are seated again."""

    def __init__(self, scorer: Scorer) -> None:
        journeys = all_around(scorer.situation, scorer.journeys)
        crowd = (
            scorer.crowd if journeys is scorer.journeys else crowd_in(scorer.situation, journeys)
        )
        who, model = crowd.passengers, scorer.situation.case.settings.passengers.model
        orders = [np.random.RandomState(seed).permutation(len(who)) for seed in _SHUFFLES]
        orders += by_priority(who, "wish"), by_priority(who, "journey_length")
        self._index = journeys.index
        self._usual = seating(journeys, crowd, model)
        self._others = [seating(journeys, crowd, model, order) for order in orders]
        self._boarded = Boarded(journeys, crowd)

    def check(self, day: Day, minutes: float) -> CrossCheck:
        """`minutes` is the plan's score."""
        elsewhere = minutes - self._usual.seat(day).minutes
        boarding = self._boarded.board(day)
        return CrossCheck(
            in_other_orders=[_tidy(elsewhere + each.seat(day).minutes) for each in self._others],
            by_boarding=_tidy(elsewhere + self._boarded.minutes(boarding)),
            left_behind=self._left_behind(day, boarding.left_behind),
        )

    def _left_behind(self, day: Day, by_call: Array) -> list[LeftBehind]:
        stations, published = self._index.case.network.stations, self._index.railway.published
        now, usually = (
            np.bincount(calls["station"], own, len(stations)).astype(int)
            for calls, own in (
                (day.calls, by_call),
                (published.calls, self._boarded.published.left_behind),
            )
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


def _tidy(minutes: float) -> float:
    return round(minutes, 2) + 0.0
