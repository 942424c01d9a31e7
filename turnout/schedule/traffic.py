"""The state of the railway while the scheduler plays the day through.

Each rule's module answers one question: when may this train move? The answer is a time, or,
if that depends on a train that has not moved yet, `wait(...)`: ask again after the next event at
some place. Places are the stations, then the single lines of closures.
"""

from typing import NamedTuple

import numpy as np

from turnout.arrays.queue import push
from turnout.compiled import NONE, Array, inner, kernel, record
from turnout.schedule.layout import Layout
from turnout.schedule.situation_arrays import SituationArrays

LEAVING, RUNNING, TURNING, DONE = range(4)

PROGRESS = record(
    call=np.int32,  # that it stands at, or is heading for
    phase=np.int32,
    since=np.int32,  # when it could first have made its next move: first come, first served
    next_waiting=np.int32,
    blocker=np.int32,  # the service that it waits for, or NONE
    unit=np.int32,  # the service whose unit it would start with, or NONE
    beside=np.int32,  # while it asks to move joined to a service that may: that one; else NONE
    awaits_mate=np.bool_,  # it is in no queue, as the train that it is joined to will move it
    unsettled=np.bool_,  # whether it is off its published times
)

# Lists of calls are linked through these rows, the latest first.
LINK = record(
    service=np.int32,
    lane=np.int32,
    entered_before=np.int32,
    next_inside=np.int32,
    exited_before=np.int32,
    next_present=np.int32,
    gone_before=np.int32,
    leaves=np.int32,  # when its platform is given up: as expected, until it is
)

# A lane is one track of a section in one direction.
LANE = record(entered=np.int32, inside=np.int32, exited=np.int32)

PLATFORMS = record(present=np.int32, gone=np.int32, spare_units=np.int32, sidings=np.int32)

# By closure and direction.
SINGLE_LINE = record(inside=np.int32, latest=np.int32, cleared=np.int32, claim=np.int32)

# What one pass over the day has learnt for the next, by call.
HINT = record(
    not_before=np.int32,
    setbacks=np.int32,  # how often it was put later to break a deadlock
    wary=np.bool_,  # it is still on a stretch when that becomes a single line
    overfills=np.bool_,  # it may break a guessed limit of platforms
    in_the_way=np.bool_,  # its unit stays at the platform, and another train waits for that
    borrows=np.bool_,  # no unit ever comes for it
)


class Traffic(NamedTuple):
    queue: Array
    progress: Array
    links: Array
    lanes: Array
    on_track: Array
    stations: Array
    units: Array
    cut_units: Array
    """By cut, station and type: how many of the units that the cut leaves stand ready."""
    unplaced: Array
    """By cut: its units that no train has needed yet. Each starts where it first is needed."""
    single_lines: Array
    on_single_line: Array
    waiting: Array
    hints: Array


@kernel
def new_traffic(arrays: SituationArrays, layout: Layout) -> Traffic:
    railway, restrictions = arrays.railway, len(arrays.restrictions)
    services, calls = len(layout.day.services), len(layout.day.calls)
    lanes = 1
    for track in railway.tracks:
        lanes = max(lanes, track.tracks // 2)
    return Traffic(
        np.empty(services + 1, np.int64),
        np.empty(services, PROGRESS),
        np.empty(calls, LINK),
        np.empty((len(railway.tracks), lanes), LANE),
        np.empty(len(railway.tracks), np.int32),
        np.empty(len(railway.stations), PLATFORMS),
        np.empty_like(railway.stock),
        np.empty((len(arrays.cuts.rows), *railway.stock.shape), np.int32),
        np.empty(len(arrays.cuts.rows), np.int32),
        np.empty((restrictions, 2), SINGLE_LINE),
        np.empty((restrictions, services), np.bool_),
        np.empty(len(railway.stations) + restrictions, np.int32),
        np.zeros(calls, HINT),
    )


@inner
def clear(arrays: SituationArrays, traffic: Traffic) -> None:
    """Back to the start of the day, but for the lessons."""
    traffic.queue[0] = 0
    for track in range(len(traffic.on_track)):
        traffic.on_track[track] = 0
        for lane in traffic.lanes[track]:
            lane.entered = lane.inside = lane.exited = NONE
    for number, station in enumerate(traffic.stations):
        station.present = station.gone = NONE
        station.spare_units = arrays.railway.stations[number].spare_units
        station.sidings = arrays.railway.stations[number].sidings
        for unit_type in range(traffic.units.shape[1]):
            traffic.units[number, unit_type] = arrays.railway.stock[number, unit_type]
    for cut, own in enumerate(arrays.cuts.rows):
        traffic.unplaced[cut] = own.units
        traffic.cut_units[cut] = 0
    for row in range(len(traffic.single_lines)):
        for way in traffic.single_lines[row]:
            way.inside = way.cleared = 0
            way.latest = way.claim = NONE
        for service in range(len(traffic.progress)):
            traffic.on_single_line[row, service] = False
    for place in range(len(traffic.waiting)):
        traffic.waiting[place] = NONE


@inner
def wait(traffic: Traffic, service: int, place: int, blocker: int) -> int:
    traffic.progress[service].blocker = blocker
    return -1 - place


@inner
def try_again(traffic: Traffic, service: int, answer: int) -> None:
    progress = traffic.progress[service]
    if answer >= 0:
        push(traffic.queue, answer, progress.since, service)
    else:
        progress.next_waiting = traffic.waiting[-1 - answer]
        traffic.waiting[-1 - answer] = service


@inner
def wake(traffic: Traffic, place: int, time: int) -> None:
    service, traffic.waiting[place] = traffic.waiting[place], NONE
    while service != NONE:
        push(traffic.queue, time, traffic.progress[service].since, service)
        service = traffic.progress[service].next_waiting
