"""Times that the feed does not give."""

from collections.abc import Sequence
from itertools import accumulate

GUESSED_TIMES = frozenset({"arrival", "departure"})


def spread(start: int, end: int, lengths: Sequence[float]) -> list[int]:
    """When a train at a steady speed ends each of these lengths but the last."""
    reached = list(accumulate(length or 1e-6 for length in lengths))
    return [start + round((end - start) * km / reached[-1]) for km in reached[:-1]]
