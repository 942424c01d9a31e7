"""What a pass over the day teaches the next: who must wait earlier, so that nobody is stuck."""

from turnout.compiled import NONE, inner
from turnout.schedule.layout import Layout
from turnout.schedule.restrictions import is_stranded, usual_run
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.traffic import DONE, LEAVING, RUNNING, Traffic

STANDING = 120
"""A train that takes this much longer than its running time has stood between stations."""
_STEP_BACK = 180
_TRIES = 2
_IN_VAIN = 16
"""So many steps back come to two hours."""


@inner
def time_stood(arrays: SituationArrays, layout: Layout, call: int) -> int:
    """On the run that has left this call, if it could have waited at the platform; else 0."""
    departure = layout.day.calls[call].departure
    stood = layout.day.calls[call + 1].arrival - departure - usual_run(layout, call, departure)
    if stood <= STANDING or is_stranded(layout, call):
        return 0
    return stood if departure >= max(arrays.rules.now, layout.begin) else 0


@inner
def wait_at_platforms(arrays: SituationArrays, layout: Layout, traffic: Traffic) -> None:
    """Moves each wait between stations to the platform before, as far as the pass has come."""
    for service, own in enumerate(layout.day.services):
        progress = traffic.progress[service]
        for call in range(own.first, progress.call - (progress.phase == RUNNING)):
            stood = time_stood(arrays, layout, call)
            if stood:
                traffic.hints[call].not_before = layout.day.calls[call].departure + stood


@inner
def untangle(arrays: SituationArrays, layout: Layout, traffic: Traffic) -> bool:
    """Finds a way out of the first deadlock. False if there is none."""
    first, progress = NONE, traffic.progress
    for service, own in enumerate(progress):
        if own.phase != DONE and (first == NONE or own.since < progress[first].since):
            first = service
    # The chain of waits leads into a circle, or ends at a unit that never comes or never goes.
    for _ in range(len(progress)):
        blocker = progress[first].blocker
        if blocker == NONE:
            return _do_without_unit(arrays, traffic, first)
        blocker = _mover(layout, traffic, blocker)
        if progress[blocker].phase == DONE:
            return _overfill(arrays, layout, traffic, first)
        first = blocker
    return _break_circle(arrays, layout, traffic, first)


@inner
def _mover(layout: Layout, traffic: Traffic, service: int) -> int:
    """The service that must move for this one's track to be free."""
    forms = layout.day.services[service].forms
    return forms if traffic.progress[service].phase == DONE and forms != NONE else service


@inner
def _break_circle(arrays: SituationArrays, layout: Layout, traffic: Traffic, first: int) -> bool:
    """Holds back the train that moved last, or the next if that has been tried more often.

    If that is of no use, holds back one that has taken the platform that one of them needs. If all
    of those moved in the past, breaks a guessed limit.
    """
    calls, chosen, least, service = layout.day.calls, NONE, (0, 0), first
    while True:
        call = _last_safe_call(arrays, layout, traffic, service)
        if call != NONE:
            rank = traffic.hints[call].setbacks // _TRIES, -calls[call].departure
            if chosen == NONE or rank < least:
                chosen, least = call, rank
        service = _mover(layout, traffic, traffic.progress[service].blocker)
        if service == first:
            break
    if chosen == NONE or traffic.hints[chosen].setbacks >= _IN_VAIN:
        other = _last_to_fill_a_station(arrays, layout, traffic, first)
        if chosen != NONE and other != NONE:
            traffic.hints[chosen].not_before = 0
        chosen = chosen if other == NONE else other
    if chosen != NONE:
        hint = traffic.hints[chosen]
        hint.setbacks += 1
        hint.not_before = calls[chosen].departure + _STEP_BACK * (1 + hint.setbacks // 4)
        return True
    while not _overfill(arrays, layout, traffic, service):
        service = _mover(layout, traffic, traffic.progress[service].blocker)
        if service == first:
            return False
    return True


@inner
def _last_to_fill_a_station(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, first: int
) -> int:
    """Where it could have waited: the last train into a station that the circle cannot enter."""
    calls, chosen, service = layout.day.calls, NONE, first
    while True:
        outside = traffic.progress[service]
        for other, inside in enumerate(traffic.progress):
            is_there = calls[inside.call].station == calls[outside.call].station
            if is_there and outside.phase == RUNNING and inside.phase == LEAVING:
                call = _last_safe_call(arrays, layout, traffic, other)
                is_later = chosen == NONE or calls[call].departure > calls[chosen].departure
                chosen = call if call != NONE and is_later else chosen
        service = _mover(layout, traffic, outside.blocker)
        if service == first:
            return chosen


@inner
def _last_safe_call(arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int) -> int:
    """Where a stuck train could have waited out of the way: before the single line that it is on.

    NONE if it has not moved, or did so in the past.
    """
    calls, found = layout.day.calls, NONE
    for call in range(
        traffic.progress[service].call - 1, layout.day.services[service].first - 1, -1
    ):
        if calls[call].departure < max(arrays.rules.now, layout.begin):
            break
        is_in_the_way = arrays.railway.stations[calls[call + 1].station].is_plain_line
        is_in_the_way |= _holds_single_line(arrays, traffic, service, calls[call].track)
        if found != NONE and not is_in_the_way:
            break
        found = call
    return found


@inner
def _holds_single_line(arrays: SituationArrays, traffic: Traffic, service: int, track: int) -> bool:
    holds = False
    for row in range(len(arrays.restrictions)):
        holds |= traffic.on_single_line[row, service] and arrays.single_line[row, track] != 0
    return holds


@inner
def _overfill(arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int) -> bool:
    progress = traffic.progress[service]
    hint = traffic.hints[progress.call]
    needs_platform = (
        progress.phase == RUNNING or progress.call == layout.day.services[service].first
    )
    is_guess = arrays.railway.stations[layout.day.calls[progress.call].station].guessed
    if hint.overfills or not (needs_platform and is_guess):
        return False
    hint.overfills = True
    return True


@inner
def _do_without_unit(arrays: SituationArrays, traffic: Traffic, service: int) -> bool:
    progress = traffic.progress[service]
    hint = traffic.hints[progress.call]
    if hint.borrows or progress.phase != LEAVING:
        return False
    hint.borrows, hint.not_before = True, max(hint.not_before, arrays.rules.until + 1)
    return True
