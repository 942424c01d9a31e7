"""A train does not run: by itself, with its return, or as one of those that a cut leaves out."""

from bisect import bisect_left
from collections import defaultdict
from operator import attrgetter

import numpy as np

from turnout.actions.action_type import ByHand, Decision, Worded, in_full, under_headline
from turnout.actions.phrases import for_want_of_a_unit, told, when_due
from turnout.actions.requests import call_named, refusal
from turnout.actions.standing_order import StandingOrder
from turnout.actions.timed_day import TimedDay
from turnout.arrays.railway import is_origin
from turnout.compiled import NONE, Array
from turnout.model.case import Case, once_per_case
from turnout.model.change import Cancel
from turnout.model.timetable import Train
from turnout.resources.joins import mirrored
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, END, StepRow
from turnout.words import is_short, line_name


class CancelTrain(StandingOrder):
    kind, do, terms = "cancel", END, "cancel"
    moves_units = True
    ban = "Do not cancel {trains}"
    summary = "cancel {counted}"

    def keys(self, scheduler: Scheduler) -> Array:
        return np.where(is_origin(scheduler.index.railway), super().keys(scheduler), NONE)

    def say(self, timed: TimedDay, step: StepRow) -> str:
        return f"cancel {timed.train(step.call)}{for_want_of_a_unit(timed, step.call)}"

    def by_hand(self, timed: TimedDay, change: Cancel) -> ByHand:
        origin, name, _ = call_named(timed, change.train, 0)
        train_of = timed.index.railway.train_of
        if train_of[origin] not in timed.services["train"]:
            raise refusal(f"{name} is cancelled already", "train")
        steps = mirrored(timed.index.railway, [StepRow(END, origin)])
        trains = {train_of[step.call] for step in steps}
        return ByHand(
            f"Cancelled {name}", steps, lambda s: s.do != ADD and train_of[s.call] in trains
        )


class ThinOut(CancelTrain):
    """Which trains are left out, under a cut or at a bottleneck, is one decision however many."""

    is_standing = False

    def keys(self, scheduler: Scheduler) -> Array:
        index, situation = scheduler.index, scheduler.situation
        keys = np.full(len(index.railway.train_of), NONE)
        keys[[index.call(train, 0) for train in situation.squeezed]] = len(situation.felt.cuts)
        for key, cut in enumerate(situation.felt.cuts):
            keys[[index.call(train.id, 0) for train in cut.trains(index.case)]] = key
        return keys

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        steps = sorted(decision.steps, key=lambda step: timed.due(step.call))
        each = [told(timed, f"cancel {timed.train(step.call)}", step.call) for step in steps]
        if len(steps) == 1:
            return in_full(each)
        line, *others = {timed.index.locate(step.call)[0].line for step in steps}
        is_said = line and is_short(line) and not others
        trains = f"{line_name(line)} trains" if is_said else "trains"
        due = when_due(timed, steps)
        return under_headline(
            f"cancel these {len(steps)} {trains}, which were to set out {due}", each
        )


@once_per_case
def returns(case: Case) -> dict[str, str]:
    """By train, the one that its unit works back: as published, else the first that it could."""
    leaving = defaultdict(list)
    for train in sorted(case.trains, key=lambda train: train.departure):
        leaving[train.calls[0].station, train.calls[1].station, train.unit_type].append(train)
    found, turn = {}, case.settings.operations.turn
    for train in case.trains:
        backs = leaving[train.calls[-1].station, train.calls[-2].station, train.unit_type]
        later = backs[bisect_left(backs, train.arrival + turn, key=attrgetter("departure")) :]
        if back := train.next or next((t.id for t in later if comes_back(train, t)), None):
            found[train.id] = back
    return found


def comes_back(train: Train, other: Train) -> bool:
    """Whether the other starts where this one ends, on the same working or the same line."""
    is_alike = train.line == other.line or train.calls[0].station == other.calls[-1].station
    fits = (other.calls[0].station, other.unit_type) == (train.calls[-1].station, train.unit_type)
    return fits and (train.next == other.id or is_alike)
