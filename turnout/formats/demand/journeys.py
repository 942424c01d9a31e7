"""Journeys between stations of the network, and the way from fractions to whole passengers."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from turnout.formats.demand.counts import Period


class Journey(NamedTuple):
    origin: str
    destination: str
    period: Period | None
    passengers: float


class Rounding:
    """Carries fractions from one number to the next, so that every running total stays."""

    def __init__(self) -> None:
        self._exact = 0.0

    def whole(self, passengers: float) -> int:
        before = round(self._exact)
        self._exact += passengers
        return round(self._exact) - before

    def shares(self, passengers: NDArray[np.float64]) -> Iterator[tuple[int, int]]:
        """The place and the number of each that does not come to nobody."""
        totals = np.concatenate([[self._exact], self._exact + np.cumsum(passengers)])
        self._exact = float(totals[-1])
        whole = np.diff(np.round(totals)).astype(np.int64)
        places: Iterable[int] = np.flatnonzero(whole).tolist()
        return ((place, int(whole[place])) for place in places)
