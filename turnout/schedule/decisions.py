"""Groups a plan's orders into decisions: what a dispatcher gives in one call.

Like orders are one standing order ("turn every S2 at Vevey") if no train that it would apply to
runs on in between.
"""

from collections import defaultdict
from itertools import chain
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS, EMPTY
from turnout.compiled import NONE, Array
from turnout.schedule.orders import ADD, DIVERT, END, HOLD, START, Order
from turnout.schedule.scheduler import Scheduler


class Decision(NamedTuple):
    kind: str
    """That of its action."""
    items: list[list[Order]]
    """For each train or trip: the order that it is about, then those that follow from it."""
    other: int = NONE
    """The call of the train for whose sake it is taken, if there is one."""
    deadline: int | None = None
    """If its lead time is not the usual one."""

    @property
    def orders(self) -> list[Order]:
        return [order for item in self.items for order in item]


class Decisions:
    def __init__(self, scheduler: Scheduler) -> None:
        railway, ground = scheduler.index.railway, scheduler.ground
        calls, trains = railway.published.calls, railway.published.services
        self._routes = scheduler.routes
        self._first: list[int] = trains["first"][railway.train_of].tolist()
        self._line: list[int] = trains["line"][railway.train_of].tolist()
        self._track: list[int] = calls["track"].tolist()
        in_sequence = np.lexsort((calls["departure"], calls["track"]))
        self._sequence: list[int] = in_sequence.tolist()
        self._rank: list[int] = np.argsort(in_sequence).tolist()
        # An order names its period to the minute, so it takes in all who are due in those minutes.
        minutes = calls["track"].astype(np.int64) << 32 | calls["departure"] // 60
        self._minute_starts: list[int] = np.searchsorted(minutes[in_sequence], minutes).tolist()
        self._minute_ends: list[int] = np.searchsorted(minutes[in_sequence], minutes + 1).tolist()
        self._single_line = {
            int(track): int(row) for row, track in zip(*ground.single_line.nonzero(), strict=True)
        }

    def of(self, orders: list[Order], is_made: Array) -> list[Decision]:
        """`is_made` says, by published call, whether the plan makes the run that leaves it."""
        standing: dict[tuple[str, int, int], dict[int, list[Order]]] = defaultdict(dict)
        others: dict[tuple[str, object], list[list[Order]]] = defaultdict(list)
        for number, item in enumerate(self._items(orders)):
            order = item[0]
            if order.do == ADD:
                others[self._added(order, number)].append(item)
            elif order.do == HOLD:
                line = self._single_line.get(self._track[order.call])
                key = ("hold", self._first[order.call]) if line is None else ("sequence", line)
                others[key].append(item)
            else:
                kind = {START: "start", DIVERT: "divert"}.get(order.do, "turn")
                if order.do == END and order.call == self._first[order.call]:
                    kind = "cancel"
                standing[kind, self._track[order.call], order.route][order.call] = item
        # A train that another order stops or diverts there is an exception, like one that runs on.
        is_made = is_made.copy()
        is_made[[c for (kind, *_), own in standing.items() if kind != "cancel" for c in own]] = True
        decisions = [
            Decision(kind, [items[run] for run in runs])
            for (kind, _, _), items in standing.items()
            for runs in self._standing_orders(list(items), is_made)
        ]
        return decisions + [Decision(kind, items) for (kind, _), items in others.items()]

    def _items(self, orders: list[Order]) -> list[list[Order]]:
        """A train's start goes with the turn that gives it a unit, and so does not setting out."""
        items = []
        ends = {order.call: [order] for order in orders if order.do == END}
        for order in orders:
            if order.do == END:
                continue
            item = ends.get(order.unit, []) if self._is_a_turn(order) else []
            if not item:
                items.append(item)
            item.append(order)
            if order.do == START and self._first[order.call] != order.call:
                item += ends.pop(self._first[order.call], ())
        return [*ends.values(), *items]

    def _is_a_turn(self, order: Order) -> bool:
        """An added service is part of one only if it takes the unit back the way that it came."""
        if order.do != ADD or order.unit == NONE:
            return True
        table = self._routes.table
        return bool(table.tracks[table.starts[order.route]] == self._track[order.unit - 1] ^ 1)

    def _added(self, order: Order, number: int) -> tuple[str, object]:
        if order.service == EMPTY:
            return "empty", order.route
        if order.service != BUS:
            return "extra", number
        stations = self._routes.stations[order.route]
        return "bus", min(stations, stations[::-1])

    def _standing_orders(self, runs: list[int], is_made: Array) -> list[list[int]]:
        """Each line's unbroken series, joined to others wherever the whole stays unbroken."""
        runs.sort(key=self._rank.__getitem__)
        if len(runs) == 1 or self._is_unbroken(runs, is_made):
            return [runs]
        by_line: dict[int, list[list[int]]] = defaultdict(list)
        for run in runs:
            own = by_line[self._line[run]]
            if own and self._is_unbroken([own[-1][-1], run], is_made):
                own[-1].append(run)
            else:
                own.append([run])
        joined: list[list[int]] = []
        for series in chain.from_iterable(by_line.values()):
            for other in joined:
                both = sorted(other + series, key=self._rank.__getitem__)
                if self._is_unbroken(both, is_made):
                    other[:] = both
                    break
            else:
                joined.append(series)
        return joined

    def _is_unbroken(self, runs: list[int], is_made: Array) -> bool:
        """Whether no other train of their lines runs on, from the first of them to the last."""
        lines = {self._line[run] for run in runs}
        between = self._sequence[self._minute_starts[runs[0]] : self._minute_ends[runs[-1]]]
        return not any(is_made[o] and self._line[o] in lines and o not in runs for o in between)
