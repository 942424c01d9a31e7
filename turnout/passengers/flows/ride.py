"""Plays the flows through a timed day, one departure after another."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import EMPTY, Day
from turnout.arrays.queue import pop, push
from turnout.arrays.railway import Railway
from turnout.compiled import NEVER, Array, inner, kernel, record
from turnout.passengers.flows.boarding import BOARDING, Trains, take_on, way_off
from turnout.passengers.flows.queues import PARCEL, SUMS, Queues, alight, give_up
from turnout.passengers.flows.table import Flows

# By call: the sums before its departure, and the checksum and load after it.
TRACE = record(cost=np.float64, before=np.float64, after=np.float64, load=np.float64)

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
    trains: Trains
    queues: Queues


@kernel
def ride(
    railway: Railway, flows: Flows, day: Day, start: Start, notes: Notes
) -> tuple[float, float, int]:
    """The cost in weighted seconds, how many never arrive, and how many groups board."""
    services, parcels = len(day.services), len(start.aboard) + 2 * len(day.calls)
    calm = NEVER
    if len(start.published):
        calm = _last_change(railway, day, np.zeros(len(railway.published.services), np.bool_))
    while True:
        trains = Trains(
            np.zeros(services),
            np.zeros(len(day.calls)),
            np.zeros(len(railway.stations), np.int32),
            np.empty(len(flows.flows), BOARDING),
        )
        queues = Queues(start.queues.copy(), np.empty(parcels, PARCEL), np.zeros(1, SUMS))
        state = _State(
            np.zeros(services + 1, np.int64), np.empty(services, np.int32), trains, queues
        )
        _line_up(day, start.time, state)
        _take_over(railway, flows, day, start, state)
        groups, sums = _play(railway, flows, day, start, notes, state, calm), queues.sums[0]
        if sums.parcels <= parcels:
            return sums.cost, sums.gave_up, groups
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
        off = way_off(day, day.services[service], group.off)
        if off >= state.rows[service]:
            state.trains.loads[service] += group.passengers
            state.trains.alighting[off] += group.passengers
        alight(flows, state.queues, group.flow, group.passengers, day.calls[off])


@inner
def _play(
    railway: Railway, flows: Flows, day: Day, start: Start, notes: Notes, state: _State, calm: int
) -> int:
    """After `calm`, every train runs as published, and is filled as published as far as is seen."""
    trains, queues, sums, groups = state.trains, state.queues, state.queues.sums[0], 0
    while state.events[0] > 0 and sums.parcels <= len(queues.parcels):
        time, service = pop(state.events)
        row, own = state.rows[service], day.services[service]
        cost, before = sums.cost, sums.checksum
        is_compared = len(start.published) > 0 and not own.changed
        is_calm = is_compared and time > calm + flows.longest_transfer
        if is_calm and abs(before - start.published[row].before) < _SAME:
            sums.cost -= start.published[row].cost
            return groups
        trains.loads[service] -= trains.alighting[row]
        if day.calls[row].stops and day.calls[row].pickup:
            count = take_on(flows, railway.published, day, queues, trains, service, row)
            for number in range(min(count, len(notes.boardings) - groups)):
                notes.boardings[groups + number] = trains.groups[number]
            groups += count
        if is_compared:
            usual = start.published[row]
            if abs(sums.checksum - before - (usual.after - usual.before)) >= _SAME:
                calm = max(calm, day.calls[own.last].arrival)
        if len(notes.trace):
            trace = notes.trace[row]
            trace.cost, trace.before, trace.after = cost, before, sums.checksum
            trace.load = trains.loads[service]
        if row + 1 < own.last:
            state.rows[service] = row + 1
            push(state.events, day.calls[row + 1].departure, 0, service)
    give_up(flows, queues)
    sums.cost -= start.cost
    return groups
