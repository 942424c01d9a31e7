"""What the search varies: wishes for a plan, before units are found for them."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from turnout.engines.blockage.crossings import Crossing
from turnout.engines.blockage.terms import Terms
from turnout.schedule.orders import END, START, Order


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
        return max((cut for cut in self.cuts if _covers(cut, crossing)), default=None)

    def recut(self, changes: dict[Crossing, Cut | None]) -> Self:
        """With these cuts in place of whatever the trains did at these crossings."""
        cuts, orders = set(self.cuts), self.orders
        for crossing, new in changes.items():
            cuts = {cut for cut in cuts if not _covers(cut, crossing)}
            orders = tuple(o for o in orders if not o.call <= crossing.entry < o.rejoin)
            if new:
                cuts.add(new)
        return replace(self, cuts=frozenset(cuts), orders=orders)

    def plus(self, *orders: Order) -> Self:
        return replace(self, orders=self.orders + orders)

    def wishes(self) -> list[Order]:
        """As orders, with a train's cuts merged where they touch."""
        merged: list[list[int]] = []
        for end, start in sorted(self.cuts):
            if merged and end <= merged[-1][1]:
                merged[-1][1] = max(merged[-1][1], start)
            else:
                merged.append([end, start])
        wishes = list(self.orders)
        for end, start in merged:
            wishes += Order(END, end), Order(START, start)
        return wishes


def nearest_cut(crossing: Crossing) -> Cut | None:
    return Cut(crossing.ends[0], crossing.starts[0]) if crossing.ends else None


def _covers(cut: Cut, crossing: Crossing) -> bool:
    return cut.end < crossing.exit and crossing.entry < cut.start
