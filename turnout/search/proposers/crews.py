"""Gives crews to the best plans that the others find, and searches on from the best of those.

Crews only ever make a plan worse. So one that is no better without them than the best is with them
needs no look.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from random import Random

from turnout.crews.repair import Policy
from turnout.search.archive import Archive
from turnout.search.crewed_plans import POLICIES, USUAL, CrewedPlan
from turnout.search.evaluation import Candidate
from turnout.search.loop import Proposer, Search
from turnout.search.proposers.moves import FIRST_WEIGHTS
from turnout.search.proposers.moves.move import Start
from turnout.tuning import CREWING, PACING

_TRIES = 12
_KEPT = 64


class Crews(Proposer):
    share = CREWING.share

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._dice = Random(self.task.thread)
        self._waiting: list[tuple[float, int, Candidate]] = []
        self._numbers = count()
        self._kinds: dict[bytes, float] = {}
        """By the trains that a plan cuts: what crews have added to the sum of the last such."""
        self._best: CrewedPlan | None = None
        if self.applies:
            search.listeners.append(self._hear)

    @property
    def applies(self) -> bool:
        return self.task.crews is not None

    def _sum(self, candidate: Candidate) -> float:
        merits, task = candidate.merits, self.task
        aim = task.put_first if task.budget.first else task.scale.balanced
        return aim(merits) + 1000 * (task.miss(merits) > 0) + 100 * merits.faults

    def _hear(self, candidate: Candidate) -> bool:
        value = self._sum(candidate)
        if self._best is None or value < self._sum(self._best.candidate):
            heapq.heappush(self._waiting, (value, next(self._numbers), candidate))
        return False

    def propose(self) -> Iterator[float]:
        crews = self.task.crews
        assert crews is not None
        for candidate in self.task.firsts:
            self._hear(candidate)
        calls = int(self.space.is_in_window.sum())
        per_plan = PACING.per_plan + PACING.per_call * calls
        for turn in count():
            before, tried = crews.work, self.search.evaluations
            if not (turn % 2 == 0 and self._crew_the_likeliest()):
                self._vary_the_best()
            self._tidy()
            seconds = (crews.work - before) * CREWING.seconds_per_work
            yield max(1, seconds / per_plan + self.search.evaluations - tried)

    def _crew(self, blind: Candidate, policy: Policy) -> CrewedPlan | None:
        assert self.task.crews is not None
        if self.task.crews.is_known(blind, policy):
            plan = self.task.crews.crew(blind, policy)
        elif plan := self.task.crews.crew(blind, policy):
            self.search.count()
        if plan and (not self._best or self._sum(plan.candidate) < self._sum(self._best.candidate)):
            self._best = plan
        return plan

    def _crew_the_likeliest(self) -> bool:
        """One that cuts the same trains as an earlier one is expected to fare as that did."""
        while self._waiting:
            value, _, blind = heapq.heappop(self._waiting)
            if self._best and value >= self._sum(self._best.candidate):
                self._waiting.clear()
                break
            kind = blind.steps["call"][blind.steps["time"] < 0].tobytes()
            if (expected := self._sum(blind) + 0.8 * self._kinds.get(kind, 0)) > value + 1e-9:
                heapq.heappush(self._waiting, (expected, next(self._numbers), blind))
                continue
            if plan := self._crew(blind, self._best.policy if self._best else USUAL):
                self._kinds[kind] = max(0, self._sum(plan.candidate) - self._sum(blind))
            return True
        return False

    def _vary_the_best(self) -> None:
        """By another policy, or by a move that makes its trains no worse."""
        best, crews, dice = self._best, self.task.crews, self._dice
        if best is None or crews is None:
            return
        untried = (
            p for p in POLICIES if not crews.is_known(best.blind, p._replace(seed=best.policy.seed))
        )
        has_cuts = best.mended.steps is not best.blind.steps or bool(best.mended.crewed.roster.out)
        if best.mended.crewed.roster.cost + len(best.mended.crewed.waits) + has_cuts == 0:
            return
        if policy := next(untried, None):
            self._crew(best.blind, policy._replace(seed=best.policy.seed))
        elif has_cuts and dice.random() < 0.5:
            self._crew(best.blind, best.policy._replace(seed=dice.randrange(1, 10**6)))
        elif other := self._neighbour(best):
            self._crew(other, best.policy)

    def _neighbour(self, best: CrewedPlan) -> Candidate | None:
        evaluator, dice, crews = self.task.evaluator, self._dice, self.task.crews
        steps, draft = best.candidate.steps, best.candidate.draft
        parent = evaluator.run("", draft, steps, hurry=False)
        if parent is None or crews is None or not self.space.trains:
            return None
        found = []
        for move in dice.choices([*FIRST_WEIGHTS], [*FIRST_WEIGHTS.values()], k=_TRIES):
            if self.search.evaluations >= self.search.quota - 1:
                break
            moved = move(Start(evaluator, parent, draft, dice, lambda: best.blind))
            other = self.search.try_draft(moved)[0] if moved else None
            if other and not crews.is_known(other, best.policy):
                found.append(other)
        likeliest = min(found, key=self._sum, default=None)
        return likeliest if likeliest and self._sum(likeliest) < self._sum(best.candidate) else None

    def _tidy(self) -> None:
        crews, task = self.task.crews, self.task
        if crews is not None and len(crews.plans) > 4 * _KEPT:
            own = [plan.candidate for plan in crews]
            kept = {*sorted(own, key=self._sum)[:_KEPT]}
            kept |= {*Archive(lambda each: task.point(each.merits), own).items[: 2 * _KEPT]}
            crews.forget_all_but(lambda plan: plan.candidate in kept)
