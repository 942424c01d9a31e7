"""A train ends short, and its unit forms one that was to come from beyond, or goes back."""

import numpy as np

from turnout.actions.action_type import ByHand
from turnout.actions.phrases import every_train, if_late
from turnout.actions.requests import call_named, refusal
from turnout.actions.standing_order import StandingOrder
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import EMPTY
from turnout.arrays.railway import is_origin
from turnout.compiled import NONE, Array
from turnout.model.action import Step
from turnout.model.change import AtCall
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import END, StepRow

_DUE_BEFORE, _DUE_AFTER = 20 * 60, 60 * 60
"""Around when the unit is ready, for a train that it could form."""


class Turn(StandingOrder):
    kind, do, terms = "turn", END, "turn"
    moves_units = True
    ban = "Do not turn {trains} at {station}"
    summary = "turn {trains} at {at}"

    def keys(self, scheduler: Scheduler) -> Array:
        return np.where(is_origin(scheduler.index.railway), NONE, super().keys(scheduler))

    def is_about(self, step: Step) -> bool:
        return step.do == "end" and bool(step.call)

    def say(self, timed: TimedDay, step: StepRow) -> str:
        row = timed.row(step.call)
        service = int(timed.service_of[row])
        verb, unit = _unit_goes(timed, row, int(timed.services["forms"][service]))
        rest = "" if timed.has_part(service, 1) else ", and cancel the rest of its run"
        return f"{verb} {timed.train(step.call)} at {timed.station(row)}{rest}; {unit}"

    def for_all(self, timed: TimedDay, steps: list[StepRow]) -> str:
        services = [timed.service_of[timed.row(step.call)] for step in steps]
        verb = "end" if (timed.services["forms"][services] == NONE).all() else "turn"
        ended = sum(not timed.has_part(service, 1) for service in services)
        which = "each" if ended == len(steps) else f"{ended} of them"
        rest = f"; for {which}, cancel the rest of the run" if ended else ""
        return every_train(timed, verb, steps) + rest

    def by_hand(self, timed: TimedDay, change: AtCall) -> ByHand:
        call, name, station = call_named(timed, change.train, change.call)
        if change.call == 0:
            raise refusal(f"{name} starts at {station}. Cancel it instead")
        if (
            call + 1 in timed.index.first_call
            or call in timed.calls["published"][timed.services["last"]]
        ):
            raise refusal(f"{name} ends at {station} already")
        return ByHand(f"Turned {name} at {station}", [StepRow(END, call)])


def trains_back(scheduler: Scheduler, call: int, arrival: int) -> list[int]:
    """The calls of the trains that a unit could form, if its train ends at this one then.

    Those of its own line come first, then the nearest in time.
    """
    railway = scheduler.index.railway
    calls, trains = railway.published
    own, held = trains[railway.train_of[call]], scheduler.arrays.timing["unit_held"][call]
    ready = max(arrival + scheduler.arrays.rules.turn, held)
    backs = np.flatnonzero(calls["track"] == calls["track"][call - 1] ^ 1)
    others, due = trains[railway.train_of[backs]], calls["departure"][backs]
    fits = (others["unit_type"] == own["unit_type"]) & (others["train"] != own["train"])
    fits &= (due >= min(ready - _DUE_BEFORE, calls["arrival"][call])) & (due <= ready + _DUE_AFTER)
    order = np.lexsort((np.abs(due - ready), others["line"] != own["line"]))
    return backs[order[fits[order]]].tolist()


def _unit_goes(timed: TimedDay, row: int, formed: int) -> tuple[str, str]:
    if formed == NONE:
        return "end", "its unit stays there"
    first, last = timed.services[["first", "last"]][formed].item()
    if timed.train_of(formed):
        return "turn", f"it forms {timed.onward(formed)}{if_late(timed, first)}"
    if timed.calls["track"][first] != timed.calls["track"][row - 1] ^ 1:
        return "end", f"keep its unit for {timed.service(formed)}"
    how = "empty" if timed.services["kind"][formed] == EMPTY else "as an extra train"
    return "turn", f"it goes back {how} to {timed.station(last)} {timed.leaving(first)}"
