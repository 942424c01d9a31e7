"""A train gets new times: it sets out earlier or later, and may wait longer at some stops."""

from itertools import groupby

import numpy as np

from turnout.actions.action_type import ActionType, ByHand, Decision, Worded, under_headline
from turnout.actions.phrases import place_of_call, told
from turnout.actions.requests import call_named, refusal, row_leaving
from turnout.actions.timed_day import TimedDay
from turnout.arrays.railway import one_for_each_train
from turnout.compiled import Array
from turnout.model.change import Retime
from turnout.model.clock import format_minute
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import RETIME, StepRow
from turnout.words import clock, count, duration, in_sentences


class RetimeTrain(ActionType):
    kind, do = "retime", RETIME
    ban = "Do not retime {trains}"
    summary = "retime {counted}"

    def keys(self, scheduler: Scheduler) -> Array:
        return one_for_each_train(scheduler.index.railway)

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        by_train = groupby(sorted(decision.steps), lambda step: timed.index.locate(step.call)[0].id)
        each = [_new_times(timed, list(steps)) for _, steps in by_train]
        return Worded(
            in_sentences(dict.fromkeys(one.text for one in each)),
            list(dict.fromkeys(line for one in each for line in one.details)),
            [instruction for one in each for instruction in one.instructions],
        )

    def takes_effect(self, timed: TimedDay, step: StepRow) -> int:
        return min(timed.due(step.call), step.time)

    def by_hand(self, timed: TimedDay, change: Retime) -> ByHand:
        origin, name, _ = named = call_named(timed, change.train, 0)
        now, train_of = timed.situation.now or 0, timed.index.railway.train_of
        if (left := timed.departure(row_leaving(timed, named))) < now:
            raise refusal(f"{name} has left, at {format_minute(left)}. Hold it instead", "train")
        time = timed.due(origin) + 60 * change.minutes
        if change.minutes < 0 and not any(
            change.train in a.direction_of for a in timed.situation.allowances
        ):
            raise refusal("only a train that a fleet cut is about can run early", "minutes")
        if time < now:
            raise refusal(f"{name} cannot leave before {format_minute(now)}", "minutes")
        return ByHand(
            f"Retimed {name} to {clock(time)}",
            [StepRow(RETIME, origin, time=time)] if change.minutes else [],
            lambda step: step.do == RETIME and train_of[step.call] == train_of[origin],
        )


def _new_times(timed: TimedDay, steps: list[StepRow]) -> Worded:
    name, position = timed.train(steps[0].call), timed.index.locate(steps[0].call)[1]
    shifts = [step.time - timed.due(step.call) for step in steps]
    stops = [
        told(
            timed,
            f"let {name} leave {place_of_call(timed, step.call)} at {clock(step.time)}, after a "
            f"stop that is {duration(abs(more))} {'longer' if more > 0 else 'shorter'}",
            step.call,
        )
        for step, more in zip(steps, np.diff(shifts, prepend=0).tolist(), strict=True)
    ][not position :]
    if position:
        return under_headline(f"give {name} {count(len(stops), 'longer stop')}", stops)
    when = f"{duration(abs(shifts[0]))} {'later' if shifts[0] > 0 else 'earlier'}"
    text = f"run {name} {when}, at {clock(steps[0].time)}"
    whole = text + f", with {count(len(stops), 'longer stop')}" * bool(stops)
    return Worded(whole, [each.text for each in stops], [told(timed, text, steps[0].call), *stops])
