"""The passengers who were to cross a closed track, and where and when each can set out."""

from typing import NamedTuple, Self

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array
from turnout.passengers.reach.changes import runs_ridden
from turnout.passengers.terms import SECOND
from turnout.scores.bound.gates import AROUND, Gate
from turnout.scores.bound.links import Links, train_runs
from turnout.scores.scorer import Scorer


class Travellers(NamedTuple):
    """A column for each fact. Those aboard a train set out from the end of their run."""

    origin: Array
    goal: Array
    is_aboard: Array
    earliest: Array
    wish: Array
    """Never before the earliest."""
    lost: Array
    """What they have spent by their wish, less all that the published day costs them."""
    giving_up: Array
    """What they lose by that."""

    @classmethod
    def of(cls, scorer: Scorer, gates: list[Gate], links: Links, day: Day) -> Self:
        """Nobody loses less than nothing, so the bound holds whoever is left out."""
        crowd, calls = scorer.crowd, scorer.journeys.index.railway.published.calls
        is_near = np.zeros(len(calls), np.bool_)
        for gate in gates:
            runs = np.flatnonzero(calls["track"] == gate.track)
            for start, end in gate.closed:
                leaves = calls["departure"][runs]
                is_near[runs[(leaves >= start - AROUND) & (leaves < end + AROUND)]] = True
        who = np.flatnonzero(runs_ridden(crowd, is_near))
        rows = _rows_left(scorer, day)[crowd.passengers["aboard"][who]]
        is_aboard = crowd.passengers["aboard"][who] != NONE
        is_known = ~is_aboard | (rows != NONE)
        who, rows, is_aboard = who[is_known], rows[is_known], is_aboard[is_known]
        own, rows = crowd.passengers[who], rows[is_aboard]
        origin, earliest = own["origin"].copy(), np.full(len(own), float(crowd.now))
        origin[is_aboard] = day.calls["station"][rows + 1]
        earliest[is_aboard] = day.calls["departure"][rows] + links.seconds[day.calls["track"][rows]]
        wish = np.where(is_aboard, earliest, np.maximum(own["wish"], earliest))
        waited = scorer.journeys.terms.late * (wish - own["wish"])
        spent = np.where(is_aboard, crowd.spent[who] + SECOND * earliest, waited)
        goal = crowd.goals["station"][own["goal"]]
        giving_up = own["opt_out"] - own["stranding"] - own["baseline"]  # as with a taxi
        lost = spent - own["baseline"]
        return cls(origin, goal, is_aboard, earliest, wish, lost, giving_up.astype(float))

    def by_bus(self, ready: int, late: int) -> Self:
        """If they start on a bus, which is there from then on. A second's wait costs `late`."""
        wish = np.maximum(self.wish, ready)
        lost = np.where(self.is_aboard, np.inf, self.lost + late * (wish - self.wish))
        return self._replace(earliest=np.maximum(self.earliest, ready), wish=wish, lost=lost)


def _rows_left(scorer: Scorer, day: Day) -> Array:
    """By published call: the day's call, if every plan has the train leave it at that time.

    A train that may be late, and has not been seen to leave, could yet be held or diverted.
    """
    situation, index = scorer.situation, scorer.journeys.index
    has_left = index.railway.published.calls["departure"] < (situation.on_time_until or 0)
    for seen in situation.observed:
        has_left[index.call(seen.train, seen.position)] |= seen.departure is not None
    runs = train_runs(day)
    runs = runs[day.calls["published"][runs] != NONE]
    runs = runs[day.calls["departure"][runs] < (situation.now or 0)]
    rows = np.full(len(has_left), NONE)
    rows[day.calls["published"][runs]] = runs
    return np.where(has_left, rows, NONE)
