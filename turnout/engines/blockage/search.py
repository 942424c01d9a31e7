"""An adaptive search with several aims, which share what they find.

Each aim has a current plan. A step picks an aim, changes its plan with a move or two, and keeps the
result if it is better or not much worse. Moves that have paid for that aim are picked more often.
Nothing depends on the clock or the budget, so a longer search only continues a shorter one.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import accumulate
from random import Random

from turnout.model.result import MoveStatistics
from turnout.search.draft import Draft
from turnout.search.evaluation import Candidate
from turnout.search.locking import Locking, keeps_locks
from turnout.search.merits import Merits
from turnout.search.proposers import patterns as seeds
from turnout.search.proposers import precedents
from turnout.search.proposers.aims import Aims
from turnout.search.proposers.moves import FIRST_WEIGHTS
from turnout.search.proposers.moves.move import Move, Start
from turnout.search.proposers.sweep import sweep
from turnout.search.proposers.walker import Walker
from turnout.search.task import Findings, Task

_STALE_STEPS = 5000
"""After this many steps in a row without a new plan, there is taken to be none left."""
_STEPS_PER_ROUND = 100
_STEPS_ALONG_THE_FRONT = 10
_ALONG_THE_FRONT = 0.35
_SWEEPING = 0.6
"""Shares of the steps. A sweep has its share only while it has something to try."""
_CANDIDATES = 200
"""Of the front, for where a walk along it starts."""
_MOST_REMEMBERED = 300_000


@dataclass(frozen=True)
class Tuning:
    """What an ablation can take away."""

    moves: dict[Move, float] = field(default_factory=FIRST_WEIGHTS.copy)
    has_seeds: bool = True
    learns: bool = True
    hope: float = 0.2
    """Passengers are not seated for a plan that would not pay if they lost this much less by it."""


class Search:
    def __init__(self, task: Task, tuning: Tuning | None = None) -> None:
        self.findings = Findings(task)
        self.evaluations = 0
        self._task, self._evaluator = task, task.evaluator
        self._tuning = tuning = tuning or Tuning()
        self._moves = list(tuning.moves)
        self._tried: Counter[int] = Counter()
        self._improved: Counter[int] = Counter()
        self._dice = Random(task.seed)
        self._precedents = precedents.drafts(task.evaluator.space, task.budget.precedents)
        self._carried_over: list[bool] = []
        """For each draft from a precedent, whether it was kept."""
        self._seeds = seeds.variants(task.evaluator.space) if tuning.has_seeds else iter(())
        self._sweep = sweep(task.evaluator.space, self.findings.front)
        self._locking = Locking(task.evaluator.space)
        self._seated: dict[int, Merits | None] = {}
        self._passed_over: dict[int, Merits] = {}
        self._stale = 0
        self._aims = aims = Aims(task, self.findings)
        shares = {aims.balanced: 0.42, aims.soonest: 0.05, aims.kindest: 0.06}
        shares[aims.against_the_rule] = 0.12
        if task.budget.first:
            shares = {aims.put_first: 0.55, aims.balanced: 0.1}
        *self._walkers, self._explorer = (
            Walker(aim, task.firsts[0], tuning.moves.values(), self._dice)
            for aim in (*shares, aims.balanced)
        )
        self._shares = list(accumulate([*shares.values(), _ALONG_THE_FRONT]))
        for candidate in task.firsts:
            self._note(candidate)

    @property
    def front_size(self) -> int:
        return len(self.findings.front.items)

    @property
    def is_exhausted(self) -> bool:
        return self._stale >= _STALE_STEPS

    def statistics(self) -> dict[str, MoveStatistics]:
        moves = {
            move.__name__: MoveStatistics(tried=self._tried[n], improved=self._improved[n])
            for n, move in enumerate(self._moves)
        }
        if kept := self._carried_over:
            moves["precedent"] = MoveStatistics(tried=len(kept), improved=sum(kept))
        return moves

    def step(self) -> None:
        """Evaluates one plan at most."""
        self._stale += 1
        if carried := next(self._precedents, None):
            self._carried_over.append(self._try(carried, None, 0)[1])
            return
        is_sweeping = self._dice.random() < _SWEEPING
        if draft := next(self._seeds, None) or (is_sweeping and next(self._sweep, None)):
            self._try(draft, None, 0)
            return
        walker = self._next_walker()
        threshold = walker.threshold()
        moves, draft = self._vary(walker)
        if draft is None:
            return
        candidate, is_progress = self._try(draft, walker, threshold)
        gain = 0.0
        if candidate and (value := walker.aim(candidate.merits)) <= threshold:
            gain, walker.current, walker.value = walker.value - value, candidate, value
            self._evaluator.keep(candidate)
        if self._tuning.learns:
            walker.learn(moves, gain, is_progress and walker is self._explorer)
        for move in moves:
            self._tried[move] += 1
            self._improved[move] += is_progress

    def _next_walker(self) -> Walker:
        everyone = *self._walkers, self._explorer
        (walker,) = self._dice.choices(everyone, cum_weights=self._shares)
        if walker.steps_left:
            return walker
        if walker is self._explorer:
            aim = walker.aim = self._aims.along_the_front(self._dice)
            known = self.findings.front.items or [walker.current]
            known = self._dice.sample(known, min(len(known), _CANDIDATES))
            walker.start_round(_STEPS_ALONG_THE_FRONT, min(known, key=lambda t: aim(t.merits)))
        else:
            walker.start_round(_STEPS_PER_ROUND)
        return walker

    def _vary(self, walker: Walker) -> tuple[list[int], Draft | None]:
        how_many = self._dice.choices((1, 2, 3), (0.65, 0.25, 0.1))[0]
        draft, made = walker.current.draft, []
        for move in self._dice.choices(range(len(self._moves)), walker.weights, k=how_many):
            start = Start(self._evaluator, walker.current, draft, self._dice, self._other_plan)
            changed = self._moves[move](start)
            if changed is not None and changed != draft:
                draft = changed
                made.append(move)
        return made, draft if made else None

    def _other_plan(self) -> Candidate:
        if self.findings.front.items and self._dice.random() < 0.4:
            return self._dice.choice(self.findings.front.items)
        return self._dice.choice(self._walkers).one_of_the_best()

    def _try(
        self, draft: Draft, walker: Walker | None, threshold: float
    ) -> tuple[Candidate | None, bool]:
        """The trial, and whether it has improved an archive."""
        space, draft = self._evaluator.space, self._locking.mended(draft)
        steps = space.steps(draft)
        if not keeps_locks(space, steps):
            return None, False
        key = hash(steps.tobytes())
        if key in self._seated:
            merits = self._seated[key]
            return Candidate("", space, draft, steps, merits) if merits else None, False
        if key not in self._passed_over:
            self._count()
        elif self._is_hopeless(self._passed_over[key], walker, threshold):
            return None, False
        timed = self._evaluator.time(steps)
        if timed is None:
            self._seated[key] = None
            return None, False
        if self._is_hopeless(timed.merits, walker, threshold):
            self._passed_over[key] = timed.merits
            return None, False
        candidate = self._evaluator.seat(f"p{next(self._task.ids)}", draft, steps, timed)
        self._seated[key] = candidate.merits
        return candidate, self._note(candidate)

    def _is_hopeless(self, unseated: Merits, walker: Walker | None, threshold: float) -> bool:
        if walker is None:
            return False
        minutes = walker.current.merits.passenger_minutes
        if walker is self._explorer and self._is_new_ground(Merits(minutes, *unseated[1:])):
            return False
        hoped = minutes - self._tuning.hope * abs(minutes)
        return walker.aim(Merits(hoped, *unseated[1:])) > threshold

    def _is_new_ground(self, plan: Merits) -> bool:
        """Whether it would be a choosable plan of the front."""
        is_choosable = plan.deviation <= self._task.choosable[2] and not self._task.miss(plan)
        return is_choosable and not self.findings.front.covers(plan.objectives)

    def _count(self) -> None:
        self.evaluations += 1
        self._stale = 0
        if self.evaluations % _MOST_REMEMBERED == 0:
            self._seated.clear()
            self._passed_over.clear()

    def _note(self, candidate: Candidate) -> bool:
        for walker in self._walkers:
            walker.note(candidate)
        return self.findings.note(candidate)
