"""A train waits: for a connection, to even out a gap, or to let another go first."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from turnout.actions.action_type import ActionType, ByHand, Decision, Worded, in_full
from turnout.actions.phrases import reopening_at, service_at, told, trains_of, until
from turnout.actions.requests import call_named, refusal, row_leaving
from turnout.actions.timed_day import TimedDay
from turnout.arrays.railway import one_for_each_train
from turnout.compiled import NONE, Array
from turnout.model.action import Action, ActionKind
from turnout.model.case import Case, change_time
from turnout.model.change import Hold
from turnout.model.clock import format_minute
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import HOLD, StepRow
from turnout.scores.operator import LATE
from turnout.words import count


class HoldTrain(ActionType):
    kind: ClassVar[ActionKind] = "hold"
    do, terms = HOLD, "hold"
    effort_per_time = 0.5
    # Everywhere, or a search would hold the train a station earlier.
    ban = "Do not hold {trains}"
    summary = "hold {trains} at {at}"

    def keys(self, scheduler: Scheduler) -> Array:
        return one_for_each_train(scheduler.index.railway)

    def explained(self, timed: TimedDay, decision: Decision) -> Decision:
        row = timed.row(decision.heads[0].call)
        if len({timed.due(step.call) for step in decision.heads}) > 1 or timed.awaits_reopening(
            row
        ):
            return decision
        feeder = _feeder(timed, row)
        if (other := _goes_first(timed, row)) not in (NONE, feeder):
            return decision._replace(type=REORDER, other=other)
        return decision._replace(other=_late_behind(timed, row) if feeder == NONE else feeder)

    def say(self, timed: TimedDay, step: StepRow) -> str:
        row = timed.row(step.call)
        end = until(timed, timed.departure(row), reopening_at(timed, row))
        return f"hold {service_at(timed, row)} until {end}"

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        why = "" if decision.other == NONE else f", {self.purpose(timed, decision)}"
        return in_full([told(timed, self.say(timed, s) + why, s.call) for s in decision.heads])

    def purpose(self, timed: TimedDay, decision: Decision) -> str:
        own, theirs = timed.index.railway.published.calls[[decision.heads[0].call, decision.other]]
        is_behind = own["track"] == theirs["track"] and own["departure"] <= theirs["arrival"]
        why = "to even out the gap to" if is_behind else "for the connection from"
        return f"{why} {timed.train(decision.other)}"

    def takes_effect(self, timed: TimedDay, step: StepRow) -> int:
        return timed.ready(timed.row(step.call))

    def summed_up(self, case: Case, actions: Sequence[Action]) -> str:
        if len(actions) > 1:
            return f"hold {count(len(actions), 'train')}"
        if [step.call for step in actions[0].steps] == [0]:  # its name says where
            return f"hold {trains_of(case, actions[0].steps)}"
        return super().summed_up(case, actions)

    def by_hand(self, timed: TimedDay, change: Hold) -> ByHand:
        call, name, station = named = call_named(timed, change.train, change.call)
        if (time := timed.departure(row_leaving(timed, named))) < (timed.situation.now or 0):
            raise refusal(f"{name} has left {station}, at {format_minute(time)}")
        return ByHand(
            f"Held {name} at {station} for {count(change.minutes, 'minute')}",
            [StepRow(HOLD, call, time=time + 60 * change.minutes)],
            lambda step: (step.do, step.call) == (HOLD, call),
        )


class Reorder(HoldTrain):
    """What a hold turns out to be, if another train then goes first."""

    kind, terms, banned_as = "reorder", "reorder", "hold"

    def keys(self, scheduler: Scheduler) -> Array:
        return np.full(len(scheduler.index.railway.train_of), NONE)

    def purpose(self, timed: TimedDay, decision: Decision) -> str:
        return f"to let {timed.train(decision.other)} go first"

    def summed_up(self, case: Case, actions: Sequence[Action]) -> str:
        return f"let others pass {count(len(actions), 'train')}"


REORDER = Reorder()


def _goes_first(timed: TimedDay, row: int) -> int:
    """The call of a train that takes its track while it waits: here, or at the junction ahead."""
    calls, waited = timed.calls, timed.departure(row) - timed.ready(row)
    for at in range(row, min(row + 2, timed.services["last"][timed.service_of[row]])):
        others = timed.leaving_by(at)
        before = timed.departure(at) - calls["departure"][others]
        others = others[(before > 0) & (before <= waited) & (calls["published"][others] != NONE)]
        if at > row:
            others = others[calls["track"][others - 1] != calls["track"][row]]
        if len(others):
            return int(calls["published"][others[-1]])
    return NONE


def _feeder(timed: TimedDay, row: int) -> int:
    """The call of a late train from which people can change only because this one waits."""
    calls, rows = timed.calls, timed.on_rails + 1
    rows = rows[(calls["station"][rows] == calls["station"][row]) & (rows != row)]
    # Nobody changes to go back the way that they came.
    rows = rows[calls["track"][rows - 1] != calls["track"][row] ^ 1]
    ready = calls["arrival"][rows] + change_time(timed.index.case, timed.code(row))
    is_saved = (timed.ready(row) < ready) & (ready <= timed.departure(row)) & calls["stops"][rows]
    rows = rows[is_saved & (timed.lateness(rows, "arrival") > 0)]
    return int(calls["published"][rows[0]]) if len(rows) and calls["stops"][row] else NONE


def _late_behind(timed: TimedDay, row: int) -> int:
    """The call of the next train of its line, if that is later than this one would have been."""
    lines, others = timed.services["line"][timed.service_of], timed.leaving_by(row)
    others = others[timed.calls["departure"][others] > timed.departure(row)]
    behind = others[lines[others] == lines[row]][:1]
    own = timed.ready(row) - timed.due(timed.calls["published"][row])
    is_late = (timed.lateness(behind, "departure") > own + LATE).any()
    return int(timed.calls["published"][behind[0]]) if is_late else NONE
