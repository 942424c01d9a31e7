"""The days of a feed's calendar, and sets of them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

DaySet = int
"""A bit for each kind of day. Dates on which the same services run are of one kind."""


class Days:
    def __init__(self, services_by_date: Iterable[frozenset[str]]) -> None:
        kinds = Counter(services_by_date)
        self.dates = np.array([*kinds.values()] or [0], dtype=np.float32)
        """How many there are of each kind."""
        self._of_service: dict[str, DaySet] = defaultdict(int)
        for bit, services in enumerate(kinds):
            for service in services:
                self._of_service[service] |= 1 << bit
        self._counts: dict[DaySet, int] = {}

    def of(self, service: str | None) -> DaySet:
        return 0 if service is None else self._of_service[service]

    def count(self, days: DaySet) -> int:
        if days not in self._counts:
            self._counts[days] = int(self.table([days])[0] @ self.dates)
        return self._counts[days]

    def table(self, sets: Sequence[DaySet]) -> NDArray[np.float32]:
        """A row for each set, with 1 under each kind of day that is in it."""
        width = len(self.dates) // 8 + 1
        packed = np.frombuffer(b"".join(days.to_bytes(width, "little") for days in sets), np.uint8)
        bits = np.unpackbits(packed.reshape(-1, width), axis=1, bitorder="little")
        return bits[:, : len(self.dates)].astype(np.float32)
