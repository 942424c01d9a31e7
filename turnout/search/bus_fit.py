"""Counts how a plan's buses fit the gaps that `gaps.py` has found.

A *key* is a run's track and time in one number, so that sorted keys can be searched for both.
"""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS, Day
from turnout.compiled import NONE, Array, inner, quick_kernel, record
from turnout.scores.operator import BYPASSED, MADE, MISSING

BEFORE, AFTER = 600, 2700
"""A bus or another train stands in for a train if it leaves within so many seconds of it."""
BESIDE = 1800

# A train that the trouble cuts, with the runs that lead to the gap and from it, or NONE.
GAP = record(
    entry=np.int64,
    key=np.int64,
    key_before=np.int64,
    key_after=np.int64,
    load=np.float64,
    cost=np.float64,
)

# A train beyond a closure that has no other soon after it.
CONNECTION = record(exit=np.int64, way_in=np.int64, change=np.int64)


class Wanted(NamedTuple):
    gaps: Array
    connections: Array
    trains: Array
    """The published runs around the trouble's time, in the order of their keys."""
    train_keys: Array
    is_hit: Array
    """By track."""


@quick_kernel
def fit(wanted: Wanted, day: Day, runs: Array) -> tuple[float, float, int, int]:
    """Passengers who cannot go on, their buses' cost, runs beside trains, and missed trains."""
    leaving, coming = _bus_keys(day)
    unserved, cost, beside, missed = 0.0, 0.0, 0, 0
    for gap in wanted.gaps:
        if runs[gap.entry] != BYPASSED and not _has(leaving, gap.key - BEFORE, gap.key + AFTER):
            unserved, cost = unserved + gap.load, cost + gap.cost
        elif runs[gap.entry] == MISSING and not (
            _goes_on(wanted, leaving, runs, gap.key_before)
            and _goes_on(wanted, leaving, runs, gap.key_after)
        ):
            # To be taken by bus to a station with no train is worse than not to set out.
            unserved += 2 * gap.load
    for key in leaving:
        beside += not wanted.is_hit[key >> 32] and _has_a_train(wanted, runs, key, BESIDE)
    for each in wanted.connections:
        if runs[each.exit] == MADE and runs[each.exit - 1] == MISSING:
            too_late = each.way_in + day.calls[each.exit].departure - each.change + 1
            has_one = _has(coming, too_late - BEFORE, too_late)
            missed += not has_one and _has(coming, too_late, too_late + AFTER)
    return unserved, cost, beside, missed


@quick_kernel
def _bus_keys(day: Day) -> tuple[Array, Array]:
    """Sorted, by departure and by arrival."""
    count = 0
    for service in day.services:
        count += (service.last - service.first) * (service.kind == BUS)
    leaving, coming = np.empty(count, np.int64), np.empty(count, np.int64)
    for service in day.services:
        for row in range(service.first, service.last * (service.kind == BUS)):
            count, track = count - 1, np.int64(day.calls[row].track) << 32
            leaving[count] = track | day.calls[row].departure
            coming[count] = track | day.calls[row + 1].arrival
    leaving.sort()
    coming.sort()
    return leaving, coming


@inner
def _goes_on(wanted: Wanted, buses: Array, runs: Array, key: int) -> bool:
    if key == NONE or _has(buses, key - BEFORE, key + AFTER):
        return True
    return _has_a_train(wanted, runs, key, AFTER)


@inner
def _has_a_train(wanted: Wanted, runs: Array, key: int, after: int) -> bool:
    keys, has = wanted.train_keys, False
    for place in range(_place(keys, key - BEFORE), _place(keys, key + after)):
        has |= runs[wanted.trains[place]] == MADE
    return has


@inner
def _has(keys: Array, first: int, end: int) -> bool:
    return _place(keys, end) > _place(keys, first)


@inner
def _place(keys: Array, key: int) -> int:
    """How many are less."""
    return int(np.searchsorted(keys, key))
