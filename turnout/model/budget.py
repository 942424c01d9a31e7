"""How long a search may run, and what it reports on the way."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import isfinite
from typing import get_args

from turnout.errors import InputError
from turnout.model.precedent import Precedent
from turnout.model.result import OBJECTIVES, Extent, Objective, Result


@dataclass(frozen=True)
class Budget:
    """With neither `seconds` nor `evaluations`, the time follows from the size of the case."""

    seconds: float | None = None
    evaluations: int | None = None
    seed: int = 1
    threads: int = 1
    strategy: str = "default"
    stop: Callable[[], bool] | None = None
    """Asked several times a second. Once it says yes, the search ends with what it has."""
    interim_results: bool = True
    """Whether some progress reports carry the answer so far, which takes time from the search."""
    bounds: Mapping[Objective, float] = field(default_factory=dict)
    """The most that a plan may score."""
    first: Objective | None = None
    """The score to make least within the bounds, in place of a balance of all."""
    precedents: tuple[Precedent, ...] = ()
    """How closures of the same sections were dealt with. The default search tries that first."""
    front: Extent = "choosable"

    def __post_init__(self) -> None:
        if self.seconds is not None and self.evaluations is not None:
            raise InputError("Give seconds or evaluations, not both.")
        if self.seconds is not None and not 0 < self.seconds < float("inf"):
            raise InputError(f"Seconds must be a number above 0, not {self.seconds}.")
        if self.evaluations is not None and self.evaluations < 1:
            raise InputError(f"Evaluations must be at least 1, not {self.evaluations}.")
        if self.threads < 1:
            raise InputError(f"Threads must be at least 1, not {self.threads}.")
        for score in filter(None, (self.first, *self.bounds)):
            if score not in OBJECTIVES:
                raise InputError(f"There is no score {score!r}; use {', '.join(OBJECTIVES)}.")
        if self.front not in (known := get_args(Extent)):
            raise InputError(f"There is no front {self.front!r}; use {', '.join(known)}.")
        for score, most in self.bounds.items():
            if not isfinite(most):
                raise InputError(f"The bound on {score} must be a number, not {most}.")


@dataclass(frozen=True)
class Progress:
    fraction: float
    """How much of the budget is spent, from 0 to 1."""
    evaluations: int
    seconds: float
    front: int
    """How many plans the front holds."""
    result: Result | None = None
    """The answer so far, checked and scored in full. Only some reports carry one."""
