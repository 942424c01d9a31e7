"""A train of coupled units runs short, and leaves one at its origin for another train."""

from turnout.actions.action_type import ActionType, ByHand
from turnout.actions.phrases import service_at
from turnout.actions.requests import call_named, refusal, row_leaving
from turnout.actions.timed_day import TimedDay
from turnout.compiled import NONE
from turnout.model.change import Shorten
from turnout.model.rolling_stock import coupled
from turnout.schedule.steps import SHORTEN, StepRow
from turnout.words import count, in_sentences


class RunShort(ActionType):
    kind, do = "shorten", SHORTEN
    moves_units = True
    ban = "Do not run {trains} short"
    summary = "run {trains} short"

    def say(self, timed: TimedDay, step: StepRow) -> str:
        row = timed.first_row(step.call)
        stint = timed.units.stints.get(int(timed.service_of[row]))
        if stint is None or not stint.detaches:
            return f"leave the units of {timed.train(step.call)} as they are"
        units = count(len(timed.units.on[stint]), "unit")
        taker = timed.units.taker_of_detached(stint)
        other = "leave the other there" if taker == NONE else f"keep one for {timed.service(taker)}"
        run = f"work {service_at(timed, row)} with {units} in place of {stint.size}"
        return in_sentences([run, other])

    def by_hand(self, timed: TimedDay, change: Shorten) -> ByHand:
        call, name, station = named = call_named(timed, change.train, 0)
        if change.train not in coupled(timed.index.case):
            raise refusal(f"{name} has only one unit", "train")
        if timed.services["detaches"][timed.service_of[row_leaving(timed, named)]]:
            raise refusal(f"{name} leaves a unit at {station} already", "train")
        return ByHand(f"Ran {name} short", [StepRow(SHORTEN, call)])
