"""Orders: the steps of actions as numbers, which is how kernels take them."""

from collections.abc import Iterable
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import SERVICE_KINDS, TRAIN
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array, record
from turnout.errors import InputError
from turnout.model.action import Step

END, START, HOLD, DIVERT, ADD, SKIP, STOP, RETIME = range(8)
_VERBS = ("end", "start", "hold", "divert", "add", "skip", "stop", "retime")


class Order(NamedTuple):
    """A `Step`. Calls are published calls, and `route` is a number in `Routes`."""

    do: int
    call: int = NONE
    rejoin: int = NONE
    time: int = NONE
    route: int = NONE
    service: int = TRAIN
    line: int = NONE
    unit: int = NONE
    """The call at which the train ends whose unit it takes."""


ORDER = record(**dict.fromkeys(Order._fields, np.int32))


def as_array(orders: Iterable[Order]) -> Array:
    return np.fromiter(chain.from_iterable(orders), np.int32).view(ORDER)


def from_array(orders: Array) -> list[Order]:
    return list(map(Order._make, orders.tolist()))


class RouteTable(NamedTuple):
    starts: Array
    """Route i runs over `tracks[starts[i]:starts[i + 1]]`."""
    tracks: Array


class Routes:
    """Numbers the ways that detours and added services take."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self._numbers: dict[tuple[str, ...], int] = {}
        self._starts = [0]
        self._tracks: list[int] = []
        self._table: RouteTable | None = None
        self.stations: list[tuple[str, ...]] = []

    def number(self, stations: tuple[str, ...]) -> int:
        if stations not in self._numbers:
            hops = list(pairwise(stations))
            if not hops or any(hop not in self._index.track for hop in hops):
                raise InputError(f"No line runs over {', '.join(stations) or 'no station'}.")
            self._numbers[stations] = len(self.stations)
            self.stations.append(stations)
            self._tracks += [self._index.track[hop] for hop in hops]
            self._starts.append(len(self._tracks))
            self._table = None
        return self._numbers[stations]

    @property
    def table(self) -> RouteTable:
        if self._table is None:
            self._table = RouteTable(
                np.array(self._starts, np.int32), np.array(self._tracks, np.int32)
            )
        return self._table


def to_order(step: Step, index: Index, routes: Routes) -> Order:
    def call(train: str | None, position: int | None) -> int:
        if train is None or position is None:
            return NONE
        if train not in index.train or not 0 <= position < len(index.case.train[train].calls):
            raise InputError(f"There is no call {position} of train {train}.")
        return index.call(train, position)

    order = Order(
        _VERBS.index(step.do),
        call(step.train, step.call),
        call(step.train, step.rejoin),
        NONE if step.time is None else step.time,
        routes.number(step.route) if step.do in ("divert", "add") else NONE,
        SERVICE_KINDS.index(step.service or "train"),
        index.line.get(step.line or "", NONE),
        call(step.unit_of, step.unit_call),
    )
    _require_whole(order, step)
    return order


def _require_whole(order: Order, step: Step) -> None:
    """Kernels do not check their bounds, so nothing may be missing."""
    missing = {
        "train and call": order.do != ADD and order.call == NONE,
        "time": order.do in (HOLD, ADD, RETIME) and order.time < 0,
        "later call to rejoin": order.do == DIVERT and order.rejoin <= order.call,
        "line": order.do == ADD and step.service != "bus" and order.line == NONE,
    }
    for what, is_missing in missing.items():
        if is_missing:
            raise InputError(f"A step to {step.do} needs a {what}.")


def to_step(order: Order, index: Index, routes: Routes) -> Step:
    fields: dict[str, object] = {"do": _VERBS[order.do]}
    if order.call != NONE:
        train, fields["call"] = index.locate(order.call)
        fields["train"] = train.id
    if order.rejoin != NONE:
        fields["rejoin"] = index.locate(order.rejoin)[1]
    if order.time != NONE:
        fields["time"] = order.time
    if order.route != NONE:
        fields["route"] = routes.stations[order.route]
    if order.do == ADD:
        fields["service"] = SERVICE_KINDS[order.service]
    if order.line != NONE:
        fields["line"] = list(index.line)[order.line]
    if order.unit != NONE:
        train, fields["unit_call"] = index.locate(order.unit)
        fields["unit_of"] = train.id
    return Step.model_validate(fields)
