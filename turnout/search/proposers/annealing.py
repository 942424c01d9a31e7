"""Single moves, annealed towards several aims.

Each aim has a current plan. A step picks an aim, changes its plan with a move or two, and keeps the
result if it is better or not much worse. Moves that have paid for that aim are picked more often.
"""

from abc import abstractmethod
from bisect import bisect_left
from collections import Counter
from itertools import accumulate
from random import Random

from turnout.model.result import MoveStatistics
from turnout.search.draft import Draft
from turnout.search.evaluation import Candidate
from turnout.search.loop import Proposer, Search
from turnout.search.merits import Aim
from turnout.search.proposers.aims import Aims
from turnout.search.proposers.moves.move import Move, Start
from turnout.search.proposers.walker import Walker
from turnout.tuning import Annealing


class Annealer(Proposer):
    def __init__(self, search: Search, weights: dict[Move, float], tuning: Annealing) -> None:
        super().__init__(search)
        self.tuning, self.aims = tuning, Aims(self.task, search.findings)
        self.dice = Random(self.seed())
        self._weights, self._moves, self._findings = weights, list(weights), search.findings
        self._tried: Counter[int] = Counter()
        self._improved: Counter[int] = Counter()
        self._chances = list(accumulate(tuning.moves_per_step))
        shares = self.shares()
        self.walkers = [self.walker(aim) for aim in shares]
        self.totals = list(accumulate(shares.values()))
        """The running totals of the walkers' shares."""
        search.listeners.append(self._note)
        for candidate in self.task.firsts:
            self._note(candidate)

    @abstractmethod
    def seed(self) -> str: ...

    @abstractmethod
    def shares(self) -> dict[Aim, float]:
        """Of its steps."""

    def statistics(self) -> dict[str, MoveStatistics]:
        return {
            move.__name__: MoveStatistics(tried=self._tried[n], improved=self._improved[n])
            for n, move in enumerate(self._moves)
        }

    def walker(self, aim: Aim) -> Walker:
        return Walker(aim, self.task.firsts[0], self._weights.values(), self.dice, self.tuning)

    def draw(self, totals: list[float]) -> int:
        """By the running totals of some weights."""
        return bisect_left(totals, self.dice.random() * totals[-1])

    def step(self, walker: Walker, *, rewards_finds: bool = False) -> Candidate | None:
        """Returns the plan that it has tried."""
        if not walker.steps_left:
            walker.start_round(self.tuning.steps_per_round)
        threshold = walker.threshold()
        moves, draft = self._vary(walker)
        if not moves:
            return None
        (candidate, is_kept), gain = self.search.try_draft(draft), 0.0
        if candidate and (value := walker.aim(candidate.merits)) <= threshold:
            gain, walker.current, walker.value = walker.value - value, candidate, value
            self.task.evaluator.keep(candidate)
        walker.learn(moves, gain, is_kept and rewards_finds)
        for move in moves:
            self._tried[move] += 1
            self._improved[move] += is_kept
        return candidate

    def _vary(self, walker: Walker) -> tuple[list[int], Draft]:
        draft, made, weights = walker.current.draft, [], list(accumulate(walker.weights))
        for _ in range(1 + self.draw(self._chances)):
            move = self.draw(weights)
            start = Start(self.task.evaluator, walker.current, draft, self.dice, self._other_plan)
            changed = self._moves[move](start)
            if changed is not None and changed != draft:
                draft = changed
                made.append(move)
            else:
                walker.learn([move], 0, is_find=False)
        return made, draft

    def _other_plan(self) -> Candidate:
        if self._findings.front.items and self.dice.random() < self.tuning.grafts_from_the_front:
            return self.dice.choice(self._findings.front.items)
        return self.dice.choice(self.walkers).one_of_the_best()

    def _note(self, candidate: Candidate) -> bool:
        if self.task.miss(candidate.merits) and self._findings.front.items:
            return False
        return sum(walker.note(candidate) for walker in self.walkers) > 0
