"""The far side of the front: ever less runs, until nothing does.

Single moves would take thousands of steps to get there. They fill in around these plans.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from turnout.compiled import NONE
from turnout.search.draft import Cut
from turnout.search.evaluation import Candidate
from turnout.search.loop import Proposer
from turnout.tuning import THINNING


class Thinning(Proposer):
    share = THINNING.share

    @property
    def applies(self) -> bool:
        return self.task.wants_whole_front

    def propose(self) -> Iterator[float]:
        for start in self._starts():
            plan: Candidate | None = start
            while plan:
                tried = []
                for cuts in self._options(plan):
                    draft = replace(plan.draft, cuts=plan.draft.cuts | cuts)
                    tried.append(self.search.try_draft(draft)[0])
                    yield 1
                plan = _best_bargain(plan, tried)
            yield 1

    def _starts(self) -> Iterator[Candidate]:
        """The rule of thumb. Then in turn the best so far for passengers, and for deviation."""
        front = self.search.findings.front
        yield self.task.firsts[-1]
        for descent in count():
            if not front.items:
                return
            yield front.items[front.points[(0, 2)[descent % 2]].argmin()]

    def _options(self, plan: Candidate) -> list[set[Cut]]:
        cuts = [cut for _, cut in sorted(self._emptiest(plan)) if cut not in plan.draft.cuts]
        size = 1 + len(self.space.trains) // THINNING.trains_per_cut
        return [{*cuts[n : n + size]} for n in range(0, len(cuts), size)][: THINNING.options]

    def _emptiest(self, plan: Candidate) -> Iterator[tuple[float, Cut]]:
        """Of each service: the beginning, end or whole with the least mean load, and that load."""
        space, outcome = self.space, self.task.evaluator.outcome(plan)
        published, services = outcome.day.calls["published"].tolist(), outcome.day.services
        carried = np.concatenate([[0], outcome.scored.loads.cumsum()]).tolist()
        own = services[space.is_open_train[services["train"]]]
        for first, last in own[["first", "last"]].tolist():
            ends = [row for row in range(first, last) if published[row] != NONE]
            ends = [row for row in ends if space.options.can_end(published[row])]
            parts = [(row, last) for row in ends]
            parts += [(first, row) for row in ends[1:] if first in ends]
            loads = (
                ((carried[b] - carried[a] + THINNING.per_cut) / (b - a), a, b) for a, b in parts
            )
            if parts and published[last] != NONE:
                load, start, end = min(loads)
                yield load, Cut(published[start], published[end])


def _best_bargain(plan: Candidate, tried: list[Candidate | None]) -> Candidate | None:
    """The one that costs passengers least for what it saves."""

    def price(other: Candidate) -> float:
        lost = other.merits.passenger_minutes - plan.merits.passenger_minutes
        return lost / (plan.merits.cost - other.merits.cost)

    cheaper = (other for other in tried if other and other.merits.cost < plan.merits.cost)
    return min(cheaper, key=price, default=None)
