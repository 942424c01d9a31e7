"""Drops the orders that a change has left with nothing to apply to."""

from collections.abc import Iterator
from itertools import groupby

from turnout.compiled import NONE
from turnout.schedule.orders import ADD, DIVERT, END, SKIP, START, STOP, Order
from turnout.schedule.scheduler import Scheduler


def applicable(scheduler: Scheduler, orders: list[Order]) -> list[Order]:
    """A trip that was to use a turned unit goes with the turn. A train looks for another unit."""
    index = scheduler.index
    train_of, kept = index.railway.train_of, list[Order]()
    # A failed train ends without an order.
    failures = {Order(END, call) for call in scheduler.ground.failures["call"].tolist()}
    of_trains = sorted({o for o in orders if o.do != ADD} | failures, key=lambda o: (o.call, o))
    for train, own in groupby(of_trains, lambda order: int(train_of[order.call])):
        kept += _of_train(index.first_call[train], index.first_call[train + 1] - 1, list(own))
    kept = [order for order in kept if order not in failures]
    origins = set(index.first_call)
    units = {NONE} | {order.call for order in kept if order.do == END} - origins
    kept = [order if order.unit in units else order._replace(unit=NONE) for order in kept]
    kept = [o for o in kept if not (o.do == START and o.call in origins and o.unit == NONE)]
    return kept + [order for order in orders if order.do == ADD and order.unit in units]


def _of_train(first: int, last: int, orders: list[Order]) -> Iterator[Order]:
    start: int | None = first
    for order in orders:
        if order.call == last:
            return
        if order.do == START and (start is None or order.call == first):
            start = order.call
            yield order
        elif start is not None and _applies(order, start, first, orders):
            start = None if order.do == END else start
            yield order


def _applies(order: Order, start: int, first: int, orders: list[Order]) -> bool:
    """To a train that has been running since `start`."""
    if order.do == END:
        return order.call > start or order.call == first
    if order.do == DIVERT:
        return not any(o.do == END and order.call < o.call < order.rejoin for o in orders)
    return order.call > start if order.do in (SKIP, STOP) else order.do != START
