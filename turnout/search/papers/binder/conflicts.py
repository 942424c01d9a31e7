"""A timetable as the papers have it, where no train gives way, and its infeasibilities (5.1)."""

import numpy as np

from turnout.arrays.day import BUS
from turnout.compiled import NONE, Array, inner, kernel, record
from turnout.schedule.layout import Layout
from turnout.schedule.restrictions import open_to_leave, unhindered_arrival
from turnout.schedule.situation_arrays import SituationArrays

CONFLICT = record(
    row=np.int32,  # the call from which a train leaves when it may not
    service=np.int32,
    reopening=np.int32,  # NONE if it is the headway that it breaks
)


@kernel
def run_unhindered(layout: Layout) -> None:
    """Writes the times that the orders alone give."""
    calls, timing = layout.day.calls, layout.timing
    for service in layout.day.services:
        if not service.changed:
            continue
        time = timing[service.first].not_before
        for row in range(service.first, service.last):
            calls[row].departure = time = max(time, timing[row].not_before)
            calls[row + 1].arrival = time = unhindered_arrival(layout, row, time)
            time += timing[row + 1].least_dwell
        calls[service.first].arrival = calls[service.first].departure
        calls[service.last].departure = calls[service.last].arrival


@kernel
def conflicts(arrays: SituationArrays, layout: Layout, can_give_way: Array) -> Array:
    """In order of time. `can_give_way` says, by published call, whether an order could help."""
    calls, services = layout.day.calls, layout.day.services
    keys, count = np.empty(len(calls), np.int64), 0
    for number, service in enumerate(services):
        for row in range(service.first, service.last * (service.kind != BUS)):
            if arrays.rules.trouble <= calls[row].departure <= arrays.rules.until:
                keys[count], count = (calls[row].departure << 20 | number) << 20 | row, count + 1
    latest = np.full(len(arrays.railway.tracks), NONE)
    found, total = np.empty(count, CONFLICT), 0
    for key in np.sort(keys[:count]):
        row, number = key & 0xFFFFF, key >> 20 & 0xFFFFF
        call = calls[row]
        opens = open_to_leave(arrays, layout, services[number], row, call.departure)
        is_blocked = opens > call.departure
        is_open = call.published == NONE or can_give_way[call.published]
        if is_open and (is_blocked or _is_too_close(arrays, layout, latest, row)):
            found[total].row, found[total].service = row, number
            found[total].reopening = opens if is_blocked else NONE
            total += 1
        if not is_blocked:
            latest[call.track] = row
    return found[:total]


@inner
def _is_too_close(arrays: SituationArrays, layout: Layout, latest: Array, row: int) -> bool:
    """To the train ahead, or on a single track to the opposing one."""
    calls, headway = layout.day.calls, arrays.rules.headway
    track, time = calls[row].track, calls[row].departure
    tracks = arrays.railway.tracks[track].tracks
    is_as_built = True
    for number, restriction in enumerate(arrays.restrictions):
        if arrays.tracks_left[number, track] > 0 and restriction.start <= time < restriction.end:
            tracks, is_as_built = arrays.tracks_left[number, track], False
    ahead, opposing = latest[track], latest[track ^ 1]
    is_close = tracks < 4 and ahead != NONE and time < calls[ahead].departure + headway
    if is_close and not _as_published(layout, ahead, row):
        return True
    meets = tracks == 1 and opposing != NONE and time < calls[opposing + 1].arrival + headway
    return meets and not (is_as_built and _as_published(layout, opposing, row))


@inner
def _as_published(layout: Layout, one: int, other: int) -> bool:
    """Whether both are published runs, as far apart as they were published."""
    calls, timing = layout.day.calls, layout.timing
    due = timing[other].due_departure - timing[one].due_departure
    are_published = timing[one].slot != NONE and timing[other].slot != NONE
    return are_published and calls[other].departure - calls[one].departure == due
