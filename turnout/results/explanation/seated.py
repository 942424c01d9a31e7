"""Passengers who are seated one by one, each with the cost of their journey."""

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import Array
from turnout.passengers.seating import seating
from turnout.passengers.terms import MINUTE
from turnout.results.explanation.outcome import Outcome
from turnout.scores.cross_check import Platforms
from turnout.scores.scorer import Scorer


class Seated:
    def __init__(self, scorer: Scorer) -> None:
        self._scorer, case, journeys = scorer, scorer.situation.case, scorer.journeys
        self._counts_gains = case.settings.passengers.count_gains
        # A journey may cost just what opting out does. The least unit more tells the two apart.
        marked = scorer.crowd.passengers.copy()
        marked["opt_out"] += 1
        crowd = scorer.crowd._replace(passengers=marked)
        self._seating = seating(journeys, crowd, scorer.other_ways, scorer.model)
        costs, self._gives_up, self.usual_loads = self._seat(journeys.index.railway.published)
        is_assigned = scorer.model == "assignment"
        self._usual = self._seating.usual if is_assigned else costs
        self._platforms = Platforms(scorer)

    def follow(self, day: Day, *, taxis: bool = False) -> Outcome:
        crowd = self._seating.crowd
        costs, gives_up, loads = self._seat(day)
        minutes, scorer = (costs - self._usual) / MINUTE, self._scorer
        if len(scorer.on_last_journeys) and (stranded := scorer.score(day, taxis=taxis).stranded):
            minutes[stranded.who] += scorer.night_minutes(stranded)
            gives_up[stranded.who[stranded.has_taxi]] = False
        return Outcome(
            origins=crowd.passengers["origin"],
            destinations=crowd.goals["station"][crowd.passengers["goal"]],
            sizes=self._seating.sizes,
            minutes=minutes if self._counts_gains else np.maximum(minutes, 0),
            gives_up=gives_up,
            gives_up_usually=self._gives_up,
            loads=loads,
            left_behind=self._platforms.left_behind(day, self._platforms.boarded.board(day)),
        )

    def _seat(self, day: Day) -> tuple[Array, Array, Array]:
        seated = self._seating.seat(day)
        gives_up = seated.costs == self._seating.crowd.passengers["opt_out"]
        return seated.costs - gives_up, gives_up, seated.loads
