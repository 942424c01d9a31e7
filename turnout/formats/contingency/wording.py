"""A contingency plan in the words of standing orders."""

from collections.abc import Callable

from turnout.model.clock import format_minute
from turnout.model.contingency import ContingencyOrder, ContingencyPlan
from turnout.words import count, listed

Name = Callable[[str], str]


def place(plan: ContingencyPlan, name: Name) -> str:
    return " – ".join(map(name, plan.between))


def hours(plan: ContingencyPlan) -> str:
    """Empty if it is for any."""
    if plan.start is None or plan.end is None:
        return ""
    return f"{format_minute(plan.start)}–{format_minute(plan.end)}"


def sentence(order: ContingencyOrder, name: Name) -> str:
    trains = f"{listed(order.lines)} trains" if order.lines else "all trains"
    trains += f" from the {name(order.side)} side" if order.side else ""
    match order.do:
        case "turn":
            rest = f", and restart them at {name(order.restart_at)}" if order.restart_at else ""
            rest += ", and cancel the rest of their run" if order.cancel_rest else ""
            return f"Turn {trains} at {name(order.at or '')}{rest}."
        case "cancel":
            part = f" as far as {name(order.restart_at)}" if order.restart_at else ""
            return f"Cancel {trains}{part}."
        case "divert":
            way = f"via {listed(map(name, order.via))}" if order.via else "by the quickest way"
            return f"Divert {trains} {way}."
        case "hold" if order.wait_minutes is None:
            return f"Hold {trains} until the line reopens."
        case "hold" if order.wait_minutes == 0:
            return f"Do not hold {trains if order.lines else trains.replace('all', 'any', 1)}."
        case "hold":
            wait = count(order.wait_minutes or 0, "minute")
            return f"Hold {trains} if the line reopens within {wait}."
        case "bus":
            return _shuttle(order, name)
        case "extra":
            return _extra_train(order, name)


def _extra_train(order: ContingencyOrder, name: Name) -> str:
    way = f"from {' to '.join(map(name, order.between))}"
    way += f" via {listed(map(name, order.via))}" if order.via else ""
    minutes, when = order.after_minutes, "as"
    if minutes:
        when = f"{count(abs(minutes), 'minute')} {'after' if minutes > 0 else 'before'}"
    event = "the line reopens" if order.from_reopening else "the closure begins"
    return f"Run an extra {' '.join(order.lines)} train {way}, {when} {event}."


def _shuttle(order: ContingencyOrder, name: Name) -> str:
    ends = [name(code) for code in order.between]
    way = f"from {' to '.join(ends)}" if order.one_way else f"between {' and '.join(ends)}"
    every = order.every_minutes
    when = f"every {count(every, 'minute')}" if every else "to meet each train"
    return f"Run buses {way} {when}{f', {order.buses} at a time' if order.buses > 1 else ''}."
