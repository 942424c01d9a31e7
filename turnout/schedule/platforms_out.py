"""A station with some platforms out: a train comes in only when one of the others is clear."""

from turnout.compiled import NEVER, NONE, inner
from turnout.schedule.layout import Layout
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.traffic import LEAVING, Traffic, wait

_LOOK_AGAIN = 30
"""With no headway, a train that waits asks again after so long."""


@inner
def has_platforms_out(arrays: SituationArrays, station: int) -> bool:
    """At any time of the day."""
    # Were this a loop to the end, it would be vectorised, and the scheduler a third slower.
    row, rows = 0, len(arrays.restrictions) if arrays.rules.has_platforms_out else 0
    while row < rows and arrays.restrictions[row].short != station:
        row += 1
    return row < rows


@inner
def may_take_platform(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> int:
    """The answer is a time wherever it can be, as no event wakes a train when the trouble ends."""
    station = layout.day.calls[call].station
    for restriction in arrays.restrictions:
        is_in_force = max(restriction.start, arrays.rules.now) <= time < restriction.end
        if restriction.short != station or not is_in_force:
            continue
        standing, first_to_go, opposing = _standing(arrays, layout, traffic, service, call, time)
        clearing, first_clear = _clearing(arrays, layout, traffic, station, time)
        if standing >= restriction.platforms_left and opposing != NONE:
            # A deadlock, from which the next pass learns to hold this train further back.
            return wait(traffic, service, station, opposing)
        if standing + clearing >= restriction.platforms_left:
            return min(restriction.end + 0, first_to_go, first_clear)
    return time


@inner
def _standing(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> tuple[int, int, int]:
    """How many stand there, the soonest that a platform can be clear, and any that waits for this
    train, if that could have stayed out of its way."""
    calls, links = layout.day.calls, traffic.links
    could_wait = call > layout.day.services[service].first and (
        calls[call - 1].departure >= max(arrays.rules.now, layout.begin)
    )
    count, opposing, other = 0, NONE, traffic.stations[calls[call].station].present
    while other != NONE:
        if layout.timing[other].twin != call and not is_second_half(layout, other):
            count += 1
            theirs = traffic.progress[links[other].service]
            if could_wait and theirs.phase == LEAVING and theirs.blocker == service:
                opposing = links[other].service + 0
        other = links[other].next_present
    return count, time + (arrays.rules.headway or _LOOK_AGAIN), opposing


@inner
def _clearing(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, station: int, time: int
) -> tuple[int, int]:
    """How many have gone but still keep a platform, and when the first of those is clear."""
    calls, links, rules = layout.day.calls, traffic.links, arrays.rules
    count, first, other = 0, NEVER, traffic.stations[station].gone
    while other != NONE and links[other].leaves + max(rules.headway, rules.turn) >= time:
        own = layout.day.services[links[other].service]
        turned = calls[other].arrival + (own.turn if other == own.last and not own.fails else 0)
        clear = max(links[other].leaves + rules.headway, turned, calls[other].arrival + 1)
        if clear > time and not is_second_half(layout, other):
            count, first = count + 1, min(first, clear)
        other = links[other].gone_before
    return count, first


@inner
def is_second_half(layout: Layout, call: int) -> bool:
    """Two that come and go joined stand at one platform."""
    twin, calls = layout.timing[call].twin, layout.day.calls
    is_joined = 0 < twin < call and layout.timing[call - 1].twin == twin - 1
    return is_joined and calls[twin].arrival == calls[call].arrival
