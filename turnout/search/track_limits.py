"""The limits of the track that the scheduler does not look at, as it takes any steps."""

from functools import cache

import numpy as np

from turnout.arrays.day import BUS, UNLIMITED, Day
from turnout.compiled import NONE, Array
from turnout.resources.clearance import objection
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, DIVERT, END, VERBS, StepRow, to_step


class TrackLimits:
    def __init__(self, scheduler: Scheduler) -> None:
        self._index, self._routes = scheduler.index, scheduler.routes
        network, stations = self._index.case.network, self._index.railway.stations
        has_sides = any(station.turn_from for station in network.stations)
        self._is_checked = np.isin(range(len(VERBS)), [ADD, DIVERT, *[END] * has_sides])
        self._yards = np.flatnonzero(
            (stations["sidings"] != NONE) & (stations["platforms"] == UNLIMITED)
        )
        self._allows = cache(self._is_allowed)

    def allow(self, steps: Array) -> bool:
        """Whether every unit keeps to sections that take it, and turns from a side that it can."""
        rows = steps[self._is_checked[steps["do"]] & (steps["service"] != BUS)].tolist()
        own = [
            StepRow(do, call, rejoin, NONE, route, service, line)
            for do, call, rejoin, _time, route, service, line, _unit in rows
        ]
        return all(map(self._allows, own)) and all(
            self._turns_after(step)
            for step in own
            if step.do == DIVERT and StepRow(END, step.rejoin) in own
        )

    def units_too_many(self, day: Day) -> int:
        """Those that are left where there is no room for them, and no known limit of platforms."""
        if not len(self._yards):
            return 0
        railway, services = self._index.railway, day.services
        ends, count = day.calls[services["last"]], len(railway.stations)
        usual = railway.published.services["last"][services["train"]]
        is_left = (services["train"] == NONE) | (ends["published"] != usual)
        is_left &= (services["kind"] != BUS) & (services["forms"] == NONE) & ~services["fails"]
        gained = _brought(day, count) - _brought(railway.published, count)
        left = np.minimum(np.bincount(ends["station"][is_left], minlength=count), gained)
        return int(np.maximum(left - railway.stations["sidings"], 0)[self._yards].sum())

    def _is_allowed(self, step: StepRow) -> bool:
        return objection(self._index.case, to_step(step, self._index, self._routes)) is None

    def _turns_after(self, detour: StepRow) -> bool:
        """A train that ends where it is back on its way has come from the detour's side."""
        *_, side, code = self._routes.stations[detour.route]
        return self._index.case.network.station[code].is_a_turning_side(side)


def _brought(day: Day, stations: int) -> Array:
    """By station: the units that end there, less those that start."""
    trains = day.services[day.services["kind"] != BUS]
    ends, starts = (day.calls["station"][trains[end]] for end in ("last", "first"))
    return np.bincount(ends, minlength=stations) - np.bincount(starts, minlength=stations)
