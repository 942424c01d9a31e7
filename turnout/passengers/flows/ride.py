"""Plays the flows through a timed day, one departure after another.

Waiting and riding are sums of times: boarding adds `wait_weight - 1` times the departure, alighting
adds the arrival, and joining a queue takes `wait_weight` times its moment off. When passengers
first come to the platform is the same in every plan, so that term is left out.
"""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import EMPTY, Day
from turnout.arrays.queue import pop, push
from turnout.arrays.railway import Railway
from turnout.compiled import NEVER, NONE, Array, Record, inner, kernel, record
from turnout.passengers.flows.table import Flows

QUEUE = record(
    waiting=np.float64,  # but for the pieces from `piece` on
    piece=np.int32,
    parcel=np.int32,  # the latest that is on its way here, or NONE
    left_behind=np.int32,  # when a full train last did so
    off=np.int32,  # for the train that is boarding: the row where they would get off, or NONE
    boarding=np.float64,  # and how many wish to
)

# Passengers who join a queue at a time that depends on their train.
PARCEL = record(ready=np.int32, next=np.int32, passengers=np.float64)

BOARDING = record(call=np.int32, off=np.int32, flow=np.int32, passengers=np.float64)

# By call: the sums before its departure, and the checksum and load after it.
TRACE = record(cost=np.float64, before=np.float64, after=np.float64, load=np.float64)

_SUMS = record(
    cost=np.float64,
    checksum=np.float64,  # of those who wait or change, but for those who have newly come
    gave_up=np.float64,
    boardings=np.int64,
    parcels=np.int64,
    calm=np.int64,  # after this, every train runs and is filled as published
)
_SAME = 1e-7


class Start(NamedTuple):
    """A moment up to which the day is as published."""

    time: int
    queues: Array
    aboard: Array
    """As BOARDING: those on a train or changing, by its published call."""
    published: Array
    """The published day's TRACE from here on. If given, costs are net of it, and the ride ends as
    soon as passengers are where they would have been."""
    cost: float


class Notes(NamedTuple):
    """What a ride writes down. Either may be empty."""

    trace: Array
    boardings: Array


class _State(NamedTuple):
    events: Array
    rows: Array
    """By service: the call that it leaves next."""
    loads: Array
    alighting: Array
    """By row."""
    row_at: Array
    """By station: where the train that is boarding next sets down there, if it does."""
    queues: Array
    parcels: Array
    sums: Array


@kernel
def ride(
    railway: Railway, flows: Flows, day: Day, start: Start, notes: Notes
) -> tuple[float, float, int]:
    """The cost in weighted seconds, how many never arrive, and how many boardings there were."""
    services, parcels = len(day.services), len(start.aboard) + 2 * len(day.calls)
    as_published = np.empty(len(railway.published.services), np.bool_)
    while True:
        state = _State(
            np.zeros(services + 1, np.int64),
            np.empty(services, np.int32),
            np.zeros(services),
            np.zeros(len(day.calls)),
            np.zeros(len(railway.stations), np.int32),
            start.queues.copy(),
            np.empty(parcels, PARCEL),
            np.zeros(1, _SUMS),
        )
        sums = state.sums[0]
        _line_up(day, start.time, state)
        sums.calm = _last_change(railway, day, as_published) if len(start.published) else NEVER
        _take_over(railway, flows, day, start, state)
        _play(railway, flows, day, start, notes, state)
        if sums.parcels <= parcels:
            return sums.cost, sums.gave_up, sums.boardings
        parcels *= 4


@inner
def _line_up(day: Day, time: int, state: _State) -> None:
    for service, own in enumerate(day.services):
        row = own.first
        if own.kind == EMPTY or day.calls[own.last - 1].departure < time:
            row = own.last
        while row < own.last and day.calls[row].departure < time:
            row += 1
        state.rows[service] = row
        if row < own.last:
            push(state.events, day.calls[row].departure, 0, service)


@inner
def _last_change(railway: Railway, day: Day, as_published: Array) -> int:
    """The last arrival, made or published, of a train that does not run as published."""
    published, last = railway.published, 0
    as_published[:] = False
    for own in day.services:
        is_same = not own.changed
        for row in range(own.first, own.last if is_same else own.first):
            is_same &= day.calls[row].departure == published.calls[row].departure
            is_same &= day.calls[row + 1].arrival == published.calls[row + 1].arrival
        if is_same:
            as_published[own.train] = True
        else:
            last = max(last, day.calls[own.last].arrival)
    for number, train in enumerate(published.services):
        if not as_published[number]:
            last = max(last, published.calls[train.last].arrival)
    return last


@inner
def _take_over(railway: Railway, flows: Flows, day: Day, start: Start, state: _State) -> None:
    """Both `start.aboard` and the services are in the order of their trains."""
    service = 0
    for group in start.aboard:
        while day.services[service].train < railway.train_of[group.call]:
            service += 1
        off = _way_off(day, day.services[service], group.off)
        if off >= state.rows[service]:
            state.loads[service] += group.passengers
        _carry(flows, day, off, group.flow, group.passengers, state)


@inner
def _play(
    railway: Railway, flows: Flows, day: Day, start: Start, notes: Notes, state: _State
) -> None:
    sums = state.sums[0]
    while state.events[0] > 0 and sums.parcels <= len(state.parcels):
        time, service = pop(state.events)
        row, own = state.rows[service], day.services[service]
        call, cost, before = day.calls[row], sums.cost, sums.checksum
        is_compared = len(start.published) > 0 and not own.changed
        is_calm = is_compared and time > sums.calm + flows.longest_transfer
        if is_calm and _is_same(before, start.published[row].before):
            sums.cost -= start.published[row].cost
            return
        state.loads[service] -= state.alighting[row]
        if call.stops and call.pickup:
            _board(railway, flows, day, service, notes, state)
        if is_compared:
            usual = start.published[row]
            if not _is_same(sums.checksum - before, usual.after - usual.before):
                sums.calm = max(sums.calm, day.calls[own.last].arrival)
        if len(notes.trace):
            trace = notes.trace[row]
            trace.cost, trace.before, trace.after = cost, before, sums.checksum
            trace.load = state.loads[service]
        if row + 1 < own.last:
            state.rows[service] = row + 1
            push(state.events, day.calls[row + 1].departure, 0, service)
    _give_up(flows, state)
    sums.cost -= start.cost


@inner
def _is_same(one: float, other: float) -> bool:
    return abs(one - other) < _SAME


@inner
def _board(
    railway: Railway, flows: Flows, day: Day, service: int, notes: Notes, state: _State
) -> None:
    """If there is not room for all, the same share of every flow gets on."""
    row, own, sums = state.rows[service], day.services[service], state.sums[0]
    call = day.calls[row]
    here = range(flows.starts[call.station], flows.starts[call.station + 1])
    wishing = _gather(railway, flows, day, own, row, state)
    holds = max(own.capacity, flows.room[own.train] if own.train != NONE else 0)
    room = max(0.0, holds - state.loads[service])
    share = 1.0 if wishing <= room else room / wishing
    for number in here:
        queue = state.queues[number]
        if queue.off == NONE:
            continue
        passengers = share * queue.boarding
        queue.waiting -= passengers
        queue.left_behind = call.departure if share < 1 else queue.left_behind
        state.loads[service] += passengers
        sums.cost += (flows.wait_weight - 1) * passengers * call.departure
        sums.checksum -= passengers * flows.flows[number].mark
        _carry(flows, day, queue.off, number, passengers, state)
        if sums.boardings < len(notes.boardings):
            noted = notes.boardings[sums.boardings]
            noted.call, noted.off, noted.flow, noted.passengers = row, queue.off, number, passengers
        sums.boardings += 1


@inner
def _gather(
    railway: Railway, flows: Flows, day: Day, own: Record, row: int, state: _State
) -> float:
    """Notes how many of each flow wish to board and where they get off. Returns how many in all."""
    call, calls, first, last = day.calls[row], day.calls, row, own.last
    is_unforeseen = own.changed and call.departure < flows.now and call.published != NONE
    if is_unforeseen:
        calls, first = railway.published.calls, call.published
        last = railway.published.services[own.train].last
    for later in range(last, first, -1):
        if calls[later].stops and calls[later].drop_off:
            state.row_at[calls[later].station] = later
    wishing = 0.0
    for number in range(flows.starts[call.station], flows.starts[call.station + 1]):
        flow, queue = flows.flows[number], state.queues[number]
        off, queue.off = state.row_at[flow.to], NONE
        if not _sets_down(calls, first, off, last, flow.to):
            continue
        if is_unforeseen:
            off = _way_off(day, own, off)
            station = day.calls[off].station
            if off <= row or (station != flow.to and _flow_from(flows, station, flow) == NONE):
                continue
        queue.boarding = _waiting(flows, flow, queue, call.departure, state)
        if queue.boarding > _SAME * _SAME:
            queue.off = off
            wishing += queue.boarding
    return wishing


@inner
def _sets_down(calls: Array, first: int, row: int, last: int, station: int) -> bool:
    """`row` may be left over from another train, or from the published one."""
    return (
        first < row <= last
        and calls[row].station == station
        and calls[row].stops
        and calls[row].drop_off
    )


@inner
def _waiting(flows: Flows, flow: Record, queue: Record, time: int, state: _State) -> float:
    while queue.piece < flow.end_piece and flows.pieces[queue.piece].end <= time:
        queue.waiting += flows.pieces[queue.piece].passengers
        queue.piece += 1
    before, number = NONE, queue.parcel
    while number != NONE:
        parcel = state.parcels[number]
        if parcel.ready > time:
            before = number
        else:
            queue.waiting += parcel.passengers
            if before == NONE:
                queue.parcel = parcel.next
            else:
                state.parcels[before].next = parcel.next
        number = parcel.next
    waiting = queue.waiting
    for number in range(queue.piece, flow.end_piece):
        piece = flows.pieces[number]
        if piece.start > time:
            break
        share = 1.0 if piece.end <= time else (time - piece.start) / (piece.end - piece.start)
        waiting += share * piece.passengers
    return waiting


@inner
def _way_off(day: Day, own: Record, published: int) -> int:
    """The row of a published call, or else of the last stop that the service makes before it."""
    for row in range(own.last, own.first, -1):
        call = day.calls[row]
        if call.stops and NONE < call.published <= published:
            return row
    return own.first


@inner
def _flow_from(flows: Flows, station: int, flow: Record) -> int:
    for number in range(flows.starts[station], flows.starts[station + 1]):
        if flows.flows[number].to == flow.to and flows.flows[number].next == flow.next:
            return number
    return NONE


@inner
def _carry(flows: Flows, day: Day, off: int, number: int, passengers: float, state: _State) -> None:
    """Takes passengers to where they get off, and queues those who have further to go."""
    flow, call, sums = flows.flows[number], day.calls[off], state.sums[0]
    onward, ready = flow.next, call.arrival + flow.transfer
    if call.station != flow.to:
        onward, ready = _flow_from(flows, call.station, flow), call.arrival
    state.alighting[off] += passengers
    sums.cost += passengers * call.arrival
    if onward == NONE:
        return
    sums.cost -= flows.wait_weight * passengers * call.arrival
    sums.checksum += passengers * flows.flows[onward].mark
    queue = state.queues[onward]
    found = queue.parcel
    while found != NONE and state.parcels[found].ready != ready:
        found = state.parcels[found].next
    if found != NONE:
        state.parcels[found].passengers += passengers
        return
    if sums.parcels < len(state.parcels):
        parcel = state.parcels[sums.parcels]
        parcel.ready, parcel.next, parcel.passengers = ready, queue.parcel, passengers
        queue.parcel = sums.parcels
    sums.parcels += 1


@inner
def _give_up(flows: Flows, state: _State) -> None:
    """Those whom no train takes wait for their last one, and then travel by other means."""
    sums = state.sums[0]
    for number, flow in enumerate(flows.flows):
        queue, onward = state.queues[number], flow.to_ride + flows.opt_out
        left = queue.waiting
        for piece in flows.pieces[queue.piece : flow.end_piece]:
            left += piece.passengers
        sums.gave_up += left
        sums.cost += left * (flows.wait_weight * max(flow.last_train, queue.left_behind) + onward)
        found = queue.parcel
        while found != NONE:
            parcel = state.parcels[found]
            until = max(flow.last_train, parcel.ready)
            sums.gave_up += parcel.passengers
            sums.cost += parcel.passengers * (flows.wait_weight * until + onward)
            found = parcel.next
