"""A day's timetable as arrays: what the scheduler writes, and what the scores read."""

from typing import NamedTuple

import numpy as np

from turnout.compiled import Array, record
from turnout.model.action import ServiceKind

TRAIN, BUS, EMPTY = range(3)
SERVICE_KINDS: tuple[ServiceKind, ...] = ("train", "bus", "empty")
UNLIMITED = 2**30

CALL = record(
    station=np.int32,
    published=np.int32,  # the published call that this is, or NONE
    track=np.int32,  # of the run that leaves it
    arrival=np.int32,
    departure=np.int32,
    stops=np.bool_,
    pickup=np.bool_,
    drop_off=np.bool_,
)

SERVICE = record(
    first=np.int32,  # its calls are first to last, both included
    last=np.int32,
    train=np.int32,  # NONE if it is added
    kind=np.int32,
    line=np.int32,
    unit_type=np.int32,
    capacity=np.int32,
    turn=np.int32,  # seconds from its last arrival until its unit is ready again
    takes=np.int32,  # the service whose unit it is given, or NONE
    forms=np.int32,  # the reverse of `takes`
    ordered_for=np.int32,  # if the scheduler has added it, the time in its step; else NONE
    changed=np.bool_,  # whether an order touches it
    overfills=np.bool_,  # whether it was let past a guessed limit of platforms
    in_the_way=np.bool_,  # whether it ends at a platform that another train then waits for
    fails=np.bool_,  # whether its unit has failed, and works nothing more
    detaches=np.bool_,  # whether it leaves one of its coupled units at its origin
)


class Day(NamedTuple):
    """`calls` may hold rows that no service uses."""

    calls: Array
    services: Array


def runs_of(day: Day) -> Array:
    """The rows of `calls` that some service leaves from."""
    first, lengths = day.services["first"], day.services["last"] - day.services["first"]
    return np.arange(lengths.sum()) + np.repeat(first - (np.cumsum(lengths) - lengths), lengths)
