"""One thread's search: its proposers take turns, and share all that they find."""

import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from time import perf_counter

from turnout.compiled import Array
from turnout.model.result import MoveStatistics
from turnout.search.draft import Draft
from turnout.search.evaluation import Candidate
from turnout.search.locking import Locking, keeps_locks
from turnout.search.merits import Merits
from turnout.search.task import Findings, Task
from turnout.tuning import PACING


@dataclass
class Clock:
    """What all threads of a solve know of its time."""

    seconds: float = math.inf
    """That the solve may take."""
    reserved: float = 0
    """Of those, for making the result."""
    is_stopped: bool = False
    started: float = field(default_factory=perf_counter)
    is_promised: bool = False
    """Whether the user has given the seconds. Whatever a result can do without then gives way."""

    @property
    def elapsed(self) -> float:
        return perf_counter() - self.started

    def allows(self, seconds: float) -> bool:
        """Whether work that takes so long would end before a promise is broken."""
        most = max(PACING.grace * self.seconds, PACING.least_promise)
        return not self.is_promised or self.elapsed + seconds <= most


class Proposer(ABC):
    """A way to think of plans. Making one costs little: the work is in `propose`."""

    share = math.inf
    """Of the turns, against the others'. With no bound, it goes first until it has no more."""

    def __init__(self, search: "Search") -> None:
        self.search, self.task, self.space = search, search.task, search.task.evaluator.space

    @property
    def applies(self) -> bool:
        return True

    @property
    def seconds(self) -> float:
        """How long it asks a solve with no budget to take."""
        return 0

    @abstractmethod
    def propose(self) -> Iterator[float]:
        """Tries plans on `self.search`. After each turn, it yields its work in plans' worth."""

    def statistics(self) -> dict[str, MoveStatistics]:
        return {}

    def standing_of(self, candidate: Candidate) -> tuple[float, float]:
        """Less is better: how far it is beyond the limits, and then Balanced's sum."""
        return self.task.miss(candidate.merits), self.task.scale.balanced(candidate.merits)

    def most_balanced(self) -> Candidate:
        found = self.search.findings
        return min(found.choices.items or found.nearest() or self.task.firsts, key=self.standing_of)


MakeProposer = Callable[["Search"], Proposer]


class Search:
    """Under a budget of evaluations, nothing in it depends on the clock."""

    def __init__(
        self, task: Task, proposers: Iterable[MakeProposer], clock: Clock, quota: float = math.inf
    ) -> None:
        self.task, self.clock, self.quota = task, clock, quota
        self.findings = Findings(task)
        self.all_findings = self.findings
        """With those of any search that a proposer runs on the side."""
        self.evaluations = 0
        self.is_behind = False
        """Whether work that should not be cut short by the clock needs more of the turns."""
        self.listeners: list[Callable[[Candidate], bool]] = []
        """Each is told of every plan that is scored, and says whether it may start from it."""
        self._locking = Locking(task.evaluator.space)
        self._known: dict[int, tuple[str, Merits] | None] = {
            hash(each.steps.tobytes()): (each.id, each.merits) for each in task.firsts
        }
        self._stale = 0
        self.proposers = [made for make in proposers if (made := make(self)).applies]
        self._turns = {proposer: proposer.propose() for proposer in self.proposers}
        self._work = dict.fromkeys(self.proposers, 0.0)

    @property
    def is_exhausted(self) -> bool:
        return not self._turns or self._stale >= PACING.stale_steps

    def step(self) -> None:
        proposer = min(self._turns, key=self._work.__getitem__)
        work = next(self._turns[proposer], None)
        if work is None:
            del self._turns[proposer]
        else:
            self._work[proposer] += work / proposer.share
            self._stale += work > 0

    def statistics(self) -> dict[str, MoveStatistics]:
        return summed(each.statistics() for each in self.proposers)

    def count(self, evaluations: int = 1) -> None:
        self.evaluations += evaluations
        self._stale = max(0, self._stale - evaluations * PACING.steps_per_plan)

    def try_draft(self, draft: Draft, *, is_counted: bool = False) -> tuple[Candidate | None, bool]:
        """The plan that it comes to, and whether that is kept among the findings."""
        draft = self._locking.mended(draft)
        return self.try_steps(self.task.evaluator.space.steps(draft), draft, is_counted=is_counted)

    def try_steps(
        self, steps: Array, draft: Draft, *, is_counted: bool = False
    ) -> tuple[Candidate | None, bool]:
        """Just these, which moves will know as that draft.

        It `is_counted` already if its proposer has tried it by some quicker model.
        """
        evaluator, key = self.task.evaluator, hash(steps.tobytes())
        if not keeps_locks(evaluator.space, steps):
            return None, False
        if key in self._known:
            known = self._known[key]
            return known and Candidate(known[0], evaluator.space, draft, steps, known[1]), False
        if len(self._known) >= PACING.most_remembered:
            self._known.clear()
        self.count(not is_counted)
        self._known[key] = None
        # Once any plan keeps the limit on delays, it is as good as a rule.
        if (timed := evaluator.time(steps, in_time=bool(self.findings.front.items))) is None:
            return None, False
        candidate = evaluator.seat(f"p{next(self.task.ids)}", draft, steps, timed)
        is_kept, is_wanted = self._note(key, candidate)
        if is_kept or is_wanted:
            evaluator.keep(candidate)
        return candidate, is_kept

    def hear_of(self, candidate: Candidate) -> bool:
        """Takes in another search's plan, and says whether it may start from it."""
        return any(self._note(hash(candidate.steps.tobytes()), candidate))

    def _note(self, key: int, candidate: Candidate) -> tuple[bool, bool]:
        self._known[key] = candidate.id, candidate.merits
        is_kept = self.findings.note(candidate)
        return is_kept, sum(listener(candidate) for listener in self.listeners) > 0


def summed(parts: Iterable[dict[str, MoveStatistics]]) -> dict[str, MoveStatistics]:
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for moves in parts:
        for name, counts in moves.items():
            totals[name].update(counts.model_dump(exclude_none=True))
    return {name: MoveStatistics(**counts) for name, counts in totals.items()}
