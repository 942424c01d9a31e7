"""The two papers' temperatures, one for each objective."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from turnout.compiled import Array
from turnout.search.archive import Point

_HOT = np.full(3, 1e8)
_COLD = 1e-9


@dataclass(frozen=True)
class Linear:
    """2021, equation 6: the chance of taking a plan one deviation worse falls in equal steps."""

    warm_up: int = 300
    levels: int = 100
    per_level: int = 50
    first_chance: float = 0.999
    last_chance: float = 0.001

    def temperatures(self, accepted: list[Point]) -> Iterator[Array]:
        """For each iteration. `accepted` is the run's own list, which grows meanwhile."""
        yield from [_HOT] * self.warm_up
        spread = _deviation(accepted)
        for chance in np.linspace(self.first_chance, self.last_chance, self.levels + 1):
            yield from [-spread / math.log(chance)] * self.per_level


@dataclass(frozen=True)
class Adaptive:
    """2017, section 3.1.2: the less the accepted plans vary, the faster it cools."""

    warm_up: int = 1000
    levels: int = 20
    """The most. Returns to the archive keep the plans varied, so that it may never get cold."""
    per_level: int = 500
    last_share: float = 0.001
    """Of the first temperatures."""

    def temperatures(self, accepted: list[Point]) -> Iterator[Array]:
        yield from [_HOT] * self.warm_up
        heat = first = _deviation(accepted)
        for _ in range(self.levels):
            before = len(accepted)
            for _ in range(self.per_level):
                if len(accepted) - before < 0.4 * self.per_level:
                    yield heat
            heat = heat * np.maximum(0.5, np.exp(-0.7 * heat / _deviation(accepted[before:])))
            if (heat <= self.last_share * first).all():
                return


def chance(before: Point, after: Point, temperatures: Array) -> float:
    """Of going on from a plan that the archive does not take (2021, equation 5)."""
    worse = np.maximum(np.subtract(after, before), 0)
    return math.exp(-(worse / temperatures).sum())


def _deviation(points: list[Point]) -> Array:
    return np.maximum(np.std(points or [(0, 0, 0)], axis=0), _COLD)
