"""What a dispatcher's locks, and the orders that have been carried out, leave of the paths."""

import numpy as np

from turnout.actions.locks import Locked
from turnout.actions.standing import Standing
from turnout.arrays.day import EMPTY
from turnout.arrays.railway import origins
from turnout.compiled import Array
from turnout.model.timetable import Train
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, END, RETIME


class Locking:
    """A train is known by its first call."""

    def __init__(self, scheduler: Scheduler) -> None:
        self.locked = locked = Locked(scheduler)
        self._origin_of, kept = origins(scheduler.index.railway), Standing(scheduler).kept
        self._pinned = {int(self._origin_of[o.call]) for o in locked.steps + kept if o.do != ADD}
        own = scheduler.steps(scheduler.situation.own_plan or ()) + kept
        self._retimed = sorted(step for step in own if step.do == RETIME)
        self._cancelled = locked.cancelled | locked.cancelled_by(kept)

    def is_cancelled(self, train: int) -> bool:
        return train in self._cancelled

    def must_run(self, train: int) -> bool:
        has_orders = train in self._pinned and not self.is_cancelled(train)
        return has_orders or bool(self.locked.is_banned[END, train])

    def may_move(self, train: int) -> bool:
        return train not in self._pinned and not self.locked.is_banned[RETIME, train]

    def bars_empty(self, train: Train) -> bool:
        """Whether a unit may not move empty in its path."""
        return self.locked.bars(EMPTY, train.calls[0].station, train.calls[-1].station)

    def calls(self, published: Array) -> Array:
        """A train with a locked order keeps the times that it has in the dispatcher's plan."""
        train = int(published["published"][0])
        if train not in self._pinned:
            return published
        shifts = np.zeros(len(published), np.int32)
        for step in (o for o in self._retimed if self._origin_of[o.call] == train):
            position = step.call - train
            shifts[position:] = step.time - published["departure"][position]
        calls = published.copy()
        calls["departure"] += shifts
        calls["arrival"] += np.append(shifts[0], shifts[:-1])
        return calls
