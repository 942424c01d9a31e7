"""One train at one station: who wishes to get on, and who can."""

from typing import NamedTuple

import numpy as np
from numba import uint64 as uint

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array, Record, inner, record
from turnout.passengers.flows.queues import Queues, alight, board, flow_from, waiting
from turnout.passengers.flows.table import Flows

# Passengers of one flow, and the rows of the day where they get on and off.
BOARDING = record(call=np.int32, off=np.int32, flow=np.int32, passengers=np.float64)

_NOBODY = 1e-12


class Trains(NamedTuple):
    loads: Array
    """By service."""
    alighting: Array
    """By row."""
    row_at: Array
    """By station: where the train that is boarding next sets down there, or 0."""
    groups: Array
    """As BOARDING: those who get on it."""


@inner
def take_on(
    flows: Flows, published: Day, day: Day, queues: Queues, trains: Trains, service: int, row: int
) -> int:
    """If there is not room for all, the same share of every flow gets on. Returns the groups."""
    own, time = day.services[service], day.calls[row].departure
    count, wishing = _gather(flows, published, day, queues, trains, own, row)
    holds = max(own.capacity, flows.room[own.train] if own.train != NONE else 0)
    room = max(0.0, holds - trains.loads[service])
    share = 1.0 if wishing <= room else room / wishing
    trains.loads[service] += share * wishing
    for number in range(count):
        group = trains.groups[uint(number)]
        group.passengers *= share
        if share < 1:
            queues.by_flow[group.flow].left_behind = time
        board(flows, queues, group.flow, group.passengers, time)
        alight(flows, queues, group.flow, group.passengers, day.calls[uint(group.off)])
        trains.alighting[uint(group.off)] += group.passengers
    return count


@inner
def _gather(
    flows: Flows, published: Day, day: Day, queues: Queues, trains: Trains, own: Record, row: int
) -> tuple[int, float]:
    call, calls, first, last = day.calls[row], day.calls, row, own.last
    is_unforeseen = own.changed and call.departure < flows.now and call.published != NONE
    if is_unforeseen:
        calls, first, last = published.calls, call.published, published.services[own.train].last
    for later in range(last, first, -1):
        stop = calls[uint(later)]
        if stop.stops and stop.drop_off:
            trains.row_at[uint(stop.station)] = later
    count, wishing = 0, 0.0
    for number in range(flows.starts[call.station], flows.starts[call.station + 1]):
        flow = flows.flows[uint(number)]
        off = trains.row_at[uint(flow.to)]
        if off and is_unforeseen:
            off = _set_down(flows, day, own, row, flow, off)
        passengers = waiting(flows, queues, number, call.departure) if off else 0.0
        if passengers > _NOBODY:
            group = trains.groups[uint(count)]
            group.call, group.off, group.flow, group.passengers = row, off, number, passengers
            count, wishing = count + 1, wishing + passengers
    for later in range(last, first, -1):
        trains.row_at[uint(calls[uint(later)].station)] = 0
    return count, wishing


@inner
def _set_down(flows: Flows, day: Day, own: Record, row: int, flow: Record, published: int) -> int:
    """Where those get off who board expecting a published call; 0 if it is no use to them."""
    off = way_off(day, own, published)
    station = day.calls[off].station
    is_useful = off > row and (station == flow.to or flow_from(flows, station, flow) != NONE)
    return off if is_useful else 0


@inner
def way_off(day: Day, own: Record, published: int) -> int:
    """The row of a published call, or else of the last stop that the service makes before it."""
    for row in range(own.last, own.first, -1):
        call = day.calls[row]
        if call.stops and NONE < call.published <= published:
            return row
    return own.first
