"""Picks operators by weights that follow their success (2021, section 7.4)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from random import Random

ARCHIVED, ACCEPTED, REJECTED = 10, 2, 0
"""The rewards of table 4. A repair earns the first if none is left, the second if fewer are."""

_REACTION = 0.5
_LEAST_WEIGHT = 0.3


class Roulette:
    def __init__(self, names: Iterable[str], dice: Random) -> None:
        self.weights = dict.fromkeys(names, 1.0)
        self._dice = dice
        self._scores: Counter[str] = Counter()
        self._uses: Counter[str] = Counter()

    def spin(self, among: Sequence[str]) -> str:
        return self._dice.choices(among, [self.weights[name] for name in among])[0]

    def reward(self, name: str, score: int) -> None:
        self._scores[name] += score
        self._uses[name] += 1

    def end_segment(self) -> None:
        for name, uses in self._uses.items():
            weight = (1 - _REACTION) * self.weights[name] + _REACTION * self._scores[name] / uses
            self.weights[name] = max(_LEAST_WEIGHT, weight)
        self._scores.clear()
        self._uses.clear()
