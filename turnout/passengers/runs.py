"""A day's runs, arranged for finding journeys.

Every station has a list of departures by time, and one empty slot after it.
"""

from typing import NamedTuple

import numpy as np
from numba import int64
from numba import uint64 as uint

from turnout.arrays.day import EMPTY, UNLIMITED, Day
from turnout.compiled import NEVER, NONE, Array, Record, inner, kernel, record
from turnout.passengers.crowd import TICK_BITS, Crowd
from turnout.passengers.terms import SECOND, Terms

INDEX_BITS = 22
INDEX_MASK = (1 << INDEX_BITS) - 1

RUN = record(
    departure=np.int32,
    arrival=np.int32,
    origin=np.int32,
    to=np.int32,
    call=np.int32,
    published=np.int32,  # the published call that it leaves, or NONE
    service=np.int32,
    stood=np.int32,  # the seconds that its service has stood at stations, up to its departure
    slot=np.int32,  # among its station's departures; NONE if nobody can board
    first_change=np.int32,
    end_change=np.int32,
    alights=np.bool_,
    goes_on=np.bool_,  # one can stay on board for the run after it in the array
)

SLOT = record(departure=np.int32, run=np.int32)

# The departures of one station that one can change to: `first:end`, or `first:last` if patient.
CHANGE = record(first=np.int32, end=np.int32, last=np.int32)


class Runs(NamedTuple):
    runs: Array
    """A service's runs follow one another."""
    room: Array
    order: Array
    """Runs by departure; of those in one second, the ones that take no time first."""
    slots: Array
    slot_starts: Array
    changes: Array
    ticks: Array
    """By station and tick since the first wish: its first slot from then on."""
    run_of: Array
    """By published call: the run that leaves it, or NONE."""


@kernel
def arrange(day: Day, terms: Terms, crowd: Crowd) -> Runs:
    stations = len(terms.exit_starts) - 1
    runs, room = np.empty(len(day.calls), RUN), np.empty(len(day.calls), np.int32)
    run_of = np.empty(len(crowd.carrying), np.int32)
    slot_starts = np.zeros(stations + 2, np.int32)
    count, changes = _collect(day, terms, crowd, runs, room, run_of, slot_starts)
    arranged = Runs(
        runs[:count],
        room[:count],
        _by_departure(runs[:count]),
        np.empty(count + stations, SLOT),
        slot_starts,
        np.empty(changes, CHANGE),
        np.empty((stations, ((crowd.last_wish - crowd.first_wish) >> TICK_BITS) + 1), np.int32),
        run_of,
    )
    _fill_slots(arranged, stations)
    _fill_ticks(arranged, crowd.first_wish)
    _fill_changes(arranged, terms)
    return arranged


@inner
def _collect(
    day: Day, terms: Terms, crowd: Crowd, runs: Array, room: Array, run_of: Array, boardings: Array
) -> tuple[int, int]:
    """Counts each station's departures into `boardings[station + 2]`."""
    count = changes = 0
    is_shared = len(crowd.room) > 0
    for call in range(len(run_of)):
        run_of[call] = NONE
    for number, service in enumerate(day.services):
        if service.kind == EMPTY or day.calls[service.first].departure > crowd.last_departure:
            continue
        stood = 0
        for call in range(service.first, service.last):
            here, there = day.calls[call], day.calls[call + 1]
            stood += here.departure - here.arrival
            is_past = here.departure < crowd.now
            if (
                not crowd.first_departure <= here.departure <= crowd.last_departure
                or (is_past and (here.published == NONE or not crowd.carrying[here.published]))
                or (is_shared and crowd.room[call] == NONE)
            ):
                continue
            run = runs[count]
            run.departure, run.arrival = here.departure, max(there.arrival, here.departure)
            run.origin, run.to, run.stood = here.station, there.station, stood
            run.call, run.published, run.service = call, here.published, number
            run.alights = there.stops and (there.drop_off or call + 1 == service.last)
            run.goes_on = (
                call + 1 < service.last
                and max(crowd.now, here.departure) <= there.departure <= crowd.last_departure
                and not (is_shared and crowd.room[call + 1] == NONE)
            )
            run.slot = 0 if here.stops and here.pickup and not is_past else NONE
            boardings[here.station + 2] += run.slot + 1
            run.first_change = changes
            if run.alights:
                changes += terms.exit_starts[there.station + 1] - terms.exit_starts[there.station]
            run.end_change = changes
            room[count] = crowd.room[call] if is_shared else places(service, here, crowd)
            if here.published != NONE:
                run_of[here.published] = count
            count += 1
    return count, changes


@inner
def ride_cost(runs: Runs, terms: Terms, first: int, last: int) -> int:
    """From the departure of one run to the arrival of a later one of its service."""
    start, end = runs.runs[first], runs.runs[last]
    return SECOND * (end.arrival - start.departure) + terms.dwell * (end.stood - start.stood)


@inner
def places(service: Record, call: Record, crowd: Crowd) -> int:
    """On the run that leaves this call. One that is past has carried whoever is tied to it."""
    capacity, scale = service.capacity, crowd.scale
    if scale == 0 or capacity == UNLIMITED or call.departure < crowd.now:
        return UNLIMITED
    return max(min(capacity, 1), (capacity + scale // 2) // scale)


@kernel
def _by_departure(runs: Array) -> Array:
    """A radix sort, in three passes of a byte, of twice the departure plus 1 if it takes time."""
    keys, spare = np.empty(len(runs), np.int64), np.empty(len(runs), np.int64)
    starts = np.empty(257, np.int64)
    for number, run in enumerate(runs):
        keys[number] = (2 * run.departure + (run.arrival > run.departure)) << INDEX_BITS | number
    for shift in range(INDEX_BITS, INDEX_BITS + 24, 8):
        for digit in range(257):
            starts[digit] = 0
        for key in keys:
            starts[(key >> shift & 255) + 1] += 1
        for digit in range(256):
            starts[digit + 1] += starts[digit]
        for key in keys:
            spare[starts[key >> shift & 255]] = key
            starts[key >> shift & 255] += 1
        keys, spare = spare, keys
    for number in range(len(keys)):
        keys[number] &= INDEX_MASK
    return keys


@inner
def _fill_slots(arranged: Runs, stations: int) -> None:
    """While it fills, `slot_starts[station + 1]` is the station's next free slot."""
    starts, slots = arranged.slot_starts, arranged.slots
    for station in range(stations):
        starts[station + 2] += starts[station + 1] + 1
    for number in arranged.order:
        run = arranged.runs[number]
        if run.slot != NONE:
            run.slot = starts[run.origin + 1]
            slots[run.slot].departure, slots[run.slot].run = run.departure, number
            starts[run.origin + 1] += 1
    for station in range(stations):
        slots[starts[station + 1]].departure, slots[starts[station + 1]].run = NEVER, NONE
        starts[station + 1] += 1


@inner
def _fill_ticks(arranged: Runs, first_wish: int) -> None:
    for station in range(arranged.ticks.shape[0]):
        slot = arranged.slot_starts[station]
        for tick in range(arranged.ticks.shape[1]):
            while arranged.slots[slot].departure < first_wish + (tick << TICK_BITS):
                slot += 1
            arranged.ticks[station, tick] = slot


@inner
def _fill_changes(arranged: Runs, terms: Terms) -> None:
    slots = arranged.slots
    for number, run in enumerate(arranged.runs):
        for step in range(run.end_change - run.first_change):
            exit_ = terms.exits[terms.exit_starts[run.to] + step]
            change = arranged.changes[run.first_change + step]
            low = arranged.slot_starts[exit_.station]
            last = arranged.slot_starts[exit_.station + 1] - 1
            first = _first_from(slots, low, last, run.arrival + exit_.seconds)
            end = _first_from(slots, low, last, run.arrival + terms.max_transfer + 1)
            # Within one second, changing only to later runs keeps journeys from going in circles.
            while first < last and _is_before(arranged, slots[first].run, number):
                first += 1
            change.first, change.end, change.last = first, max(first, end), last


@inner
def _is_before(arranged: Runs, one: int, other: int) -> bool:
    return one <= other and arranged.runs[one].arrival == arranged.runs[other].departure


@inner
def _first_from(slots: Array, low: int, high: int, time: int) -> int:
    """A binary search with no branch on the times, which the processor could not foresee."""
    size = high - low
    while size > 0:
        half = size >> 1
        low += (size - half) & -int64(slots[uint(low + half)].departure < time)
        size = half
    return low
