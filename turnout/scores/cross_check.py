"""Scores a plan's passengers again: in other orders of priority, and by the boarding model."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from turnout.arrays.day import Day
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array
from turnout.model.clock import format_minute
from turnout.model.network import Station
from turnout.model.result import CrossCheck, LeftBehind, rounded_score
from turnout.passengers.boarding import Boarding
from turnout.passengers.journeys import by_priority
from turnout.passengers.reach.changes import changes_of
from turnout.passengers.sampling import all_around
from turnout.passengers.seating import Boarded, is_wide, seating
from turnout.passengers.under_way import crowd_in
from turnout.scores.scorer import Scorer

_SHUFFLES = 2, 3, 4


class Platforms:
    """Who finds a train full. Of a large demand, only those around the trouble are followed."""

    def __init__(self, scorer: Scorer, trains: Array | None = None) -> None:
        self.journeys = all_around(scorer.situation, scorer.journeys, trains)
        is_all = self.journeys is scorer.journeys
        self.crowd = scorer.crowd if is_all else crowd_in(scorer.situation, self.journeys)
        self.boarded = Boarded(self.journeys, self.crowd, scorer.other_ways)

    def left_behind(self, day: Day, boarding: Boarding) -> list[LeftBehind]:
        usually = self.boarded.published.left_behind
        return left_behind(self.journeys.index, day, boarding.left_behind, usually)


class CrossChecker:
    def __init__(self, scorer: Scorer, days: Sequence[Day]) -> None:
        """For these days. On a wide network, it follows only the trains that they affect."""
        trains = _affected(scorer, days) if is_wide(scorer.crowd) else None
        self._platforms = Platforms(scorer, trains)
        journeys, crowd = self._platforms.journeys, self._platforms.crowd
        who, model = crowd.passengers, scorer.model
        orders = [np.random.RandomState(seed).permutation(len(who)) for seed in _SHUFFLES]
        orders += by_priority(who, "wish"), by_priority(who, "journey_length")
        seated = partial(seating, journeys, crowd, scorer.other_ways, model)
        self._usual, self._others = seated(), [seated(order) for order in orders]
        published = journeys.index.railway.published
        self._is_roomy = model == "assignment" and self._has_room(published, journeys.loads)

    def check(self, day: Day, minutes: float) -> CrossCheck:
        """`minutes` is the plan's score."""
        seated, boarded = self._usual.seat(day), self._platforms.boarded
        elsewhere, boarding = minutes - seated.minutes, boarded.board(day)
        in_any_order = self._is_roomy and self._has_room(day, seated.loads)
        return CrossCheck(
            in_other_orders=[
                minutes if in_any_order else rounded_score(elsewhere + each.seat(day).minutes)
                for each in self._others
            ],
            by_boarding=rounded_score(elsewhere + boarded.minutes(boarding)),
            left_behind=self._platforms.left_behind(day, boarding),
        )

    def _has_room(self, day: Day, loads: Array) -> bool:
        """Whether no run is full, so that it does not matter who chooses first."""
        published = self._platforms.journeys.index.railway.published
        return not (loads == changes_of(published, day, self._platforms.crowd).places).any()


def _affected(scorer: Scorer, days: Sequence[Day]) -> Array:
    """By train: whether on any of these days it runs otherwise, or with another load.

    A full train's load cannot show that more want it, so it counts if it shares their stations.
    """
    railway = scorer.journeys.index.railway
    published, stations = railway.published, railway.published.calls["station"]
    usual, is_off = scorer.seating.seat(published).loads, np.zeros(len(stations), np.bool_)
    for day in days:
        changes = changes_of(published, day, scorer.crowd)
        is_off |= ~changes.is_kept | (scorer.seating.seat(day).loads[changes.row_of] != usual)
    is_off &= published.calls["track"] != NONE
    is_full = usual == changes_of(published, published, scorer.crowd).places
    is_off |= is_full & np.isin(stations, stations[is_off])
    return np.bincount(railway.train_of, is_off) > 0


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
