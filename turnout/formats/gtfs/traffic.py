"""When each section and station is in use, on all of the feed's days."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from turnout.formats.gtfs.days import Days, DaySet
from turnout.formats.gtfs.timings import Timing

_SPANS_AT_ONCE = 256

Spans = Mapping[tuple[int, int], DaySet]
"""The days on which a train is there from one time to another."""
Floats = NDArray[np.float32]


class Pairs(NamedTuple):
    """Of trains from two sets, with an entry for each pair."""

    first_lead: Floats
    """How long before the first is gone the second comes."""
    second_lead: Floats
    dates: Floats
    """On how many both run."""


class Traffic:
    def __init__(self, timings: Iterable[Timing], days: Days) -> None:
        self.days = days
        self.runs: dict[tuple[str, str], dict[tuple[int, int], DaySet]] = defaultdict(dict)
        """By the station left and the station reached."""
        self.visits: dict[str, dict[tuple[str, str], dict[tuple[int, int], DaySet]]] = {}
        """By station, then by the stations before and after, which are empty at a train's ends."""
        for timing in timings:
            calls = timing.train.calls
            for a, b in pairwise(calls):
                _note(self.runs[a.station, b.station], a.departure, b.arrival, timing)
            around = ["", *(call.station for call in calls), ""]
            for before, call, after in zip(around, calls, around[2:], strict=False):
                spans = self.visits.setdefault(call.station, {}).setdefault((before, after), {})
                _note(spans, call.arrival, call.departure, timing)

    def per_day(self, spans: Spans) -> Floats:
        """How many there are on each kind of day."""
        counts: Floats = self.days.table([*spans.values()]).sum(axis=0)
        return counts

    def pairs(self, first: Spans, second: Spans, within: float) -> Pairs:
        """Those that share a date, and overlap or miss each other by no more than `within`."""
        found = [*self._pairs(first, second, within)] if first and second else []
        columns = zip(Pairs(*np.zeros((3, 0), np.float32)), *found, strict=True)
        return Pairs(*map(np.concatenate, columns))

    def _pairs(self, first: Spans, second: Spans, within: float) -> Iterator[Pairs]:
        theirs = np.array([*second], np.float32)
        their_dates = self.days.table([*second.values()]) * self.days.dates
        spans = sorted(first)
        for start in range(0, len(spans), _SPANS_AT_ONCE):
            some = spans[start : start + _SPANS_AT_ONCE]
            own = np.array(some, np.float32)
            near = (theirs[:, 0] <= own.max() + within) & (theirs[:, 1] >= own.min() - within)
            dates = self.days.table([first[span] for span in some]) @ their_dates[near].T
            lead, lag = own[:, 1:] - theirs[near, 0], theirs[near, 1] - own[:, :1]
            kept = (dates > 0) & (lead >= -within) & (lag >= -within)
            yield Pairs(lead[kept], lag[kept], dates[kept])


def _note(spans: dict[tuple[int, int], DaySet], start: int, end: int, timing: Timing) -> None:
    for shift in timing.shifts:
        span = start + shift, end + shift
        spans[span] = spans.get(span, 0) | timing.days
