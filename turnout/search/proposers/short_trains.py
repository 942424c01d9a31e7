"""Runs a train of coupled units short, where that gives another train a unit."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from turnout.model.rolling_stock import coupled, rolling_stock
from turnout.schedule.steps import SHORTEN, StepRow
from turnout.search.evaluation import Candidate
from turnout.search.loop import Proposer

_LATE = 120
_MOST_SHORTENED = 4
_BEFORE = 2 * 3600
_TRIED = 3
"""For each train without a unit, so many of those that leave its origin before it."""


class ShortTrains(Proposer):
    """It starts from the best plan so far, and from the two baselines."""

    @property
    def applies(self) -> bool:
        return bool(coupled(self.space.index.case))

    def propose(self) -> Iterator[float]:
        for plan in dict.fromkeys((self.most_balanced(), *self.task.firsts)):
            best = plan
            for _ in range(_MOST_SHORTENED):
                start = best
                for step, origin in list(self._options(start)):
                    cuts = frozenset(cut for cut in start.draft.cuts if cut.end != origin)
                    if found := self.search.try_draft(replace(start.draft.plus(step), cuts=cuts))[
                        0
                    ]:
                        best = min(best, found, key=self.standing_of)
                    yield 1
                if best is start:
                    break

    def _options(self, plan: Candidate) -> Iterator[tuple[StepRow, int]]:
        """Each with the first call of a train that leaves its origin late, or not at all."""
        index, rules, day = (
            self.space.index,
            self.space.rules,
            self.task.evaluator.outcome(plan).day,
        )
        (calls, trains), stock = index.railway.published, rolling_stock(index.case)
        starts, made = calls[trains["first"]], day.calls[day.services["first"]]
        leaves = np.full(len(calls) + 1, rules.until + _LATE + 1)
        leaves[made["published"]] = made["departure"]
        is_open = (rules.first_new_departure <= starts["departure"]) & (
            starts["departure"] <= rules.until
        )
        is_wanting = (leaves[trains["first"]] > starts["departure"] + _LATE) & (
            starts["departure"] <= rules.until
        )
        # Units that have been parted once cannot be parted again.
        short = (index.locate(step.call)[0].id for step in plan.draft.steps if step.do == SHORTEN)
        parted = {unit for train in short for unit in stock.units_of[train]}
        whole = [
            index.train[t] for t in coupled(index.case) if parted.isdisjoint(stock.units_of[t])
        ]
        can_give = is_open & np.isin(trains["train"], whole)
        for train in np.flatnonzero(is_wanting).tolist():
            ahead = starts["departure"][train] - starts["departure"]
            is_near = (starts["station"] == starts["station"][train]) & (trains["train"] != train)
            is_near &= (trains["unit_type"] == trains["unit_type"][train]) & (ahead <= _BEFORE)
            givers = np.flatnonzero(can_give & is_near & (-ahead <= self.space.max_delay))
            for giver in givers[np.argsort(np.abs(ahead[givers]), kind="stable")][:_TRIED].tolist():
                yield StepRow(SHORTEN, index.first_call[giver]), index.first_call[train]
