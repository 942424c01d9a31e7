"""Headways, the room in a section, and sections that have only one track.

Two trains that are published closer than the headway keep their published gap.
"""

from turnout.compiled import NEVER, NONE, Record, inner
from turnout.schedule.layout import Layout
from turnout.schedule.restrictions import unhindered_arrival
from turnout.schedule.situation_arrays import UNTOUCHED, SituationArrays
from turnout.schedule.traffic import Traffic, wait


@inner
def may_enter(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> int:
    number = layout.day.calls[call].track
    track = arrays.railway.tracks[number]
    if traffic.on_track[number] + (traffic.progress[service].beside != NONE) >= track.room:
        return wait(traffic, service, track.to, _last_inside(traffic, number))
    signalled = _signalled(arrays, layout, traffic, number, time)
    if signalled > time:
        return signalled
    entry = pick_lane(arrays, layout, traffic, call, time)
    if track.tracks == 1 and entry == time:
        return _after_opposing(arrays, layout, traffic, service, call, time)
    return entry


@inner
def pick_lane(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, call: int, time: int
) -> int:
    """Notes the lane that lets the train through soonest, and says when it can enter that."""
    number, arrival = layout.day.calls[call].track, unhindered_arrival(layout, call, time)
    best_entry, best_exit = NEVER, NEVER
    for lane in range(_open_lanes(arrays, number, time, arrival)):
        entry, leave = _through(arrays, layout, traffic, traffic.lanes[number, lane], call, time)
        if entry < best_entry or (entry == best_entry and leave < best_exit):
            best_entry, best_exit, traffic.links[call].lane = entry, leave, lane

    return best_entry


@inner
def enter(layout: Layout, traffic: Traffic, call: int) -> None:
    link, track = traffic.links[call], layout.day.calls[call].track
    lane = traffic.lanes[track, link.lane]
    link.entered_before, lane.entered = lane.entered, call
    link.next_inside, lane.inside = lane.inside, call
    traffic.on_track[track] += 1


@inner
def may_exit(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> int:
    """`call` is the one that the run left."""
    calls, links = layout.day.calls, traffic.links
    ahead = links[call].next_inside
    while ahead != NONE:
        if not _may_overtake(arrays, layout, ahead, call) and layout.timing[call].twin != ahead:
            return wait(traffic, service, calls[call + 1].station, links[ahead].service)
        ahead = links[ahead].next_inside
    earliest, ahead = time, traffic.lanes[calls[call].track, links[call].lane].exited
    while ahead != NONE and calls[ahead + 1].arrival + arrays.rules.headway > time:
        earliest = max(earliest, calls[ahead + 1].arrival + _exit_gap(arrays, layout, ahead, call))
        ahead = links[ahead].exited_before
    return earliest


@inner
def exit_section(layout: Layout, traffic: Traffic, call: int) -> None:
    links, track = traffic.links, layout.day.calls[call].track
    lane = traffic.lanes[track, links[call].lane]
    if lane.inside == call:
        lane.inside = links[call].next_inside
    else:
        behind = lane.inside
        while links[behind].next_inside != call:
            behind = links[behind].next_inside
        links[behind].next_inside = links[call].next_inside
    links[call].exited_before, lane.exited = lane.exited, call
    traffic.on_track[track] -= 1


@inner
def _signalled(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, track: int, time: int
) -> int:
    """When a train may follow the last one, where only so many an hour get through."""
    earliest = time
    for row, restriction in enumerate(arrays.restrictions):
        if restriction.interval and arrays.tracks_left[row, track] != UNTOUCHED:
            for lane in traffic.lanes[track]:
                ahead = NONE if lane.entered == NONE else layout.day.calls[lane.entered].departure
                if ahead >= restriction.start and time >= arrays.rules.now:
                    earliest = max(earliest, min(ahead + restriction.interval, restriction.end))
    return earliest


@inner
def _open_lanes(arrays: SituationArrays, track: int, departure: int, arrival: int) -> int:
    tracks = arrays.railway.tracks[track].tracks
    for row, restriction in enumerate(arrays.restrictions):
        left = arrays.tracks_left[row, track]
        if left != UNTOUCHED and departure < restriction.end and arrival >= restriction.start:
            tracks = min(tracks, left)
    return max(1, tracks // 2)


@inner
def _through(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, lane: Record, call: int, time: int
) -> tuple[int, int]:
    """When a train could enter this lane, and when it could expect to leave it."""
    calls = layout.day.calls
    entry, ahead = time, lane.entered
    while ahead != NONE and calls[ahead].departure + arrays.rules.headway > time:
        entry = max(entry, calls[ahead].departure + _entry_gap(arrays, layout, ahead, call))
        ahead = traffic.links[ahead].entered_before
    leave, ahead = unhindered_arrival(layout, call, entry), lane.inside
    if ahead != NONE and not _may_overtake(arrays, layout, ahead, call):
        leave = max(leave, calls[ahead + 1].arrival + _exit_gap(arrays, layout, ahead, call))
    return entry, leave


@inner
def _after_opposing(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> int:
    calls, links = layout.day.calls, traffic.links
    lane = traffic.lanes[calls[call].track ^ 1, 0]
    other = lane.inside
    while other != NONE:
        if not published_crossing(arrays, layout, other, call, time):
            return wait(traffic, service, calls[call].station, links[other].service)
        other = links[other].next_inside
    earliest, other = time, lane.exited
    while other != NONE and calls[other + 1].arrival + arrays.rules.headway > time:
        if not published_crossing(arrays, layout, other, call, time):
            gap = _published(arrays, layout, call)[0] - _published(arrays, layout, other)[1]
            clear = calls[other + 1].arrival + _gap(arrays, layout, other, call, gap)
            earliest = max(earliest, clear)
        other = links[other].exited_before
    return earliest


@inner
def _gap(arrays: SituationArrays, layout: Layout, ahead: int, call: int, published_gap: int) -> int:
    if published_gap >= 0 and _both_published(layout, ahead, call):
        return min(arrays.rules.headway, published_gap)
    return arrays.rules.headway


@inner
def _entry_gap(arrays: SituationArrays, layout: Layout, ahead: int, call: int) -> int:
    gap = abs(_published(arrays, layout, call)[0] - _published(arrays, layout, ahead)[0])
    is_in_order = layout.timing[ahead].due_departure <= layout.timing[call].due_departure
    return _gap(arrays, layout, ahead, call, gap if is_in_order else NONE)


@inner
def _exit_gap(arrays: SituationArrays, layout: Layout, ahead: int, call: int) -> int:
    gap = abs(_published(arrays, layout, call)[1] - _published(arrays, layout, ahead)[1])
    is_in_order = layout.timing[ahead + 1].due_arrival <= layout.timing[call + 1].due_arrival
    return _gap(arrays, layout, ahead, call, gap if is_in_order else NONE)


@inner
def _may_overtake(arrays: SituationArrays, layout: Layout, ahead: int, call: int) -> bool:
    theirs, own = _published(arrays, layout, ahead), _published(arrays, layout, call)
    return _both_published(layout, ahead, call) and theirs[0] <= own[0] and theirs[1] >= own[1]


@inner
def published_crossing(
    arrays: SituationArrays, layout: Layout, other: int, call: int, time: int
) -> bool:
    theirs, own = _published(arrays, layout, other), _published(arrays, layout, call)
    # A run of no duration slips through in the very second in which the other train enters.
    slack = time == own[0] == own[1] == layout.day.calls[other].departure
    return (
        _both_published(layout, other, call) and own[0] < theirs[1] and theirs[0] < own[1] + slack
    )


@inner
def _published(arrays: SituationArrays, layout: Layout, call: int) -> tuple[int, int]:
    """When the run was to leave and arrive, however it is retimed. Nonsense for a new one."""
    slot, calls = layout.timing[call].slot, arrays.railway.published.calls
    return calls[slot].departure, calls[slot + 1].arrival


@inner
def _both_published(layout: Layout, one: int, other: int) -> bool:
    return layout.timing[one].slot != NONE and layout.timing[other].slot != NONE


@inner
def _last_inside(traffic: Traffic, track: int) -> int:
    for lane in traffic.lanes[track]:
        if lane.inside != NONE:
            return traffic.links[lane.inside].service
    return NONE
