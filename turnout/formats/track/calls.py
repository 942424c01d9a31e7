"""Puts calls at stations, adds those of stations passed, and times each section by them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from statistics import median_low

from turnout.formats.night import DAY
from turnout.formats.track.geometry import Hop, hop
from turnout.formats.track.interpolation import GUESSED_TIMES, spread
from turnout.model.network import Section
from turnout.model.timetable import Call, Train

_GUESSED = frozenset({"km", "run_minutes", "tracks"})
_STEP = 15
"""Quarters of a minute are exact as decimal minutes."""


def calls_at(train: Train, station_of: Mapping[str, str]) -> tuple[Call, ...]:
    """Its calls, each at the station that its stop belongs to."""
    stays = groupby(train.calls, key=lambda call: station_of[call.station])
    calls = [_one_call(station, list(stay)) for station, stay in stays]
    calls[0] = replace(calls[0], arrival=calls[0].departure, stops=True)
    calls[-1] = replace(calls[-1], departure=calls[-1].arrival, stops=True)
    return tuple(calls)


def _one_call(station: str, stay: list[Call]) -> Call:
    """A train that moves from one platform to another calls once."""
    if len(stay) == 1 and stay[0].station == station:
        return stay[0]
    return replace(
        stay[0],
        station=station,
        departure=stay[-1].departure,
        stops=any(call.stops for call in stay),
        pickup=any(call.pickup for call in stay),
        drop_off=any(call.drop_off for call in stay),
    )


def passing(start: Call, end: Call, way: Sequence[str], km: Mapping[Hop, float]) -> list[Call]:
    """The calls between the two ends of a way, at a steady speed."""
    times = spread(start.departure, end.arrival, [km[hop(a, b)] for a, b in pairwise(way)])
    return [
        Call(station, time, time, stops=False, guessed=GUESSED_TIMES)
        for station, time in zip(way[1:-1], times, strict=True)
    ]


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
    return min(max(round(seconds / _STEP), 1) * _STEP, DAY)
