"""What is wrong with a contingency plan, wherever it was written."""

from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import combinations, pairwise
from typing import NamedTuple

from turnout.formats.problems import did_you_mean, listed
from turnout.formats.stations import StationFinder
from turnout.model.contingency import (
    FIELDS_OF,
    ContingencyOrder,
    ContingencyPlan,
    stretch_of,
    way_of_extra,
)
from turnout.model.network import Network

_Found = Iterator[tuple[str, str]]


class Fault(NamedTuple):
    order: int | None
    """Its position from 0. None for the plan as a whole."""
    field: str
    cause: str

    def __str__(self) -> str:
        return self.cause if self.order is None else f"Order {self.order + 1}: {self.cause}"


class PlanChecker:
    def __init__(self, network: Network, lines: Collection[str]) -> None:
        self._network, self._lines = network, lines

    def faults(self, plan: ContingencyPlan) -> list[Fault]:
        found = [Fault(None, *each) for each in self._stretch(plan.between)]
        stretch = () if found else stretch_of(self._network, plan.between)
        found += (Fault(None, *each) for each in _hours(plan))
        if not plan.orders:
            found.append(Fault(None, "orders", "A contingency plan needs at least one order."))
        for number, order in enumerate(plan.orders):
            own = [*_shape(order), *self._names(order)] or self._places(order, stretch)
            found += (Fault(number, *each) for each in own)
        return found or list(_clashes(plan))

    @cached_property
    def _finder(self) -> StationFinder:
        return StationFinder(self._network)

    def _name(self, code: str) -> str:
        return self._network.station[code].name

    def _unknown(self, field: str, *codes: str | None) -> _Found:
        for code in codes:
            if code is not None and code not in self._network.station:
                yield field, self._finder.fault(code, self._finder.likely(code))

    def _stretch(self, ends: tuple[str, ...]) -> _Found:
        if len(ends) not in (1, 2):
            yield "between", "Name the two ends of the stretch, or one station."
        else:
            yield from list(self._unknown("between", *ends)) or self._apart(ends)

    def _apart(self, ends: tuple[str, ...]) -> _Found:
        if len(set(ends)) < len(ends):
            yield "between", f"Both ends are {self._name(ends[0])}."
        elif not stretch_of(self._network, ends):
            yield "between", "No line joins {} to {}.".format(*map(self._name, ends))

    def _way(self, order: ContingencyOrder) -> _Found:
        way = way_of_extra(self._network, order)
        if not way or len(set(way)) < len(way):
            yield "via", "No train can pass these stations in this order without reversing."

    def _names(self, order: ContingencyOrder) -> _Found:
        for line in order.lines:
            if line not in self._lines:
                yield "lines", f"There is no line {line!r}.{did_you_mean(line, self._lines)}"
        for field in "side", "at", "restart_at":
            yield from self._unknown(field, getattr(order, field))
        yield from self._unknown("via", *order.via)
        yield from self._unknown("between", *order.between)

    def _places(self, order: ContingencyOrder, stretch: tuple[str, ...]) -> _Found:
        if order.between:
            yield from list(self._apart(order.between)) or self._way(order)
        if not stretch or order.adds_services:
            return
        is_station = len(stretch) == 1
        around = (*self._network.neighbours[stretch[0]], stretch[0])
        sides = around if is_station else (stretch[0], stretch[-1])
        if order.side not in (None, *sides):
            yield "side", f"The side must be {listed(map(self._name, sides), 'or')}."
        named = [("at", order.at), ("restart_at", order.restart_at)]
        for field, code in (*named, *(("via", code) for code in order.via)):
            if code and (code,) == stretch:
                yield field, f"No train can reach {self._name(code)} during this closure."
        is_across = not is_station and {order.side, order.at} == set(sides)
        if is_across and not self._has_a_way_round(stretch):
            yield "at", "Trains from that side would have to cross the closure to turn there."

    def _has_a_way_round(self, stretch: tuple[str, ...]) -> bool:
        closed = set(map(frozenset, pairwise(stretch)))
        ends = stretch[0], stretch[-1]
        return bool(self._network.shortest_path(*ends, lambda each: each.ends not in closed))


def _hours(plan: ContingencyPlan) -> _Found:
    if (plan.start is None) != (plan.end is None):
        yield "start" if plan.start is None else "end", "Give both ends of the hours, or neither."
    elif plan.start is not None and plan.end is not None and plan.end <= plan.start:
        yield "end", "The hours end before they start. After midnight, count on: 24:10."


def _shape(order: ContingencyOrder) -> _Found:
    for field in sorted(order.model_dump().keys() - {"do", *FIELDS_OF[order.do]}):
        yield field, f"The order {order.do!r} takes no {field}. Leave it out."
    if order.do == "turn" and order.at is None:
        yield "at", "Say where the trains turn."
    if order.cancel_rest and order.restart_at:
        yield "restart_at", "The rest of the run either restarts or is cancelled. Give only one."
    if order.adds_services and len(order.between) != 2:
        yield "between", "Name the stations at both ends of the route."
    if order.do == "extra" and len(order.lines) != 1:
        yield "lines", "Name the one line whose kind of unit the extra train has."


def _clashes(plan: ContingencyPlan) -> Iterator[Fault]:
    """Two turns with no side are no clash, as each is for the trains that pass its station."""
    for (first, one), (second, other) in combinations(enumerate(plan.orders), 2):
        kinds = {one.do, other.do}
        is_short_wait = one.wait_minutes is not None or other.wait_minutes is not None
        is_rival = not (one.adds_services or other.adds_services)
        is_rival &= len(kinds) == 1 or not is_short_wait
        is_shared = not (one.lines or other.lines) or set(one.lines) & set(other.lines)
        is_by_way = kinds == {"turn"} and one.side is None and one.at != other.at
        if is_rival and is_shared and one.side == other.side and not is_by_way:
            cause = f"Order {first + 1} is for the same trains. Name other lines, or a side."
            yield Fault(second, "lines", cause)
