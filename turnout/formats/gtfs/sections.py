"""Routes expresses over the stations that they pass, and times each section."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from statistics import median_low

from turnout.formats.gtfs.hops import Hop, Hops, hop
from turnout.formats.gtfs.interpolation import GUESSED_TIMES, spread
from turnout.model.network import Section
from turnout.model.timetable import Call, Train

_GUESSED = frozenset({"km", "run_minutes", "tracks"})
_STEP = 15
"""Quarters of a minute are exact as decimal minutes."""


def routed(train: Train, hops: Hops, km: Mapping[Hop, float]) -> Train:
    calls = [train.calls[0]]
    for start, end in pairwise(train.calls):
        way = hops.way(start.station, end.station)
        times = spread(start.departure, end.arrival, [km[hop(a, b)] for a, b in pairwise(way)])
        calls += [
            Call(station, time, time, stops=False, guessed=GUESSED_TIMES)
            for station, time in zip(way[1:-1], times, strict=True)
        ]
        calls.append(end)
    return replace(train, calls=tuple(calls))


def timed_sections(trains: list[Train], km: Mapping[Hop, float]) -> list[Section]:
    """A section takes the median of its published runs, or else of its interpolated ones."""
    published: dict[Hop, list[int]] = defaultdict(list)
    interpolated: dict[Hop, list[int]] = defaultdict(list)
    for train in trains:
        for a, b in pairwise(train.calls):
            runs = interpolated if a.guessed or b.guessed else published
            runs[hop(a.station, b.station)].append(b.arrival - a.departure)
    return [
        Section(*ends, length, _typical(published[ends] or interpolated[ends]), guessed=_GUESSED)
        for ends, length in km.items()
    ]


def _typical(runs: list[int]) -> int:
    # A run of no time is a short one in a timetable of whole minutes.
    seconds = median_low([run for run in runs if run > 0] or [30])
    return max(round(seconds / _STEP), 1) * _STEP
