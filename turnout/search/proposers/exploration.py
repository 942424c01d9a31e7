"""Fills in the front around what the other proposers find. It alone follows the seed."""

from collections.abc import Iterable, Iterator

from turnout.model.result import OBJECTIVES, MoveStatistics
from turnout.search.loop import MakeProposer, Proposer, Search
from turnout.search.merits import Aim
from turnout.search.proposers.annealing import Annealer
from turnout.search.proposers.moves import FRONT_WEIGHTS
from turnout.search.proposers.moves.move import Move
from turnout.search.proposers.sweep import Sweep
from turnout.search.proposers.thinning import Thinning
from turnout.tuning import ANNEALING, EXPLORING, PACING, Annealing


class AlongTheFront(Annealer):
    share = 1

    def __init__(
        self,
        search: Search,
        weights: dict[Move, float] = FRONT_WEIGHTS,
        tuning: Annealing = EXPLORING,
    ) -> None:
        super().__init__(search, weights, tuning)

    def seed(self) -> str:
        return self.task.seed

    def shares(self) -> dict[Aim, float]:
        """Balanced gets no step of its own, but its best plans are there to graft from."""
        task, tuning = self.task, self.tuning
        is_wanted = task.objectives == OBJECTIVES and not task.budget.first
        share = tuning.against_the_rule / (4 if task.wants_whole_front else 1)
        return {self.aims.against_the_rule: share * is_wanted, self.aims.balanced: 0}

    def propose(self) -> Iterator[float]:
        roamer, totals = self.walker(self.aims.balanced), [*self.totals, 1]
        while True:
            walker = (*self.walkers, roamer)[self.draw(totals)]
            if walker is roamer and not walker.steps_left:
                walker.aim, first = self.aims.along_the_front(self.dice)
                walker.start_round(self.tuning.steps_along_the_front, first or walker.current)
            self.step(walker, rewards_finds=walker is roamer)
            yield 1


class Exploration(Proposer):
    """A search of its own, which is told of every plan and tells the other proposers of none."""

    def __init__(
        self, search: Search, proposers: Iterable[MakeProposer] = (Thinning, Sweep, AlongTheFront)
    ) -> None:
        super().__init__(search)
        is_whole = self.task.wants_whole_front
        self.share = ANNEALING.for_the_whole_front if is_whole else 1 - ANNEALING.for_advice
        self._own = Search(self.task, proposers, search.clock)
        search.listeners.append(self._own.hear_of)
        search.all_findings = self._own.findings

    def statistics(self) -> dict[str, MoveStatistics]:
        return self._own.statistics()

    def propose(self) -> Iterator[float]:
        while not self._own.is_exhausted:
            before = self._own.evaluations
            self._own.step()
            self.search.count(self._own.evaluations - before)
            yield PACING.giving_way if self.search.is_behind else 1
