"""What a dispatcher's locks leave of the paths."""

import numpy as np

from turnout.compiled import Array
from turnout.model.timetable import Train
from turnout.schedule.locks import Locked
from turnout.schedule.orders import ADD, END, RETIME, Order
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.standing import without


class Locking:
    """A train is known by its first call."""

    def __init__(self, scheduler: Scheduler) -> None:
        self.locked = locked = Locked(scheduler)
        railway = scheduler.index.railway
        self._origin_of: Array = railway.published.services["first"][railway.train_of]
        self._pinned = {int(self._origin_of[o.call]) for o in locked.orders if o.do != ADD}
        own = scheduler.orders(scheduler.situation.own_plan or ())
        self._retimed = sorted(order for order in own if order.do == RETIME)

    def is_cancelled(self, train: int) -> bool:
        return train in self.locked.cancelled

    def must_run(self, train: int) -> bool:
        has_orders = train in self._pinned and not self.is_cancelled(train)
        return has_orders or bool(self.locked.is_banned[END, train])

    def may_move(self, train: int) -> bool:
        return train not in self._pinned and not self.locked.is_banned[RETIME, train]

    def bars_empty(self, train: Train) -> bool:
        """Whether a unit may not move empty in its path."""
        return self.locked.bars("empty", train.calls[0].station, train.calls[-1].station)

    def calls(self, published: Array) -> Array:
        """A train with a locked order keeps the times that it has in the dispatcher's plan."""
        train = int(published["published"][0])
        if train not in self._pinned:
            return published
        shifts = np.zeros(len(published), np.int32)
        for order in (o for o in self._retimed if self._origin_of[o.call] == train):
            position = order.call - train
            shifts[position:] = order.time - published["departure"][position]
        calls = published.copy()
        calls["departure"] += shifts
        calls["arrival"] += np.append(shifts[0], shifts[:-1])
        return calls

    def beyond(self, orders: list[Order]) -> list[Order]:
        """The locked orders that the models know nothing of, such as a hold or a bus."""
        return without((order for order in self.locked.orders if order.do != RETIME), orders)
