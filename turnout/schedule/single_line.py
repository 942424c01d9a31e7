"""Single-line working past a closed track: one direction at a time, first come, first served."""

from turnout.compiled import NONE, inner
from turnout.schedule.layout import Layout
from turnout.schedule.restrictions import is_stranded, unhindered_arrival
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.traffic import Traffic, wait, wake


@inner
def may_enter_single_line(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> int:
    progress = traffic.progress
    for row in range(len(arrays.restrictions)):
        if not _enters(arrays, layout, service, call, row):
            continue
        if not _reaches_closure(arrays, layout, traffic, service, call, row, time):
            continue
        way = _way(arrays, layout, call, row)
        own, opposing = traffic.single_lines[row, way], traffic.single_lines[row, 1 - way]
        place, since = len(traffic.stations) + row, progress[service].since
        is_working = time < arrays.restrictions[row].end
        if opposing.inside > 0:
            answer = wait(traffic, service, place, opposing.latest)
        elif is_working and opposing.claim != NONE and progress[opposing.claim].since < since:
            answer = wait(traffic, service, place, opposing.claim)
        else:
            answer = max(time, opposing.cleared)
        if answer != time:
            if own.claim == NONE or since < progress[own.claim].since:
                own.claim = service
            return answer
    return time


@inner
def drop_claims(traffic: Traffic, service: int, time: int) -> None:
    """A train that goes, or that something else holds up, no longer keeps its turn."""
    for row in range(len(traffic.single_lines)):
        for way in traffic.single_lines[row]:
            if way.claim == service:
                way.claim = NONE
                wake(traffic, len(traffic.stations) + row, time)


@inner
def enter_single_line(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> None:
    for row, restriction in enumerate(arrays.restrictions):
        if time >= restriction.end or not _enters(arrays, layout, service, call, row):
            continue
        if _reaches_closure(arrays, layout, traffic, service, call, row, time):
            way = traffic.single_lines[row, _way(arrays, layout, call, row)]
            way.inside += 1
            way.latest = service
            traffic.on_single_line[row, service] = True


@inner
def exit_single_line(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> bool:
    """`call` is the one reached. False if the train was on a single line without knowing."""
    calls, is_sound = layout.day.calls, True
    for row, restriction in enumerate(arrays.restrictions):
        direction = _direction(arrays, layout, call - 1, row)
        if direction == 0 or _goes_on(arrays, layout, service, call, row, direction):
            continue
        if traffic.on_single_line[row, service]:
            traffic.on_single_line[row, service] = False
            way = traffic.single_lines[row, _way(arrays, layout, call - 1, row)]
            way.inside -= 1
            way.cleared = time + arrays.rules.headway
            wake(traffic, len(traffic.stations) + row, time)
        elif time > restriction.start:
            entry = call - 1
            while not _enters(arrays, layout, service, entry, row):
                entry -= 1
            if calls[entry].departure < restriction.end:
                traffic.hints[entry].wary, is_sound = True, False
    return is_sound


@inner
def _reaches_closure(
    arrays: SituationArrays,
    layout: Layout,
    traffic: Traffic,
    service: int,
    call: int,
    row: int,
    time: int,
) -> bool:
    """Whether a train that enters now is still on the stretch when the closure starts."""
    if time >= arrays.restrictions[row].start or traffic.hints[call].wary:
        return True
    direction = _direction(arrays, layout, call, row)
    time = unhindered_arrival(layout, call, time)
    while _goes_on(arrays, layout, service, call + 1, row, direction):
        call += 1
        timing = layout.timing[call]
        time = unhindered_arrival(layout, call, max(time + timing.least_dwell, timing.not_before))
    return time > arrays.restrictions[row].start


@inner
def _enters(arrays: SituationArrays, layout: Layout, service: int, call: int, row: int) -> bool:
    direction = _direction(arrays, layout, call, row)
    return direction != 0 and (
        call == layout.day.services[service].first
        or _direction(arrays, layout, call - 1, row) != direction
    )


@inner
def _goes_on(
    arrays: SituationArrays, layout: Layout, service: int, call: int, row: int, direction: int
) -> bool:
    return (
        call < layout.day.services[service].last
        and _direction(arrays, layout, call, row) == direction
    )


@inner
def _direction(arrays: SituationArrays, layout: Layout, call: int, row: int) -> int:
    """Of the run from this call along the single line: 1 or -1, or 0 if it is not on it."""
    return 0 if is_stranded(layout, call) else arrays.single_line[row, layout.day.calls[call].track]


@inner
def _way(arrays: SituationArrays, layout: Layout, call: int, row: int) -> int:
    return 0 if arrays.single_line[row, layout.day.calls[call].track] > 0 else 1
