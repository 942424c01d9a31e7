"""Simulates a few scenarios at a time, and keeps the front of all that it tries."""

from collections.abc import Generator, Iterable

import numpy as np

from turnout.compiled import NONE, Array
from turnout.search.loop import Search
from turnout.search.proposers.beam.front import Scenario, Tried
from turnout.search.proposers.beam.simulator import Simulator
from turnout.tuning import BEAM


class Screening:
    def __init__(self, simulator: Simulator, search: Search) -> None:
        self.simulator = simulator
        self.evaluations = 0
        self.hold = Tried(self._rows([()]), simulator.hold)
        self.front = self.choices = self.hold
        """`choices` counts each decision by its weight: they are what to recommend among."""
        self._search = search
        self._weights = np.array([*(option.terms.weight for option in simulator.options), 0])
        calls = len(simulator.forecast.due)
        self._at_once = max(8, BEAM.calls_per_step // max(1, calls))

    def simulate(self, scenarios: Iterable[Scenario]) -> Tried:
        """Outside the strategy and its budget."""
        rows = self._rows(scenarios)
        return Tried(rows, self.simulator.simulate(rows))

    def run(self, scenarios: Array) -> Generator[None, None, Tried]:
        parts, done = [self.hold[np.arange(0)]], 0
        while done < len(scenarios):
            most = min(self._at_once, BEAM.first_step + self.evaluations)
            some = scenarios[
                done : done + int(min(most, self._search.quota - self._search.evaluations))
            ]
            parts.append(Tried(some, self.simulator.simulate(some)))
            self._search.count(len(some))
            self.note(parts[-1])
            self.evaluations += len(some)
            done += len(some)
            yield
        return Tried.joined(*parts)

    def note(self, tried: Tried) -> None:
        usable = tried.usable
        front, choices = Tried.joined(self.front, usable), Tried.joined(self.choices, usable)
        self.front, self.choices = front.front(front.sizes), choices.front(self.weights(choices))

    def weights(self, tried: Tried) -> Array:
        weights: Array = self._weights[tried.scenarios].sum(axis=1).round(6)
        return weights

    def extended(self, parents: Array, options: Array) -> Array:
        """Each parent, all of one size, with each of the options that goes with it."""
        size = np.count_nonzero(parents[:1] != NONE)
        clashes = self.simulator.clashes[parents[:, :size, None], options]
        rows, columns = np.nonzero(clashes.sum(axis=1) == 0)
        scenarios = parents[rows]
        scenarios[:, size] = options[columns]
        return scenarios

    def _rows(self, scenarios: Iterable[Scenario]) -> Array:
        width = max(1, self.simulator.most_decisions)
        rows = [(*scenario, *[NONE] * (width - len(scenario))) for scenario in scenarios]
        return np.array(rows, np.int32).reshape(-1, width)
