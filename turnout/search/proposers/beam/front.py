"""Simulated scenarios, and the front among them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from turnout.compiled import NONE, Array

Scenario = tuple[int, ...]
"""The numbers of its options."""


@dataclass(frozen=True)
class Tried:
    scenarios: Array
    """A row for each, padded with NONE."""
    outcomes: Array

    def __len__(self) -> int:
        return len(self.outcomes)

    def __getitem__(self, which: Array) -> Self:
        return type(self)(self.scenarios[which], self.outcomes[which])

    @classmethod
    def joined(cls, *parts: Self) -> Self:
        return cls(
            np.concatenate([part.scenarios for part in parts]),
            np.concatenate([part.outcomes for part in parts]),
        )

    @property
    def sizes(self) -> Array:
        sizes: Array = np.count_nonzero(self.scenarios != NONE, axis=1)
        return sizes

    @property
    def usable(self) -> Self:
        return self[self.outcomes["is_usable"]]

    def scenario(self, row: int) -> Scenario:
        return tuple(sorted(option for option in self.scenarios[row].tolist() if option != NONE))

    def front(self, effort: Array) -> Self:
        """Those that none beats in recovery time, passenger minutes and effort.

        Of equals, the one with the least delay in all, then the fewest late events (section 2.3).
        """
        own, minutes = self.outcomes, self.outcomes["passenger_minutes"]
        keys = own["late_events"], own["late_seconds"], effort, minutes, own["recovery"]
        order, found = np.lexsort(keys), []
        for level in np.unique(effort):
            rivals = order[effort[order] <= level]
            best_before = np.minimum.accumulate(np.append(np.inf, minutes[rivals][:-1]))
            found.append(rivals[(minutes[rivals] < best_before) & (effort[rivals] == level)])
        return self[np.concatenate(found)]
