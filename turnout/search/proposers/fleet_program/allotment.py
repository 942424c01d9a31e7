"""How much work one program may do."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter


@dataclass
class Allotment:
    """An evaluation is a linear program, or a node of a branching."""

    evaluations: float
    ends: float = math.inf
    """By `perf_counter`."""
    on_count: Callable[[int], None] = lambda _: None
    is_stopped: Callable[[], bool] = lambda: False

    @property
    def seconds(self) -> float:
        return max(0, self.ends - perf_counter())

    def is_spent(self) -> bool:
        return self.is_stopped() or self.seconds <= 0 or self.evaluations < 1

    def count(self, evaluations: int) -> None:
        self.evaluations -= evaluations
        self.on_count(evaluations)
