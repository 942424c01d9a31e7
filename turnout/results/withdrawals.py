"""Taking back an order that has gone out, in a dispatcher's words."""

from turnout.actions.decisions import Decision
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import SERVICE_KINDS
from turnout.model.clock import format_minute
from turnout.schedule.steps import ADD, DIVERT, END, HOLD, SKIP, START, StepRow
from turnout.words import ADDED, count

_NO_LONGER = {
    END: "does not end at",
    START: "does not start afresh at",
    HOLD: "is not held at",
    DIVERT: "is not diverted at",
    SKIP: "does stop at",
}
_MOST_IN_A_SENTENCE = 2


def withdrawal(timed: TimedDay, decision: Decision) -> tuple[str, list[str]]:
    ended = {timed.index.locate(o.call)[0].id for o in decision.steps if o.do == END}
    # A train that is no longer cut has no need to start again, which goes without saying.
    said = (
        o for o in decision.steps if o.do != START or timed.index.locate(o.call)[0].id not in ended
    )
    lines = [_undone(timed, step) for step in said]
    if len(lines) <= _MOST_IN_A_SENTENCE:
        return f"withdraw an order: {'; '.join(lines)}", []
    earlier = timed.situation.standing[decision.other].without_deadline
    return f"for {count(len(lines), 'trip')} still to come, withdraw the order “{earlier}”", lines


def _undone(timed: TimedDay, step: StepRow) -> str:
    if step.do == ADD:
        origin = timed.words.station(timed.scheduler.routes.stations[step.route][0])
        what = ADDED[SERVICE_KINDS[step.service]]
        return f"the {format_minute(step.time)} {what} from {origin} does not run"
    train, position = timed.index.locate(step.call)
    name, station = timed.words.train(train), timed.words.station(train.calls[position].station)
    if step.do == END and not position:
        return f"{name} does set out"
    return f"{name} {_NO_LONGER.get(step.do, 'runs as published at')} {station}"
