"""A single line between two loops: a train waits for one that is coming the other way.

Stations with no loop hold one train, which keeps the rules by itself. Looking ahead only spares the
scheduler the deadlocks of two trains that face each other there.
"""

from turnout.compiled import NONE, inner
from turnout.schedule.layout import Layout
from turnout.schedule.sections import published_crossing
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.traffic import Traffic, wait


@inner
def may_leave_loop(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> int:
    calls, links = layout.day.calls, traffic.links
    for halt in range(call + 1, layout.day.services[service].last):
        if not arrays.railway.stations[calls[halt].station].is_plain_line:
            break
        other = traffic.stations[calls[halt].station].present
        if other == NONE or not _opposes(arrays, layout, traffic, service, call, halt, other, time):
            run = traffic.lanes[calls[halt].track ^ 1, 0].inside
            if run == NONE or published_crossing(arrays, layout, run, halt, time):
                continue
            other = run + 1
        if _opposes(arrays, layout, traffic, service, call, halt, other, time):
            return wait(traffic, service, calls[call].station, links[other].service)
    return time


@inner
def _opposes(
    arrays: SituationArrays,
    layout: Layout,
    traffic: Traffic,
    service: int,
    call: int,
    halt: int,
    other: int,
    time: int,
) -> bool:
    """Whether the train that makes `other` at the station of `halt` comes on to that of `call`.

    Two that are on time, or are published to meet on the way, do not oppose each other.
    """
    calls, theirs = layout.day.calls, traffic.links[other].service
    if other + halt - call > layout.day.services[theirs].last:
        return False
    opposes = traffic.progress[service].unsettled or traffic.progress[theirs].unsettled
    for hop in range(halt - call):
        own = halt - 1 - hop
        opposes &= calls[other + hop].track == calls[own].track ^ 1
        opposes &= not published_crossing(arrays, layout, other + hop, own, time)
    return opposes
