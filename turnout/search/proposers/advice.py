"""Anneals towards the plans that are recommended, in the same way whenever it is asked.

Many plans come within a few percent of the best, and no search of seconds always ends at the same
one by itself. So this one takes no seed, hears of nothing that a seeded one finds, and stops after
an amount of work that is counted, not timed.
"""

import math
from collections.abc import Iterator

import numpy as np

from turnout.search.loop import Search
from turnout.search.merits import Aim
from turnout.search.proposers.annealing import Annealer
from turnout.search.proposers.moves import FIRST_WEIGHTS
from turnout.search.proposers.moves.move import Move
from turnout.search.proposers.road import Road
from turnout.tuning import ANNEALING, PACING, Annealing


class Advice(Annealer):
    share = ANNEALING.for_advice

    def __init__(
        self,
        search: Search,
        weights: dict[Move, float] = FIRST_WEIGHTS,
        tuning: Annealing = ANNEALING,
    ) -> None:
        super().__init__(search, weights, tuning)
        # Another proposer's first turn may use up a short budget, and this must still have its own.
        search.is_behind = search.quota == math.inf

    @property
    def seconds(self) -> float:
        return float(np.clip(self.task.size / PACING.light_size_per_second, *PACING.light_seconds))

    def seed(self) -> str:
        return f"{self.tuning.stream}/{self.task.thread}"

    def shares(self) -> dict[Aim, float]:
        aims, tuning = self.aims, self.tuning
        if self.task.budget.first:
            return {aims.put_first: tuning.put_first, aims.balanced: tuning.balanced_if_second}
        return {
            aims.balanced: tuning.balanced,
            aims.soonest: tuning.soonest,
            aims.kindest: tuning.kindest,
        }

    def propose(self) -> Iterator[float]:
        search, clock, done = self.search, self.search.clock, 0.0
        shares = sum(each.share for each in search.proposers if each.share < math.inf)
        part, per_plan = PACING.of_its_share * self.share / shares, self._seconds_per_plan()
        is_timed = search.quota == math.inf

        def in_all() -> float:
            return part * (clock.seconds / per_plan if is_timed else search.quota)

        many = min(self.tuning.scouts, in_all() / self.tuning.work_per_scout)
        scouts = [self.walkers[0].branch() for _ in range(int(many))]
        while done < (work := in_all()):
            before = search.evaluations
            turn = int(len(scouts) * done / (self.tuning.scouting * work))
            if turn >= len(scouts):
                self.step(self.walkers[self.draw(self.totals)])
            elif found := self.step(scouts[turn]):
                scouts[turn].note(found)
            done += max(search.evaluations - before, PACING.known_plan)
            done_by = PACING.done_by * (clock.seconds - clock.reserved)
            search.is_behind = is_timed and done * done_by < work * clock.elapsed
            yield 1
        # Where trains turn may have changed since buses were last tried.
        yield from Road(search).propose()
        search.is_behind = False

    def _seconds_per_plan(self) -> float:
        calls, scorer = int(self.space.is_in_window.sum()), self.task.evaluator.scorer
        passengers = 0 if scorer.model == "flows" else len(scorer.crowd.passengers)
        return PACING.per_plan + PACING.per_call * calls + PACING.per_passenger * passengers
