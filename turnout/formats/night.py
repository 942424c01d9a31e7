"""The hours after midnight, which a clock calls 00:30 and the service day 24:30."""

from collections.abc import Iterable

from turnout.model.case import Case

DAY = 24 * 3600
SHORTEST_PAUSE = 3600
_DEAD_OF_NIGHT = 3 * 3600


def morning(spans: Iterable[tuple[int, int]]) -> int | None:
    """When trains set out again after the night, given when each leaves and arrives.

    None for a railway that runs round the clock.
    """
    found, busy_until = None, 0
    for start, end in sorted(spans):
        if busy_until < _DEAD_OF_NIGHT and start - busy_until >= SHORTEST_PAUSE:
            found = start
        busy_until = max(busy_until, end)
    return found


class Night:
    def __init__(self, case: Case) -> None:
        self._spans = [(train.departure, train.arrival) for train in case.trains]
        has_both_nights = any(train.day for train in case.trains)
        self._morning = None if has_both_nights else morning(self._spans)
        self._last_train = max(train.arrival for train in case.trains)

    def holds(self, start: int, end: int) -> bool:
        """Whether a period is over before the morning's trains, and lies nearer to the last ones.

        A feed may also give some trains of the small hours as 00:30. They count against it.
        """
        if self._morning is None or end > self._morning:
            return False
        is_nearer = start + DAY - self._last_train < self._morning - end
        return is_nearer and self._trains(start + DAY, end + DAY) >= self._trains(start, end)

    def _trains(self, start: int, end: int) -> int:
        return sum(leaves < end and start < arrives for leaves, arrives in self._spans)
