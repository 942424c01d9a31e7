"""What becomes of the passengers under a plan, in one shape for every passenger model."""

from typing import NamedTuple

import numpy as np

from turnout.compiled import Array
from turnout.model.result import LeftBehind


class Outcome(NamedTuple):
    """The first six are by group: people with one journey, who fare alike."""

    origins: Array
    destinations: Array
    sizes: Array
    minutes: Array
    """What each of them adds to the score."""
    gives_up: Array
    """The share of them that does."""
    gives_up_usually: Array
    loads: Array
    """By call of the day."""
    left_behind: list[LeftBehind]

    @property
    def minutes_gained(self) -> float:
        return round(float(self.sizes @ np.maximum(-self.minutes, 0)), 2)
