"""Single moves, annealed towards several aims.

Each aim has a current plan. A step picks an aim, changes its plan with a move or two, and keeps the
result if it is better or not much worse. Moves that have paid for that aim are picked more often.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from random import Random

import numpy as np

from turnout.model.result import OBJECTIVES, MoveStatistics
from turnout.search.draft import Draft
from turnout.search.evaluation import Candidate
from turnout.search.loop import Proposer, Search
from turnout.search.merits import Aim
from turnout.search.proposers.aims import Aims
from turnout.search.proposers.moves import FIRST_WEIGHTS
from turnout.search.proposers.moves.move import Move, Start
from turnout.search.proposers.walker import Walker
from turnout.tuning import ANNEALING, PACING, Annealing


class Moves(Proposer):
    share = 1

    def __init__(
        self,
        search: Search,
        weights: dict[Move, float] = FIRST_WEIGHTS,
        tuning: Annealing = ANNEALING,
    ) -> None:
        super().__init__(search)
        task, self._tuning, self._findings = self.task, tuning, search.findings
        self._moves, self._dice = list(weights), Random(task.seed)
        self._tried: Counter[int] = Counter()
        self._improved: Counter[int] = Counter()
        self._aims = aims = Aims(task, search.findings)
        shares: dict[Aim, float] = {
            aims.balanced: tuning.balanced,
            aims.soonest: tuning.soonest,
            aims.kindest: tuning.kindest,
        }
        if task.budget.first:
            shares = {aims.put_first: tuning.put_first, aims.balanced: tuning.balanced_if_second}
        elif task.objectives == OBJECTIVES:
            shares[aims.against_the_rule] = tuning.against_the_rule
        *self._walkers, self._explorer = (
            Walker(aim, task.firsts[0], weights.values(), self._dice, tuning)
            for aim in (*shares, aims.balanced)
        )
        along = tuning.along_the_whole_front if task.wants_whole_front else tuning.along_the_front
        self._shares = list(accumulate([*shares.values(), along]))
        self._chances = list(accumulate(tuning.moves_per_step))
        search.listeners.append(self._note)
        for candidate in task.firsts:
            self._note(candidate)

    @property
    def seconds(self) -> float:
        return float(np.clip(self.task.size / PACING.light_size_per_second, *PACING.light_seconds))

    def statistics(self) -> dict[str, MoveStatistics]:
        return {
            move.__name__: MoveStatistics(tried=self._tried[n], improved=self._improved[n])
            for n, move in enumerate(self._moves)
        }

    def propose(self) -> Iterator[float]:
        while True:
            walker = self._next_walker()
            threshold = walker.threshold()
            moves, draft = self._vary(walker)
            if moves:
                self._try(walker, threshold, moves, draft)
            yield 1

    def _try(self, walker: Walker, threshold: float, moves: list[int], draft: Draft) -> None:
        (candidate, is_kept), gain = self.search.try_draft(draft), 0.0
        if candidate and (value := walker.aim(candidate.merits)) <= threshold:
            gain, walker.current, walker.value = walker.value - value, candidate, value
            self.task.evaluator.keep(candidate)
        walker.learn(moves, gain, is_kept and walker is self._explorer)
        for move in moves:
            self._tried[move] += 1
            self._improved[move] += is_kept

    def _next_walker(self) -> Walker:
        walker = (*self._walkers, self._explorer)[self._draw(self._shares)]
        if walker.steps_left:
            return walker
        if walker is self._explorer:
            walker.aim, first = self._aims.along_the_front(self._dice)
            walker.start_round(self._tuning.steps_along_the_front, first or walker.current)
        else:
            walker.start_round(self._tuning.steps_per_round)
        return walker

    def _vary(self, walker: Walker) -> tuple[list[int], Draft]:
        draft, made, weights = walker.current.draft, [], list(accumulate(walker.weights))
        for _ in range(1 + self._draw(self._chances)):
            move = self._draw(weights)
            start = Start(self.task.evaluator, walker.current, draft, self._dice, self._other_plan)
            changed = self._moves[move](start)
            if changed is not None and changed != draft:
                draft = changed
                made.append(move)
            else:
                walker.learn([move], 0, is_find=False)
        return made, draft

    def _draw(self, totals: list[float]) -> int:
        """By the running totals of some weights."""
        return bisect_left(totals, self._dice.random() * totals[-1])

    def _other_plan(self) -> Candidate:
        if self._findings.front.items and self._dice.random() < 0.4:
            return self._dice.choice(self._findings.front.items)
        return self._dice.choice(self._walkers).one_of_the_best()

    def _note(self, candidate: Candidate) -> bool:
        if self.task.miss(candidate.merits) and self._findings.front.items:
            return False
        return sum(walker.note(candidate) for walker in self._walkers) > 0
