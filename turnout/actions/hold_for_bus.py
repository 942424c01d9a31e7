"""Trains that start again beyond a closure wait for the buses across it. That is one order."""

import numpy as np

from turnout.actions.action_type import Decision, Worded, in_full, under_headline
from turnout.actions.hold import HoldTrain
from turnout.actions.phrases import told
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS
from turnout.compiled import NONE, Array
from turnout.model.case import change_time
from turnout.model.clock import format_minute
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.situation_arrays import closed_tracks
from turnout.schedule.steps import StepRow

_CALLS_BEYOND = 3


class HoldForBus(HoldTrain):
    effort_per_time = 0.02

    def keys(self, scheduler: Scheduler) -> Array:
        return np.where(beyond_a_gap(scheduler), 0, NONE)

    def explained(self, timed: TimedDay, decision: Decision) -> Decision:
        is_for_buses = any(_its_bus(timed, step) for step in decision.heads)
        return decision if is_for_buses else super().explained(timed, decision)

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        steps = sorted(decision.heads, key=lambda step: step.time)
        buses = [_its_bus(timed, step) for step in steps]
        if not any(buses):
            return super().word(timed, decision)
        each = [
            told(timed, self.say(timed, step) + bus, step.call)
            for step, bus in zip(steps, buses, strict=True)
        ]
        if len(each) == 1:
            return in_full(each)
        trains = len({timed.index.locate(step.call)[0].id for step in steps})
        which = f"these {trains} trains" if trains > 1 else timed.train(steps[0].call)
        return under_headline(f"hold {which}" + " for their buses" * all(buses), each)


def beyond_a_gap(scheduler: Scheduler) -> Array:
    """By published call: its train was to have come through a closure just before it."""
    railway = scheduler.index.railway
    calls, found = railway.published.calls, np.zeros(len(railway.train_of), np.bool_)
    for number, each in enumerate(scheduler.situation.felt_restrictions):
        is_closed = closed_tracks(scheduler.arrays, number)[calls["track"]] & (
            calls["track"] != NONE
        )
        is_during = (calls["departure"] >= each.start) & (calls["departure"] < each.end)
        for far in range(1, _CALLS_BEYOND + 1):
            is_own = railway.train_of == np.roll(railway.train_of, far)
            found |= np.roll(is_closed & is_during, far) & is_own & ~is_closed
    return found


def _its_bus(timed: TimedDay, step: StepRow) -> str:
    """The last that the train would have missed, in words. Empty if there is none."""
    row = timed.row(step.call)
    is_bus = np.isin(timed.service_of, np.flatnonzero(timed.services["kind"] == BUS))
    is_bus[timed.services["first"]] = False
    arrivals = timed.calls["arrival"][
        is_bus & (timed.calls["station"] == timed.calls["station"][row])
    ]
    ready = arrivals + change_time(timed.index.case, timed.code(row))
    saved = arrivals[(timed.due(step.call) < ready) & (ready <= timed.departure(row))]
    return f", for the bus that is due at {format_minute(int(saved.max()))}" if len(saved) else ""
