"""The loop that both papers share (2021, algorithms 1, 2 and 4)."""

import math
from abc import abstractmethod
from collections import Counter, defaultdict
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from random import Random
from typing import TypeVar

from turnout.compiled import Array
from turnout.model.result import MoveStatistics
from turnout.search.archive import Archive, Point
from turnout.search.evaluation import Candidate
from turnout.search.loop import Proposer, Search
from turnout.search.papers.binder.cooling import Adaptive, Linear, chance
from turnout.search.papers.binder.draws import Draws
from turnout.search.papers.binder.roulette import ACCEPTED, ARCHIVED, REJECTED, Roulette
from turnout.search.papers.binder.timetable import Timetable, can_give_way

_Result = TypeVar("_Result")
Work = Generator[bool, None, _Result]
"""It yields at short intervals: True if it has evaluated a timetable since."""

_SEGMENT = 100
_LEAST_BETWEEN_RETURNS = 10


@dataclass(frozen=True)
class Parameters:
    cooling: Linear | Adaptive
    return_factor: float
    """By which the iterations between returns to the archive shrink."""
    repairs_each: int = 20
    """After so many tries for each infeasibility, the scheduler makes trains wait for the rest."""
    from_known_plans: bool = False
    """Each run's archive starts with the front that the search had before the first. The papers
    start from the published timetable, with an empty one."""


class Loop(Proposer):
    """With no budget it makes one run. With one, it merges as many as fit."""

    def __init__(self, search: Search, parameters: Parameters, delays: range) -> None:
        super().__init__(search)
        task, self.runs = self.task, 0
        self.dice = Random(task.seed)
        self.draws = Draws(task.evaluator.space, self.dice, delays)
        self._parameters = parameters
        self._restoring = self.draws.restoring()
        self._counts: dict[str, Counter[str]] = defaultdict(Counter)
        self._first = Timetable(self.space, task.hold.draft, can_give_way(self.space))

    @abstractmethod
    def roulettes(self) -> tuple[Roulette, Roulette]:
        """A run's own: of the general operators, and of those that repair."""

    @abstractmethod
    def vary(self, timetable: Timetable, roulette: Roulette) -> Work[tuple[str, Timetable | None]]:
        """Picks a general operator, and applies it."""

    @abstractmethod
    def pick_repair(self, roulette: Roulette) -> str:
        """Its neighbourhood's label."""

    def statistics(self) -> dict[str, MoveStatistics]:
        """Tables 6 and 7."""
        return {name: MoveStatistics(**counts) for name, counts in sorted(self._counts.items())}

    @property
    def seconds(self) -> float:
        return math.inf

    def propose(self) -> Iterator[float]:
        budget, search = self.task.budget, self.search
        known = [*search.findings.front.items] if self._parameters.from_known_plans else []
        while True:
            before = search.evaluations
            for has_evaluated in self._run(known):
                search.count(has_evaluated)
                yield has_evaluated
            self.runs += 1
            if not (budget.seconds or budget.evaluations) or search.evaluations == before:
                return

    def _run(self, known: list[Candidate]) -> Work[None]:
        general, repairs = self.roulettes()
        archive = Archive(lambda candidate: candidate.merits.objectives, known)
        accepted: list[Point] = []
        cooling, returns = self._parameters.cooling, self._returns()
        next_return, current = next(returns), self.dice.choice(known) if known else None
        timetable = self._first.of(current.draft) if current else self._first
        for iteration, heat in enumerate(cooling.temperatures(accepted), 1):
            name, changed = "", None
            if current is None:
                changed = timetable
            else:
                name, changed = yield from self.vary(timetable, general)
            if changed:
                changed = yield from self._repair(changed, repairs, repairs is not general)
            candidate = changed and self._evaluate(changed)
            reward = REJECTED
            if candidate and not self.task.miss(candidate.merits) and archive.add(candidate):
                reward = ARCHIVED
            elif candidate and (current is None or self._accepts(current, candidate, heat)):
                reward = ACCEPTED
            if candidate and changed and reward != REJECTED:
                current, timetable = candidate, changed
                accepted.append(candidate.merits.objectives)
            if name:
                general.reward(name, reward)
                self._counts[name].update(tried=1, improved=int(reward == ARCHIVED))
            if iteration % _SEGMENT == 0:
                general.end_segment()
            if iteration == next_return:
                next_return = next(returns)
                if archive.items:
                    current = self.dice.choice(archive.items)
                    timetable = timetable.of(current.draft)
            yield changed is not None

    def _returns(self) -> Iterator[int]:
        """The iterations after which the run goes on from a plan of its archive (section 7.5)."""
        cooling = self._parameters.cooling
        iteration, gap = cooling.warm_up, 2.0 * cooling.per_level
        while True:
            iteration += max(_LEAST_BETWEEN_RETURNS, round(gap))
            gap *= self._parameters.return_factor
            yield iteration

    def _repair(self, timetable: Timetable, roulette: Roulette, learns: bool) -> Work[Timetable]:
        for _ in range(self._parameters.repairs_each * len(timetable.conflicts)):
            name, before = self.pick_repair(roulette), len(timetable.conflicts)
            if draft := self._restoring[name](timetable):
                timetable = timetable.of(draft)
            left = len(timetable.conflicts)
            self._counts[f"{name}_inf"].update(
                tried=1, improved=int(not left), reduced=int(0 < left < before)
            )
            if learns:
                roulette.reward(name, ARCHIVED if not left else ACCEPTED * (left < before))
            if not left:
                break
            yield False
        if learns:
            roulette.end_segment()
        return timetable

    def _evaluate(self, timetable: Timetable) -> Candidate | None:
        """The one scheduler adds what the papers leave out, such as platforms and late units."""
        timetable.draft = timetable.tidied
        candidate = self.task.evaluator.run(
            f"p{next(self.task.ids)}", timetable.draft, timetable.steps
        )
        if candidate:
            self.search.findings.note(candidate)
        return candidate

    def _accepts(self, current: Candidate, candidate: Candidate, heat: Array) -> bool:
        """Never one that is further beyond the limit on delays, or the user's bounds."""
        before, after = self.task.miss(current.merits), self.task.miss(candidate.merits)
        if before != after:
            return after < before
        points = current.merits.objectives, candidate.merits.objectives
        return self.dice.random() < chance(*points, heat)
