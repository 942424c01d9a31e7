"""Anneals towards one aim, in short rounds that each start from one of its best plans."""

import math
from collections.abc import Iterable
from copy import copy
from operator import itemgetter
from random import Random
from typing import Self

from turnout.search.evaluation import Candidate
from turnout.search.merits import Aim
from turnout.tuning import Annealing


class Walker:
    def __init__(
        self, aim: Aim, first: Candidate, weights: Iterable[float], dice: Random, tuning: Annealing
    ) -> None:
        self._tuning = tuning
        self.aim = aim
        self.current, self.value = first, aim(first.merits)
        self.weights = list(weights)
        """By move: how well it has paid of late."""
        self.steps_left = 0
        self._dice = dice
        self._steps, self._heat = 1, 0.0
        self._elite: dict[object, tuple[float, Candidate]] = {}
        self._to_enter = math.inf

    def branch(self) -> Self:
        """One that knows the same plans now, and from here on only those that it is told of."""
        other = copy(self)
        other._elite, other.weights = self._elite.copy(), self.weights.copy()
        return other

    def start_round(self, steps: int, candidate: Candidate | None = None) -> None:
        """From a `candidate` that is given, it takes no step for the worse."""
        self.current = candidate or self.one_of_the_best()
        self.value = self.aim(self.current.merits)
        self.steps_left = self._steps = steps
        heat = math.exp(self._dice.uniform(*map(math.log, self._tuning.heats)))
        self._heat = heat * (candidate is None)

    def one_of_the_best(self) -> Candidate:
        ranked = sorted(self._elite.values(), key=itemgetter(0))
        return ranked[int(len(ranked) * self._dice.random() ** self._tuning.favour)][1]

    def threshold(self) -> float:
        """Takes a step, and draws the most that its plan may weigh."""
        self.steps_left -= 1
        heat = self._heat * (self.steps_left / self._steps) ** 2
        return self.value - heat * math.log(1 - self._dice.random())

    def learn(self, moves: list[int], gain: float, is_find: bool) -> None:
        reward = (
            min(1, 0.2 + gain / self._tuning.large_gain)
            if gain > 0
            else self._tuning.for_a_find * is_find
        )
        for move in moves:
            weight = self._tuning.memory * self.weights[move] + (1 - self._tuning.memory) * reward
            self.weights[move] = max(self._tuning.least_weight, weight)

    def note(self, candidate: Candidate) -> bool:
        """Keeps the best plan of each kind, for the kinds that are best. Says if this is one."""
        value = self.aim(candidate.merits)
        if value >= self._to_enter:
            return False
        kind = _kind(candidate)
        if kind in self._elite and value >= self._elite[kind][0]:
            return False
        self._elite[kind] = value, candidate
        if len(self._elite) > self._tuning.elite:
            worst = max(self._elite, key=lambda kind: self._elite[kind][0])
            self._to_enter = self._elite.pop(worst)[0]
        return True


def _kind(candidate: Candidate) -> object:
    """Plans of one kind differ only in their buses, holds and times."""
    steps = candidate.steps
    return steps["call"][steps["time"] < 0].tobytes(), candidate.merits.decisions
