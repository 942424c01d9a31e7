"""A train ends short, and its unit forms one that was to come from beyond, or goes back."""

import numpy as np

from turnout.actions.action_type import ByHand
from turnout.actions.phrases import (
    cancelling,
    every_train,
    leaving,
    place,
    service_at,
    told,
    told_at,
    way,
)
from turnout.actions.requests import call_named, refusal
from turnout.actions.standing_order import StandingOrder, not_from_origin
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import EMPTY
from turnout.arrays.railway import is_origin
from turnout.compiled import NONE, Array
from turnout.model.action import Instruction, Step
from turnout.model.change import AtCall
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import END, StepRow
from turnout.words import in_sentences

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

    def instruct(self, timed: TimedDay, item: list[StepRow]) -> list[Instruction]:
        call, row = item[0].call, _last_row(timed, item[0])
        service = int(timed.service_of[row])
        found = [_turning(timed, row) if _turns(timed, item) else _ending(timed, row)]
        if not timed.has_part(service, 1):
            end = timed.index.railway.published.services["last"][timed.services["train"][service]]
            found.append(cancelling(timed, call, int(end)))
        return found + not_from_origin(timed, item[1:])

    def for_all(self, timed: TimedDay, steps: list[StepRow]) -> str:
        services = timed.service_of[[_last_row(timed, step) for step in steps]]
        verb = "end" if (timed.services["forms"][services] == NONE).all() else "turn"
        return every_train(timed, verb, steps)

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


def _last_row(timed: TimedDay, step: StepRow) -> int:
    ends = timed.services["last"][timed.calls["published"][timed.services["last"]] == step.call]
    return int(ends[0]) if len(ends) else timed.row(step.call)


def _turns(timed: TimedDay, item: list[StepRow]) -> bool:
    """Whether the order also starts what the unit forms."""
    service = timed.service_of[_last_row(timed, item[0])]
    return timed.services["forms"][service] != NONE and any(s.unit == item[0].call for s in item)


def _turning(timed: TimedDay, row: int) -> Instruction:
    name, formed = service_at(timed, row), int(timed.services["forms"][timed.service_of[row]])
    first, last = timed.services[["first", "last"]][formed].item()
    calls, when = timed.calls["published"][[row, first]].tolist(), leaving(timed, first)
    if timed.train_of(formed):
        there = "" if place(timed, first) == timed.station(row) else f"{place(timed, first)} "
        onward = f"leaving {there}{when} for {timed.station(last)}"
        return told(timed, f"turn {name}, to form {timed.service(formed)}, {onward}", *calls)
    is_empty, route = timed.services["kind"][formed] == EMPTY, range(first, last + 1)
    back = way(timed, tuple(map(timed.code, route)))
    how = "empty" if is_empty else "as an extra train"
    sentences = [f"end {name}", f"send its unit {how} {back}, leaving {when}"]
    sentences += ["stop it at every station"] * (not is_empty and len(route) > 2)
    return told_at(timed, in_sentences(sentences), row, *route)


def _ending(timed: TimedDay, row: int) -> Instruction:
    service = int(timed.service_of[row])
    if timed.units.is_put_away(service):
        unit = "leave its unit in the sidings"
    elif (taker := timed.units.taker(service)) == NONE:
        unit = "leave its unit where it is"
    else:
        unit = f"keep its unit for {timed.service(taker)}"
    return told_at(timed, in_sentences([f"end {service_at(timed, row)}", unit]), row)
