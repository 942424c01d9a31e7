"""A train runs through where it was to stop, or stops where it was to pass."""

import numpy as np

from turnout.actions.action_type import ActionType, ByHand
from turnout.actions.phrases import place, place_of_call
from turnout.actions.requests import call_named, refusal, row_leaving
from turnout.actions.timed_day import TimedDay
from turnout.compiled import NONE, Array
from turnout.model.change import AtCall
from turnout.model.clock import format_minute
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import SKIP, STOP, StepRow


class _ChangeOfStop(ActionType):
    def keys(self, scheduler: Scheduler) -> Array:
        calls, twins = super().keys(scheduler), scheduler.index.railway.twins
        return np.where(twins == NONE, calls, np.minimum(calls, twins))

    def takes_effect(self, timed: TimedDay, step: StepRow) -> int:
        """Passengers are told before the train sets out, while there is time for that."""
        row = timed.row(step.call)
        sets_out = timed.departure(timed.services["first"][timed.service_of[row]])
        is_in_time = sets_out - self.lead(timed.index.case.settings) >= (timed.situation.now or 0)
        return sets_out if is_in_time else timed.arrival(row)

    def changed(self, timed: TimedDay, change: AtCall, text: str) -> ByHand:
        """Where the plan has the opposite order, that only goes."""
        call, name, station = named = call_named(timed, change.train, change.call)
        row, stops = row_leaving(timed, named), self.do == STOP
        if row in timed.services["first"] and not stops:
            raise refusal(f"{name} starts at {station}, so it cannot run through")
        if timed.calls["stops"][row] == stops:
            raise refusal(f"{name} {'stops' if stops else 'does not stop'} at {station}")
        is_published = timed.index.railway.published.calls["stops"][call] == stops
        return ByHand(
            text.format(train=name, station=station),
            [] if is_published else [StepRow(self.do, call)],
            lambda step: step.do in (SKIP, STOP) and step.call == call,
        )


class SkipStop(_ChangeOfStop):
    kind, do, terms = "skip", SKIP, "skip"
    ban = "Do not let {trains} skip {station}"
    summary = "run {trains} through {at} without stopping"

    def say(self, timed: TimedDay, step: StepRow) -> str:
        station = place_of_call(timed, step.call)
        if timed.calls["stops"][timed.row(step.call)]:  # another order starts or ends it there
            return f"keep the stop of {timed.train(step.call)} at {station}"
        return f"run {timed.train(step.call)} through {station} without stopping"

    def by_hand(self, timed: TimedDay, change: AtCall) -> ByHand:
        return self.changed(timed, change, "Ran {train} through {station} without stopping")


class AddStop(_ChangeOfStop):
    kind, do, terms = "stop", STOP, "stop"
    ban = "Do not stop {trains} at {station}"
    summary = "add a stop at {at} to {trains}"

    def say(self, timed: TimedDay, step: StepRow) -> str:
        row = timed.row(step.call)
        if not timed.calls["stops"][row]:  # no train may stop there then
            return f"run {timed.train(step.call)} through {place(timed, row)} without stopping"
        due = format_minute(timed.departure(row))
        return f"stop {timed.train(step.call)} additionally at {place(timed, row)}, at {due}"

    def by_hand(self, timed: TimedDay, change: AtCall) -> ByHand:
        return self.changed(timed, change, "Stopped {train} additionally at {station}")
