"""What the search varies: wishes for a plan, before units are found for them."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple, Self

from turnout.resources.terms import Terms
from turnout.schedule.steps import DIVERT, END, START, StepRow
from turnout.search.crossings import Crossing


class Cut(NamedTuple):
    """A train does not run from one published call to a later one."""

    end: int
    start: int


@dataclass(frozen=True)
class Draft:
    terms: Terms
    cuts: frozenset[Cut] = frozenset()
    steps: tuple[StepRow, ...] = ()
    """All but ends and starts."""
    own_terms: dict[int, Terms] = field(default_factory=dict)
    """By train, where they differ."""

    def cut_at(self, crossing: Crossing) -> Cut | None:
        return next(self._cuts_over(crossing), None)

    def recut(self, changes: dict[Crossing, Cut | None]) -> Self:
        """With these cuts in place of whatever the trains did at these crossings."""
        old = {cut for crossing in changes for cut in self._cuts_over(crossing)}
        steps = tuple(
            step
            for step in self.steps
            if step.do != DIVERT or not any(step.call <= c.entry < step.rejoin for c in changes)
        )
        cuts = self.cuts.difference(old).union(filter(None, changes.values()))
        return replace(self, cuts=cuts, steps=steps)

    def plus(self, *steps: StepRow) -> Self:
        return replace(self, steps=self.steps + steps)

    def wishes(self) -> list[StepRow]:
        """As orders, with a train's cuts merged where they touch."""
        return [*_as_steps(self.cuts), *self.steps]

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
def _as_steps(cuts: frozenset[Cut]) -> list[StepRow]:
    merged: list[list[int]] = []
    for end, start in sorted(cuts):
        if merged and end <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], start)
        else:
            merged.append([end, start])
    return [step for end, start in merged for step in _end_and_start(end, start)]


@lru_cache(maxsize=4096)
def _end_and_start(end: int, start: int) -> tuple[StepRow, StepRow]:
    return StepRow(END, end), StepRow(START, start)
