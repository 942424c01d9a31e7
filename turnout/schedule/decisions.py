"""A plan's orders as decisions: what a dispatcher gives in one call."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from turnout.compiled import NONE, Array
from turnout.schedule.grouping import KINDS, book, group
from turnout.schedule.orders import ADD, END, HOLD, RETIME, SKIP, STOP, Order, as_array
from turnout.schedule.scheduler import Scheduler

_TRAIN_BY_TRAIN = {SKIP: "skip", STOP: "stop", RETIME: "retime"}


class Decision(NamedTuple):
    kind: str
    """That of its action."""
    items: list[list[Order]]
    """For each train or trip: the order that it is about, then those that follow from it."""
    other: int = NONE
    """The call of the train for whose sake it is taken, if there is one.

    For a withdrawal, the position in `Situation.standing` of the action that it takes back.
    """
    deadline: int | None = None
    """If its lead time is not the usual one."""

    @property
    def orders(self) -> list[Order]:
        return [order for item in self.items for order in item]


class Decisions:
    def __init__(self, scheduler: Scheduler) -> None:
        self._routes = scheduler.routes
        self.book = book(scheduler.ground)

    def of(self, orders: list[Order], is_made: Array | None = None) -> list[Decision]:
        """`is_made` says, by published call, whether the plan makes the run that leaves it.

        For orders that have not been timed, every run is taken to be made.
        """
        if is_made is None:
            is_made = np.ones(len(self.book.entries), np.bool_)
        single = [order for order in orders if order.do in _TRAIN_BY_TRAIN]
        others = [order for order in orders if order.do not in _TRAIN_BY_TRAIN]
        return self._grouped(others, is_made) + self._one_each(single)

    def _one_each(self, orders: list[Order]) -> list[Decision]:
        """A train's new times are one decision, and each change of a stop is one."""
        found = defaultdict(list)
        for order in sorted(orders):
            about = self.book.entries["first"][order.call] if order.do == RETIME else order.call
            found[order.do, about].append(order)
        return [Decision(_TRAIN_BY_TRAIN[do], [own]) for (do, _), own in found.items()]

    def _grouped(self, orders: list[Order], is_made: Array) -> list[Decision]:
        places = group(self.book, self._routes.table, as_array(orders), is_made).tolist()
        items = {n: [orders[n]] for n, (head, *_) in enumerate(places) if head == n}
        for number in sorted(range(len(orders)), key=lambda n: orders[n].do == END):
            if number not in items:
                items[places[number][0]].append(orders[number])
        decisions = defaultdict(list)
        for number in sorted(items, key=lambda n: self._rank(orders[n])):
            _, decision, kind, _ = places[number]
            decisions[decision, KINDS[kind]].append(items[number])
        return [Decision(kind, own) for (_, kind), own in decisions.items()]

    def _rank(self, order: Order) -> int:
        """A standing order lists its trains as they are due."""
        return 0 if order.do in (ADD, HOLD) else int(self.book.entries["rank"][order.call])
