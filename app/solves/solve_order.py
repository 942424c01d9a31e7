"""What a solve is asked for with: its budget, its seeds and its bounds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from app.jobs.store.jobs import Priority
from turnout.errors import InputError, Problem
from turnout.model.budget import Budget
from turnout.model.result import Extent, Objective

MOST_THREADS = 16
MOST_SEEDS = 32
MOST_EVALUATIONS = 10**12
LARGEST_SEED = 2**31 - 1


@dataclass(frozen=True)
class SolveOrder:
    """With neither `seconds` nor `evaluations`, a search takes the server's usual time."""

    seconds: float | None = None
    evaluations: int | None = None
    seed: int = 1
    threads: int = 1
    strategy: str = "default"
    seeds: int = 1
    """How many searches to spread over the workers, each with the whole budget."""
    batch: bool = False
    """Nobody is waiting for it, so all other work goes first."""
    bounds: Mapping[Objective, float] = field(default_factory=dict)
    first: Objective | None = None
    front: Extent = "choosable"
    playbook: bool = True
    """Whether a closure's search starts from the matching entry, if there is one."""

    def __post_init__(self) -> None:
        for name, most in (("threads", MOST_THREADS), ("seeds", MOST_SEEDS)):
            if not 1 <= getattr(self, name) <= most:
                raise InputError(Problem(f"Give a number from 1 to {most}.", field=name))
        if not 0 <= self.seed <= LARGEST_SEED:
            raise InputError(Problem(f"Give a number from 0 to {LARGEST_SEED}.", field="seed"))
        if (self.evaluations or 0) > MOST_EVALUATIONS:
            raise InputError(Problem(f"Give at most {MOST_EVALUATIONS:,}.", field="evaluations"))

    def budget(self, usual_seconds: float | None = None) -> Budget:
        is_usual = self.seconds is None and self.evaluations is None
        seconds = usual_seconds if is_usual else self.seconds
        terms = self.evaluations, self.seed, self.threads, self.strategy
        return Budget(seconds, *terms, bounds=self.bounds, first=self.first, front=self.front)

    @property
    def priority(self) -> Priority:
        return Priority.BATCH if self.batch else Priority.DISPATCHER


USUAL = SolveOrder()
