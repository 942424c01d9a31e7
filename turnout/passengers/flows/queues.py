"""Who waits at each station, and what it has cost so far.

Waiting and riding are sums of times: boarding adds `wait_weight - 1` times the departure, alighting
adds the arrival, and joining a queue takes `wait_weight` times its moment off. When passengers
first come to the platform is the same in every plan, so that term is left out.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64 as uint

from turnout.compiled import NONE, Array, Record, inner, record
from turnout.passengers.flows.table import Flows

QUEUE = record(
    waiting=np.float64,  # but for the pieces from `piece` on
    piece=np.int32,
    parcel=np.int32,  # the latest that is on its way here, or NONE
    left_behind=np.int32,  # when a full train last did so
)

# Passengers who join a queue at a time that depends on their train.
PARCEL = record(ready=np.int32, next=np.int32, passengers=np.float64)

SUMS = record(
    cost=np.float64,
    checksum=np.float64,  # of those who have joined each flow from a train, less those who left it
    gave_up=np.float64,
    parcels=np.int64,  # more than there is room for, if the ride must be made again
)


class Queues(NamedTuple):
    by_flow: Array
    parcels: Array
    sums: Array


@inner
def waiting(flows: Flows, queues: Queues, number: int, time: int) -> float:
    flow, queue = flows.flows[uint(number)], queues.by_flow[uint(number)]
    if queue.parcel != NONE:
        _open_parcels(queues, queue, time)
    coming = 0.0
    for row in range(queue.piece, flow.end_piece):
        piece = flows.pieces[uint(row)]
        if piece.start > time:
            break
        if piece.end > time:
            coming += piece.per_second * (time - piece.start)
        elif row == queue.piece:
            queue.waiting += piece.passengers
            queue.piece += 1
        else:
            coming += piece.passengers
    return queue.waiting + coming


@inner
def _open_parcels(queues: Queues, queue: Record, time: int) -> None:
    before, number = NONE, queue.parcel
    while number != NONE:
        parcel = queues.parcels[number]
        if parcel.ready > time:
            before = number
        else:
            queue.waiting += parcel.passengers
            if before == NONE:
                queue.parcel = parcel.next
            else:
                queues.parcels[before].next = parcel.next
        number = parcel.next


@inner
def board(flows: Flows, queues: Queues, number: int, passengers: float, time: int) -> None:
    sums = queues.sums[0]
    queues.by_flow[uint(number)].waiting -= passengers
    sums.cost += (flows.wait_weight - 1) * passengers * time
    sums.checksum -= passengers * flows.flows[uint(number)].mark


@inner
def alight(flows: Flows, queues: Queues, number: int, passengers: float, call: Record) -> None:
    """Those who have further to go join another queue, also if their train has let them down."""
    flow, sums = flows.flows[uint(number)], queues.sums[0]
    onward, ready = flow.next, call.arrival + flow.transfer
    if call.station != flow.to:
        onward, ready = flow_from(flows, call.station, flow), call.arrival
    sums.cost += passengers * call.arrival
    if onward != NONE:
        sums.cost -= flows.wait_weight * passengers * call.arrival
        sums.checksum += passengers * flows.flows[onward].mark
        _join(queues, queues.by_flow[onward], passengers, ready)


@inner
def flow_from(flows: Flows, station: int, flow: Record) -> int:
    """The flow that goes on the same way from there, or NONE."""
    for number in range(flows.starts[station], flows.starts[station + 1]):
        if flows.flows[number].to == flow.to and flows.flows[number].next == flow.next:
            return number
    return NONE


@inner
def _join(queues: Queues, queue: Record, passengers: float, ready: int) -> None:
    sums, found = queues.sums[0], queue.parcel
    while found != NONE and queues.parcels[found].ready != ready:
        found = queues.parcels[found].next
    if found != NONE:
        queues.parcels[found].passengers += passengers
        return
    if sums.parcels < len(queues.parcels):
        parcel = queues.parcels[sums.parcels]
        parcel.ready, parcel.next, parcel.passengers = ready, queue.parcel, passengers
        queue.parcel = sums.parcels
    sums.parcels += 1


@inner
def give_up(flows: Flows, queues: Queues) -> None:
    """Those whom no train takes wait for their last one, and then travel by other means."""
    sums = queues.sums[0]
    for number, flow in enumerate(flows.flows):
        queue, onward = queues.by_flow[number], flow.to_ride + flows.opt_out
        left = queue.waiting
        for piece in flows.pieces[queue.piece : flow.end_piece]:
            left += piece.passengers
        sums.gave_up += left
        sums.cost += left * (flows.wait_weight * max(flow.last_train, queue.left_behind) + onward)
        found = queue.parcel
        while found != NONE:
            parcel = queues.parcels[found]
            until = max(flow.last_train, parcel.ready)
            sums.gave_up += parcel.passengers
            sums.cost += parcel.passengers * (flows.wait_weight * until + onward)
            found = parcel.next
