"""A train starts on its way, with a unit that is there."""

from turnout.actions.action_type import ByHand
from turnout.actions.phrases import leaving, service_at, unit_for
from turnout.actions.requests import call_named, refusal
from turnout.actions.standing_order import StandingOrder
from turnout.actions.timed_day import TimedDay
from turnout.model.change import AtCall
from turnout.schedule.steps import END, START, StepRow


class StartOnTheWay(StandingOrder):
    kind, do, terms = "start", START, "spare"
    moves_units = True
    ban = "Do not start {trains} at {station}"
    summary = "start {counted} at {at}"

    def say(self, timed: TimedDay, step: StepRow) -> str:
        row = timed.row(step.call)
        service = int(timed.service_of[row])
        unit = unit_for(timed, service)
        if timed.has_part(service, -1) and timed.services["fails"][service - 1]:
            unit += " in place of the failed one"
        end = timed.station(timed.services["last"][service])
        return (
            f"start {service_at(timed, row)} with {unit}, leaving {leaving(timed, row)} for {end}"
        )

    def takes_effect(self, timed: TimedDay, step: StepRow) -> int:
        """With another unit, it need not wait for the late or failed one."""
        due = super().takes_effect(timed, step)
        return min(due, timed.departure(timed.row(step.call))) if step.do == START else due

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
