"""Puts a model's plan to the scheduler and the checker, which know every rule."""

from dataclasses import replace

import numpy as np

from turnout.arrays.day import UNLIMITED, Day
from turnout.arrays.railway import Index
from turnout.model.clock import to_seconds
from turnout.model.situation import Situation
from turnout.rules.checker import Checker
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import as_array
from turnout.search.proposers.fleet_program.paths import Paths, Trips
from turnout.search.proposers.fleet_program.trips import departures, steps_of, trains_of
from turnout.troubles.disruption import Disruption

Fault = tuple[int, int]
"""A station, and a time."""


class Proof:
    """It leaves out other trouble and the past, and leaves the cut's number to the models."""

    def __init__(self, situation: Situation, index: Index, among: Paths) -> None:
        situation = Situation(
            situation.case, Disruption.of(replace(among.cut, keep=UNLIMITED, units=None))
        )
        self._scheduler, self._checker = Scheduler(situation, index), Checker(situation)
        self._index, self._among = index, among

    def culprit(self, trips: Trips) -> tuple[int, int] | None:
        """None if they run just so, and no other train is moved. Else the likeliest cause: the
        trip that is off its published path nearest to the first fault, and the call's position."""
        fault = self._fault(trips)
        if fault is None:
            return None
        suspects = [
            (
                not (trip.path.is_empty or shift),
                station != fault[0],
                abs(time - fault[1]),
                number,
                n,
            )
            for number, trip in enumerate(trips)
            for n, (station, time, shift) in enumerate(
                zip(
                    self._among.by_key[trip.path].calls["station"][:-1].tolist(),
                    departures(self._among, trip).tolist(),
                    trip.shifts,
                    strict=True,
                )
            )
        ]
        return min(suspects)[-2:]

    def _fault(self, trips: Trips) -> Fault | None:
        day = self._scheduler.run(as_array(steps_of(self._scheduler, self._among, trips)))
        if day is None:
            return 0, self._among.cut.start
        if fault := self._first_off_time(trips, day):
            return fault
        for finding in self._checker.check(self._scheduler.plan(day)).on_the_track:
            return next(
                map(self._index.station.__getitem__, finding.stations), 0
            ), finding.time or 0
        return None

    def _first_off_time(self, trips: Trips, day: Day) -> Fault | None:
        published = self._index.railway.published
        due, made = published.calls["departure"], day.calls["departure"][: len(published.calls)]
        meant, is_judged = due.copy(), np.isin(self._index.railway.train_of, day.services["train"])
        for train, trip in trains_of(self._scheduler, self._among, trips).items():
            first, last = published.services[["first", "last"]][train].item()
            meant[first:last] = departures(self._among, trip)
            is_judged[first : last + 1] = np.append(published.calls["stops"][first:last], False)
        longest = to_seconds(self._index.case.settings.operations.max_delay_minutes)
        off = np.flatnonzero(is_judged & ((made != meant) | (made > due + longest)))
        if not len(off):
            return None
        call = off[meant[off].argmin()]
        return int(published.calls["station"][call]), int(meant[call])
