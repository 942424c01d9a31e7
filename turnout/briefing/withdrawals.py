"""Taking back an order that has gone out, in a dispatcher's words."""

from turnout.arrays.day import SERVICE_KINDS
from turnout.briefing.reading import Reading
from turnout.model.clock import format_minute
from turnout.schedule.decisions import Decision
from turnout.schedule.orders import ADD, DIVERT, END, HOLD, SKIP, START, Order
from turnout.words import ADDED, count

_NO_LONGER = {
    END: "does not end at",
    START: "does not start afresh at",
    HOLD: "is not held at",
    DIVERT: "is not diverted at",
    SKIP: "does stop at",
}
_MOST_IN_A_SENTENCE = 2


def withdrawal(reading: Reading, decision: Decision) -> tuple[str, list[str]]:
    ended = {reading.index.locate(o.call)[0].id for o in decision.orders if o.do == END}
    # A train that is no longer cut has no need to start again, which goes without saying.
    said = (
        o
        for o in decision.orders
        if o.do != START or reading.index.locate(o.call)[0].id not in ended
    )
    lines = [_undone(reading, order) for order in said]
    if len(lines) <= _MOST_IN_A_SENTENCE:
        return f"withdraw an order: {'; '.join(lines)}", []
    earlier = reading.situation.standing[decision.other].without_deadline
    return f"for {count(len(lines), 'trip')} still to come, withdraw the order “{earlier}”", lines


def _undone(reading: Reading, order: Order) -> str:
    if order.do == ADD:
        origin = reading.words.station(reading.scheduler.routes.stations[order.route][0])
        what = ADDED[SERVICE_KINDS[order.service]]
        return f"the {format_minute(order.time)} {what} from {origin} does not run"
    train, position = reading.index.locate(order.call)
    name, station = reading.words.train(train), reading.words.station(train.calls[position].station)
    if order.do == END and not position:
        return f"{name} does set out"
    return f"{name} {_NO_LONGER.get(order.do, 'runs as published at')} {station}"
