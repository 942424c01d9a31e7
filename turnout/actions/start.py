"""A train starts on its way, with a unit that is there."""

from turnout.actions.action_type import ByHand
from turnout.actions.phrases import if_late
from turnout.actions.requests import call_named, refusal
from turnout.actions.standing_order import StandingOrder
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS
from turnout.compiled import NONE
from turnout.model.change import AtCall
from turnout.schedule.steps import END, START, StepRow


class StartOnTheWay(StandingOrder):
    kind, do, terms = "start", START, "spare"
    moves_units = True
    ban = "Do not start {trains} at {station}"
    summary = "start {counted} at {at}"

    def say(self, timed: TimedDay, step: StepRow) -> str:
        row = timed.row(step.call)
        service, unit = int(timed.service_of[row]), _unit_for(timed, row)
        if step.unit != NONE:
            unit = f"the unit of {timed.train(step.unit)}"
        start = f"start {timed.onward(service)} at {timed.station(row)} with {unit}"
        if timed.has_part(service, -1) and timed.services["fails"][service - 1]:
            start += ", in place of the failed one"
        return f"{start}{if_late(timed, row)}"

    def for_all(self, timed: TimedDay, steps: list[StepRow]) -> str:
        unit, *others = {_unit_for(timed, timed.row(step.call)) for step in steps}
        return (
            f"{super().for_all(timed, steps)} with {'the unit given for each' if others else unit}"
        )

    def by_hand(self, timed: TimedDay, change: AtCall) -> ByHand:
        """A train that runs through there is cancelled up to there."""
        call, name, station = call_named(timed, change.train, change.call)
        origin, published = call - change.call, timed.calls["published"]
        if change.call == 0 or call in published[timed.services["first"]]:
            raise refusal(f"{name} starts at {station} in any case")
        if call + 1 in timed.index.first_call:
            raise refusal(f"{name} ends at {station}")
        start, text = StepRow(START, call), f"Started {name} at {station}"
        if call in published[timed.runs]:
            return ByHand(text, [start, StepRow(END, origin)], lambda s: origin <= s.call < call)
        last = timed.index.call(change.train, len(timed.index.case.train[change.train].calls) - 1)
        return ByHand(text, [start], lambda s: s.do == START and call < s.call < last)


def _unit_for(timed: TimedDay, row: int) -> str:
    """For a train that starts there. Only a unit that holds a platform is known by name."""
    services = timed.services
    if (giver := int(services["takes"][timed.service_of[row]])) != NONE:
        return f"the unit of {timed.service(giver)}"
    has_spares = timed.index.case.network.station[timed.code(row)].spare_units
    is_free = (services["train"] == NONE) & (services["kind"] != BUS) & (services["forms"] == NONE)
    ends = timed.calls[services["last"][is_free]]
    is_there = ends["station"] == timed.calls["station"][row]
    if (is_there & (ends["arrival"] <= timed.departure(row))).any():
        return "a spare unit or one that is brought there" if has_spares else "a unit brought there"
    return "a spare unit" if has_spares else "a unit that stands there"
