"""The room at stations. A stay is known by the call at which its train arrived or started."""

from turnout.arrays.day import UNLIMITED
from turnout.compiled import NONE, inner
from turnout.schedule.layout import Layout
from turnout.schedule.platforms_out import has_platforms_out, is_second_half, may_take_platform
from turnout.schedule.restrictions import usual_run
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.traffic import RUNNING, Traffic, wait

ONE_EACH_WAY = 2
"""Up to this many platforms, a direction has only one."""
_SIDE_BY_SIDE = -1


@inner
def is_limited(arrays: SituationArrays, station: int) -> bool:
    return arrays.railway.stations[station].platforms != UNLIMITED


@inner
def is_watched(arrays: SituationArrays, station: int) -> bool:
    """Whether `Traffic` lists who stands there, and who has gone."""
    return is_limited(arrays, station) or has_platforms_out(arrays, station)


@inner
def is_parked(arrays: SituationArrays, layout: Layout, service: int, call: int) -> bool:
    """Whether the service ends here though no train does as published, and so keeps its track."""
    own = layout.day.services[service]
    return call == own.last and (
        own.train == NONE
        or layout.day.calls[call].published != arrays.railway.published.services[own.train].last
    )


@inner
def starts_beside(layout: Layout, traffic: Traffic, service: int) -> bool:
    """Whether the train that it is about to leave with starts here, and so takes a unit too."""
    beside = traffic.progress[service].beside
    return beside != NONE and traffic.progress[beside].call == layout.day.services[beside].first


@inner
def may_occupy(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> int:
    calls, links, number = layout.day.calls, traffic.links, layout.day.calls[call].station
    station = arrays.railway.stations[number]
    answer = time
    if arrays.rules.has_platforms_out:
        answer = may_take_platform(arrays, layout, traffic, service, call, time)
    if answer != time or not is_limited(arrays, number) or traffic.hints[call].overfills:
        return answer
    follows = station.platforms <= ONE_EACH_WAY and call != layout.day.services[service].first
    # A queue that took every platform would lock out the very trains that it is waiting for.
    is_queueing = station.platforms > ONE_EACH_WAY and time > layout.timing[call].due_arrival
    beside = traffic.progress[service].beside
    comes_too = beside != NONE and traffic.progress[beside].phase == RUNNING
    comes_too &= layout.timing[call].mate != beside
    comes_too |= starts_beside(layout, traffic, service) and traffic.progress[beside].unit == NONE
    taken, ahead, other = int(comes_too), 0, traffic.stations[number].present
    while other != NONE:
        if not is_second_half(layout, other):
            taken += 1
            ahead += _gap(arrays, layout, traffic, other, call) != _SIDE_BY_SIDE
        if (
            taken >= station.room
            or (follows and ahead)
            or (is_queueing and ahead + 1 >= station.room)
        ):
            _blame_turns(arrays, layout, traffic, call, taken >= station.room)
            return wait(traffic, service, number, links[other].service)
        other = links[other].next_present
    earliest, other = time, traffic.stations[number].gone
    while other != NONE and links[other].leaves + arrays.rules.headway >= time:
        # Even a train that passes has its track for a second.
        taken += calls[other].arrival == time
        if follows:
            gap = _gap(arrays, layout, traffic, other, call)
            if _is_shared(arrays, number, links[other].leaves):
                gap = arrays.rules.headway
            earliest = max(earliest, links[other].leaves + gap)
            if links[other].leaves + gap > time:
                _blame(arrays, layout, traffic, other)
        other = links[other].gone_before
    return max(earliest, time + (taken >= station.room))


@inner
def _is_shared(arrays: SituationArrays, station: int, time: int) -> bool:
    """Whether a failed train leaves only one platform, to both directions."""
    for restriction in arrays.restrictions:
        if restriction.shared == station and restriction.start <= time < restriction.end:
            return True
    return False


@inner
def occupy(arrays: SituationArrays, layout: Layout, traffic: Traffic, call: int) -> None:
    number = layout.day.calls[call].station
    if is_watched(arrays, number):
        station = traffic.stations[number]
        traffic.links[call].next_present, station.present = station.present, call


@inner
def vacate(arrays: SituationArrays, layout: Layout, traffic: Traffic, call: int, time: int) -> None:
    links, number = traffic.links, layout.day.calls[call].station
    links[call].leaves = time
    if not is_watched(arrays, number):
        return
    station = traffic.stations[number]
    if station.present == call:
        station.present = links[call].next_present
    else:
        later = station.present
        while links[later].next_present != call:
            later = links[later].next_present
        links[later].next_present = links[call].next_present
    links[call].gone_before, station.gone = station.gone, call


@inner
def without_standing(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, call: int, time: int
) -> int:
    """When to leave this call so as to find the next platform free, as far as can be told.

    Trains wait at platforms, not between stations. Only a train that is held up or turns
    counts as in the way: the published day has room for the others.
    """
    calls, links = layout.day.calls, traffic.links
    number = calls[call + 1].station
    if arrays.railway.stations[number].platforms > ONE_EACH_WAY or time < arrays.rules.now:
        return time
    if traffic.hints[call + 1].overfills:
        return time
    run = traffic.lanes[calls[call].track, 0].inside
    leave = _leave_behind(arrays, layout, traffic, run + 1, call, time) if run != NONE else time
    other = traffic.stations[number].present
    while other != NONE:
        leave = max(leave, _leave_behind(arrays, layout, traffic, other, call, time))
        other = links[other].next_present
    return leave


@inner
def _leave_behind(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, other: int, call: int, time: int
) -> int:
    """When to leave `call` so as to arrive once the stay at `other` is over."""
    leaves = traffic.links[other].leaves
    if leaves <= layout.timing[other].due_departure:
        return time
    gap = _gap(arrays, layout, traffic, other, call + 1)
    if gap == _SIDE_BY_SIDE or leaves + gap - usual_run(layout, call, time) <= time:
        return time
    _blame(arrays, layout, traffic, other)
    return leaves + gap - usual_run(layout, call, time)


@inner
def _blame_turns(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, call: int, is_full: bool
) -> None:
    other = traffic.stations[layout.day.calls[call].station].present
    while other != NONE:
        if is_full or _gap(arrays, layout, traffic, other, call) != _SIDE_BY_SIDE:
            _blame(arrays, layout, traffic, other)
        other = traffic.links[other].next_present


@inner
def _blame(arrays: SituationArrays, layout: Layout, traffic: Traffic, stay: int) -> None:
    """Notes that a train waits for this stay, if it is that of a train cut short."""
    if is_parked(arrays, layout, traffic.links[stay].service, stay):
        traffic.hints[stay].in_the_way = True


@inner
def _gap(arrays: SituationArrays, layout: Layout, traffic: Traffic, other: int, call: int) -> int:
    """How long after the stay at `other` a train may arrive at `call`."""
    calls, links = layout.day.calls, traffic.links
    source, target = _direction(layout, links[call].service, call)
    other_source, other_target = _direction(layout, links[other].service, other)
    if source != other_source and (target == NONE or target != other_target):
        return _SIDE_BY_SIDE
    if layout.timing[other].twin == call:
        return _SIDE_BY_SIDE  # the two are joined here
    if layout.day.services[links[other].service].fails:
        return _SIDE_BY_SIDE  # trains cross over to any other platform
    if NONE in (calls[other].published, calls[call].published):
        return arrays.rules.headway
    if is_parked(arrays, layout, links[other].service, other):
        return arrays.rules.headway
    published = arrays.railway.published.calls
    theirs, due = published[calls[other].published], published[calls[call].published].arrival
    if due == theirs.arrival or theirs.arrival < due < theirs.departure:
        return _SIDE_BY_SIDE
    if due < theirs.arrival:
        return arrays.rules.headway
    return min(arrays.rules.headway, due - theirs.departure)


@inner
def _direction(layout: Layout, service: int, call: int) -> tuple[int, int]:
    """The stations that a train comes from and goes on to."""
    calls, own = layout.day.calls, layout.day.services[service]
    source = calls[call - 1].station if call > own.first else NONE
    target = calls[call + 1].station if call < own.last else NONE
    return source, NONE if target == source else target
