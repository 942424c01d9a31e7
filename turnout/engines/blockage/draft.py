"""What the search varies: wishes for a plan, before units are found for them."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple, Self

from turnout.engines.blockage.crossings import Crossing
from turnout.engines.blockage.terms import Terms
from turnout.schedule.orders import DIVERT, END, START, Order


class Cut(NamedTuple):
    """A train does not run from one published call to a later one."""

    end: int
    start: int


@dataclass(frozen=True)
class Draft:
    terms: Terms
    cuts: frozenset[Cut] = frozenset()
    orders: tuple[Order, ...] = ()
    """Holds, detours and added services."""
    own_terms: dict[int, Terms] = field(default_factory=dict)
    """By train, where they differ."""

    def cut_at(self, crossing: Crossing) -> Cut | None:
        return next(self._cuts_over(crossing), None)

    def recut(self, changes: dict[Crossing, Cut | None]) -> Self:
        """With these cuts in place of whatever the trains did at these crossings."""
        old = {cut for crossing in changes for cut in self._cuts_over(crossing)}
        orders = tuple(
            order
            for order in self.orders
            if order.do != DIVERT or not any(order.call <= c.entry < order.rejoin for c in changes)
        )
        cuts = self.cuts.difference(old).union(filter(None, changes.values()))
        return replace(self, cuts=cuts, orders=orders)

    def plus(self, *orders: Order) -> Self:
        return replace(self, orders=self.orders + orders)

    def wishes(self) -> list[Order]:
        """As orders, with a train's cuts merged where they touch."""
        return [*_as_orders(self.cuts), *self.orders]

    def _cuts_over(self, crossing: Crossing) -> Iterator[Cut]:
        """The last first."""
        cuts = _in_order(self.cuts)
        own = cuts[bisect_left(cuts, (crossing.first,)) : bisect_left(cuts, (crossing.exit,))]
        return (cut for cut in reversed(own) if crossing.entry < cut.start)


def nearest_cut(crossing: Crossing) -> Cut | None:
    return Cut(crossing.ends[0], crossing.starts[0]) if crossing.ends else None


@lru_cache(maxsize=64)
def _in_order(cuts: frozenset[Cut]) -> list[Cut]:
    return sorted(cuts)


@lru_cache(maxsize=64)
def _as_orders(cuts: frozenset[Cut]) -> list[Order]:
    merged: list[list[int]] = []
    for end, start in sorted(cuts):
        if merged and end <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], start)
        else:
            merged.append([end, start])
    return [order for end, start in merged for order in _end_and_start(end, start)]


@lru_cache(maxsize=4096)
def _end_and_start(end: int, start: int) -> tuple[Order, Order]:
    return Order(END, end), Order(START, start)
