"""What the fleet cuts leave to the roster: trains in each direction, and units."""

from typing import NamedTuple

import numpy as np

from turnout.compiled import NEVER, NONE, Array, Record, inner, kernel
from turnout.schedule.cuts import Cuts, counts_for, needs_unit
from turnout.schedule.layout import Layout
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.terminals import start_call


class Left(NamedTuple):
    """Each array goes by cut first."""

    trains: Array
    """By direction."""
    is_counted: Array
    """By train."""
    unplaced: Array
    ready: Array
    """By service: when the cut's unit that has worked it is ready; NEVER once it is taken."""
    station: Array


@kernel
def all_left(arrays: SituationArrays, layout: Layout, is_open: Array) -> Left:
    """Trains that can no longer be cancelled are counted first."""
    cuts, services = arrays.cuts, layout.day.services
    shape = len(cuts.rows), len(services)
    left = Left(
        cuts.keep.copy(),
        np.zeros(cuts.direction_of.shape, np.bool_),
        np.zeros(len(cuts.rows), np.int32),
        np.full(shape, NEVER, np.int32),
        np.zeros(shape, np.int32),
    )
    for cut, row in enumerate(cuts.rows):
        left.unplaced[cut] = row.units
        for own in services:
            first = layout.day.calls[own.first]
            if (
                own.train != NONE
                and not is_open[start_call(arrays.railway, layout.day, own, own.first)]
            ):
                _count(cuts, left, cut, own, first, 0)
    return left


@inner
def when_allowed(cuts: Cuts, layout: Layout, left: Left, service: int, row: int, due: int) -> int:
    """When it could start from that row. NEVER if it is a train too many, or no unit comes."""
    own, first, time = layout.day.services[service], layout.day.calls[row], due
    for cut in range(len(cuts.rows)):
        direction = counts_for(cuts, cut, own, first, due)
        is_counted = own.train != NONE and left.is_counted[cut, own.train]
        if direction != NONE and not is_counted and left.trains[cut, direction] <= 0:
            return NEVER
        if needs_unit(cuts, cut, own, due) and left.unplaced[cut] <= 0:
            unit = _next_unit(layout, left, cut, first.station, own.unit_type)
            time = max(time, NEVER if unit == NONE else left.ready[cut, unit])
    return time


@inner
def use(
    cuts: Cuts, layout: Layout, left: Left, service: int, row: int, time: int, ready: int
) -> None:
    """The service starts from that row then, and its unit is `ready` again at its end."""
    own, first = layout.day.services[service], layout.day.calls[row]
    for cut in range(len(cuts.rows)):
        _count(cuts, left, cut, own, first, time)
        if needs_unit(cuts, cut, own, time):
            unit = _next_unit(layout, left, cut, first.station, own.unit_type)
            if unit != NONE and (left.ready[cut, unit] <= time or left.unplaced[cut] <= 0):
                left.ready[cut, unit] = NEVER
            else:
                left.unplaced[cut] -= 1
            left.ready[cut, service] = ready
            left.station[cut, service] = layout.day.calls[own.last].station


@inner
def send_back(left: Left, service: int, station: int, ready: int) -> None:
    """The unit that has worked the service goes back."""
    for cut in range(len(left.unplaced)):
        if left.ready[cut, service] != NEVER:
            left.ready[cut, service], left.station[cut, service] = ready, station


@inner
def _count(cuts: Cuts, left: Left, cut: int, own: Record, first: Record, time: int) -> None:
    direction = counts_for(cuts, cut, own, first, time)
    if direction != NONE and own.train == NONE:
        left.trains[cut, direction] -= 1
    elif direction != NONE:
        left.trains[cut, direction] -= not left.is_counted[cut, own.train]
        left.is_counted[cut, own.train] = True


@inner
def _next_unit(layout: Layout, left: Left, cut: int, station: int, unit_type: int) -> int:
    found, least = NONE, NEVER
    for service, ready in enumerate(left.ready[cut]):
        is_there = ready < least and left.station[cut, service] == station
        if is_there and layout.day.services[service].unit_type == unit_type:
            found, least = service, ready
    return found
