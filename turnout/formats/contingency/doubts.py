"""Orders that are well written, but that this timetable could not carry out."""

from collections.abc import Iterator
from itertools import pairwise

from turnout.model.case import Case
from turnout.model.contingency import ContingencyPlan, side_of, stretch_of
from turnout.model.timetable import Train


def doubts(plan: ContingencyPlan, case: Case) -> Iterator[str]:
    """Of one of the case's own plans."""
    stations, stretch = case.network.station, stretch_of(case.network, plan.between)
    meeting = [(t.line, *found) for t in case.trains if (found := _approach(t, stretch))]
    for number, order in enumerate(plan.orders, 1):
        ways = [way for line, side, way in meeting if order.covers(line, side)]
        if order.do == "bus":
            if not case.settings.buses.available:
                yield f"Order {number}: this railway has no buses. Set buses.available."
        elif order.do == "extra":
            continue
        elif not ways:
            yield f"Order {number}: none of its trains runs here on this day."
        elif order.at and not any(order.at in way for way in ways):
            yield f"Order {number}: none of its trains comes by {stations[order.at].name}."
        elif order.at and not stations[order.at].turn:
            yield f"Order {number}: trains cannot turn at {stations[order.at].name}."
    later = case.contingency_plans[case.contingency_plans.index(plan) + 1 :]
    for other in later:
        if (set(other.between), other.start, other.end) == ({*plan.between}, plan.start, plan.end):
            yield f"“{other.name}” is for the same stretch and hours, and is used instead."


def _approach(train: Train, stretch: tuple[str, ...]) -> tuple[str, list[str]] | None:
    """The side from which it meets the closure, and its stations until then."""
    codes = [call.station for call in train.calls]
    for position, hop in enumerate(pairwise(codes)):
        if side := side_of(stretch, hop):
            return side, codes[: position + 1]
    return None
