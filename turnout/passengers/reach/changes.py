"""How a day's runs differ from the published ones, and who was to ride which."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import EMPTY, Day
from turnout.compiled import NONE, Array, Record, inner, kernel
from turnout.passengers.crowd import Crowd
from turnout.passengers.runs import places


class Changes(NamedTuple):
    row_of: Array
    """By published call: the day's call that leaves it with passengers, or NONE."""
    is_kept: Array
    """By published call: whether that run is to passengers just what it was."""
    new: Array
    """The day's calls that are left by any other run."""
    places: Array
    """By call of the day, or NONE where no run takes passengers."""


@kernel
def changes_of(published: Day, day: Day, crowd: Crowd) -> Changes:
    row_of = np.full(len(published.calls), NONE, np.int32)
    is_kept = np.zeros(len(published.calls), np.bool_)
    room = np.full(len(day.calls), NONE, np.int32)
    new, count = np.empty(len(day.calls), np.int32), 0
    for service in day.services:
        for row in range(service.first, service.last * (service.kind != EMPTY)):
            call = day.calls[row].published
            room[row] = places(service, day.calls[row], crowd)
            if call != NONE:
                row_of[call], is_kept[call] = row, _is_as_published(published, day, service, row)
            if call == NONE or not is_kept[call]:
                new[count], count = row, count + 1
    return Changes(row_of, is_kept, new[:count], room)


@inner
def _is_as_published(published: Day, day: Day, service: Record, row: int) -> bool:
    """Where a train now starts or ends, nobody can stay on board, so that is a change too."""
    call, own = day.calls[row].published, published.services[service.train]
    return (
        day.calls[row + 1].published == call + 1
        and (row == service.first) == (call == own.first)
        and (row + 1 == service.last) == (call + 1 == own.last)
        and service.capacity == own.capacity
        and _are_alike(day.calls[row], published.calls[call])
        and _are_alike(day.calls[row + 1], published.calls[call + 1])
    )


@inner
def _are_alike(a: Record, b: Record) -> bool:
    is_on_time = a.arrival == b.arrival and a.departure == b.departure
    return is_on_time and a.stops == b.stops and a.pickup == b.pickup and a.drop_off == b.drop_off


@kernel
def runs_ridden(crowd: Crowd, is_marked: Array) -> Array:
    """For each passenger: how many of these published runs their published journey has."""
    before = np.zeros(len(is_marked) + 1, np.int32)
    for call, counts in enumerate(is_marked):
        before[call + 1] = before[call] + counts
    ridden = np.zeros(len(crowd.passengers), np.int32)
    for number, passenger in enumerate(crowd.passengers):
        for step in range(passenger.first_leg, passenger.end_leg):
            ridden[number] += before[crowd.legs[step].last + 1] - before[crowd.legs[step].first]
    return ridden


@kernel
def published_loads(crowd: Crowd, who: Array) -> Array:
    """By published call: how many of these passengers were to ride its run."""
    loads = np.zeros(len(crowd.carrying) + 1, np.int32)
    for number in who:
        for step in range(crowd.passengers[number].first_leg, crowd.passengers[number].end_leg):
            loads[crowd.legs[step].first] += 1
            loads[crowd.legs[step].last + 1] -= 1
    for call in range(len(crowd.carrying)):
        loads[call + 1] += loads[call]
    return loads[:-1]
