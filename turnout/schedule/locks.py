"""A dispatcher's locks and bans, in the kernels' numbers."""

from collections.abc import Iterable

import numpy as np

from turnout.arrays.day import SERVICE_KINDS
from turnout.compiled import NONE, Array
from turnout.model.locks import Ban, Locks
from turnout.schedule.orders import (
    ADD,
    DIVERT,
    END,
    HOLD,
    RETIME,
    SKIP,
    START,
    STOP,
    Order,
    to_order,
)
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.standing import without

VERB_OF = {
    "turn": END,
    "cancel": END,
    "start": START,
    "hold": HOLD,
    "divert": DIVERT,
    "skip": SKIP,
    "stop": STOP,
    "retime": RETIME,
}
"""By kind of ban: the order that it rules out."""
ADDED_KINDS = {"bus": "bus", "empty": "empty", "train": "extra"}
"""By kind of service: that of the ban."""


class Locked:
    def __init__(self, scheduler: Scheduler, locks: Locks | None = None) -> None:
        """By default, those of the scheduler's situation."""
        situation = scheduler.situation
        own = scheduler.orders(situation.own_plan or ()) if locks is None else []
        self._locks = locks = situation.locks if locks is None else locks
        self._index, self._routes = index, routes = scheduler.index, scheduler.routes
        self._origin_of: Array = index.railway.published.services["first"][index.railway.train_of]
        self.orders = [to_order(step, index, routes) for step in locks.steps]
        self._settled = scheduler.orders(situation.given + situation.fixed)
        self.cancelled = self._cancelled(self.orders + [o for o in own if o.do == START])
        """The first calls of the trains that must not run at all."""
        self.is_banned: Array = np.zeros((RETIME + 1, len(self._origin_of)), np.bool_)
        """By verb and published call. An end at a train's first call is a whole cancellation."""
        for ban in locks.bans:
            if ban.kind in VERB_OF:
                self.is_banned[VERB_OF[ban.kind]] |= self._calls(ban)

    def __bool__(self) -> bool:
        return bool(self._locks)

    def are_kept_by(self, orders: list[Order]) -> bool:
        is_whole = not self.missing(orders) and self.cancelled <= self._cancelled(orders)
        return is_whole and not self.banned(orders)

    def missing(self, orders: Iterable[Order]) -> list[Order]:
        """A train may take another unit than it did when it was locked."""
        lacking = without(map(_any_unit, self.orders), map(_any_unit, orders))
        return [order for order in self.orders if _any_unit(order) in lacking]

    def banned(self, orders: list[Order]) -> list[Order]:
        if not self._locks.bans:
            return []
        cancelled = self._cancelled(orders)
        return [o for o in without(orders, self._settled) if self._is_banned(o, cancelled)]

    def bars(self, kind: str, *ends: str) -> bool:
        """Whether such a service may not be added between these stations."""
        return any(ban.kind == kind and set(ban.stations) <= set(ends) for ban in self._locks.bans)

    def _is_banned(self, order: Order, cancelled: set[int]) -> bool:
        if order.do == ADD:
            route = self._routes.stations[order.route]
            return self.bars(ADDED_KINDS[SERVICE_KINDS[order.service]], route[0], route[-1])
        starts_later = self._is_at_origin(order) and order.call not in cancelled
        return bool(self.is_banned[order.do, order.call]) and not starts_later

    def _is_at_origin(self, order: Order) -> bool:
        return order.do == END and self._origin_of[order.call] == order.call

    def _cancelled(self, orders: list[Order]) -> set[int]:
        ended = {order.call for order in orders if self._is_at_origin(order)}
        return ended - {int(self._origin_of[o.call]) for o in orders if o.do == START}

    def _calls(self, ban: Ban) -> Array:
        index = self._index
        calls = index.railway.published.calls
        is_meant: Array = np.ones(len(calls), np.bool_)
        if ban.trains:
            is_meant &= np.isin(index.railway.train_of, [index.train[t] for t in ban.trains])
        if ban.stations:
            is_meant &= np.isin(calls["station"], [index.station[s] for s in ban.stations])
        if ban.kind in ("turn", "cancel"):
            is_meant &= (self._origin_of == np.arange(len(calls))) == (ban.kind == "cancel")
        return is_meant


def _any_unit(order: Order) -> Order:
    return order._replace(unit=NONE)
