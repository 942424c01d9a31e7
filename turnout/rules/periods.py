"""Periods of time, each of which includes its start and excludes its end."""

import heapq
from collections.abc import Iterable

from turnout.troubles.restriction import Restriction


def peak(periods: Iterable[tuple[int, int]]) -> tuple[int, int]:
    """The most periods that hold at once, and the first moment at which they do."""
    most = moment = 0
    ends: list[int] = []
    for start, end in sorted(periods):
        heapq.heappush(ends, end)
        while ends and ends[0] <= start:
            heapq.heappop(ends)
        if len(ends) > most:
            most, moment = len(ends), start
    return most, moment


def meets(restriction: Restriction, start: int, end: int) -> bool:
    """Whether a period overlaps the closure. One of no length counts as its instant."""
    return start < restriction.end and max(end, start + 1) > restriction.start


def gap(one: tuple[int, int], other: tuple[int, int]) -> int:
    """The time from the end of the earlier to the start of the later; negative if they overlap."""
    return max(other[0] - one[1], one[0] - other[1])
