"""The order in which trains take the single line past a closed track: all holds at its ends."""

import numpy as np

from turnout.actions.action_type import ActionType, Decision, Worded, under_headline
from turnout.actions.phrases import place, told_at
from turnout.actions.timed_day import TimedDay
from turnout.compiled import NONE, Array
from turnout.model.action import Instruction
from turnout.model.clock import format_minute
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.situation_arrays import single_line_of
from turnout.schedule.steps import HOLD


class SingleLineOrder(ActionType):
    kind, do = "sequence", HOLD
    effort_per_time = 0.1
    banned_as = "hold"
    summary = "set the order on the single line"

    def keys(self, scheduler: Scheduler) -> Array:
        tracks = scheduler.index.railway.published.calls["track"]
        keys = np.full(len(tracks), NONE)
        for row in range(len(scheduler.situation.felt_restrictions)):
            keys[scheduler.arrays.single_line[row, tracks] != 0] = row
        return keys

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        calls, runs, steps = timed.calls, timed.on_rails, decision.heads
        held, number = {timed.row(s.call) for s in steps}, self.keys(timed.scheduler)[steps[0].call]
        closure, line = (
            timed.situation.restrictions[number],
            timed.scheduler.arrays.single_line[number],
        )
        way = line[calls["track"][runs]]
        is_first = timed.services["first"][timed.service_of[runs]] == runs
        entries = runs[(way != 0) & (is_first | (line[calls["track"][runs - 1]] != way))].tolist()
        last = max(closure.end, *(timed.departure(row) + 1 for row in held))
        # Trains that are gone before the first is held leave before the order need be given.
        since = max(closure.start, min(timed.due(step.call) for step in steps))
        during = sorted(held | {r for r in entries if since <= timed.departure(r) < last})
        turns = [_sending(timed, row) for row in sorted(during, key=timed.departure)]
        stations = single_line_of(closure, timed.index.case.network)
        between = timed.words.between(stations[0], stations[-1])
        ends = {"stations": (stations[0], stations[-1])}
        headline = f"work the single line {between} in this order"
        return under_headline(headline, [each.model_copy(update=ends) for each in turns])


def _sending(timed: TimedDay, row: int) -> Instruction:
    service, time = int(timed.service_of[row]), format_minute(timed.departure(row))
    return told_at(timed, f"let {timed.service(service)} leave {place(timed, row)} at {time}", row)
