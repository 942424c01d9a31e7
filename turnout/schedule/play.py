"""One pass over the day: every train makes its next move as soon as the rules allow."""

from turnout.arrays.day import BUS
from turnout.arrays.queue import pop, push
from turnout.compiled import NEVER, NONE, Array, Record, inner, kernel
from turnout.schedule.cuts import is_under
from turnout.schedule.layout import Layout, unit_ready
from turnout.schedule.loops import may_leave_loop
from turnout.schedule.platforms import is_parked, may_occupy, occupy, vacate, without_standing
from turnout.schedule.restrictions import (
    is_stranded,
    open_to_arrive,
    open_to_leave,
    overstayed,
    unhindered_arrival,
)
from turnout.schedule.retries import time_stood
from turnout.schedule.sections import enter, exit_section, may_enter, may_exit, pick_lane
from turnout.schedule.single_line import (
    drop_claims,
    enter_single_line,
    exit_single_line,
    may_enter_single_line,
)
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.traffic import (
    DONE,
    LEAVING,
    RUNNING,
    TURNING,
    Traffic,
    clear,
    try_again,
    wake,
)
from turnout.schedule.units import find_unit, may_start, release_unit, take_unit

FINISHED, STUCK, CAUGHT_OUT, UNTIDY, TOO_LATE = range(5)
"""CAUGHT_OUT: a closure began while a train was held up on it. The next pass knows.

UNTIDY: trains have stood between stations, and the next pass will keep them at a platform.
"""

_LONGEST_WAIT = 24 * 3600
_LOOK_AHEAD = 1800
"""A pass that must be repeated ends once no train has stood between stations for so long."""


@kernel
def play(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, limits: Array, tidies: bool
) -> int:
    """Writes the times into the layout's calls, and says how the pass ended.

    `limits` has each train's greatest delay, or is empty.
    """
    unsettled = _line_up(arrays, layout, traffic)
    calm, given_up = layout.calm, NEVER
    while traffic.queue[0] > 0:
        time, service = pop(traffic.queue)
        if time > given_up or (unsettled == 0 and time > calm):
            # If nothing is amiss, the rest of the day is as published.
            return FINISHED if given_up == NEVER else UNTIDY
        progress = traffic.progress[service]
        if _is_too_late(arrays, layout, limits, service, progress, time):
            return TOO_LATE
        mate = _mate(layout, traffic, service) if arrays.rules.has_joins else NONE
        was_unsettled = _unsettled(traffic, service, mate)
        if progress.phase == TURNING:
            _finish(arrays, layout, traffic, service, time)
        elif _may_move(arrays, layout, traffic, service, mate, time):
            arrives = progress.phase == RUNNING
            if not _move(arrays, layout, traffic, service, mate, time):
                return CAUGHT_OUT
            if arrives and tidies and time_stood(arrays, layout, progress.call - 1):
                given_up = time + _LOOK_AHEAD
        if was_unsettled:
            calm = max(calm, time + arrays.rules.headway)
        unsettled += _unsettled(traffic, service, mate) - was_unsettled
    for progress in traffic.progress:
        if progress.phase != DONE:
            return STUCK
    return FINISHED if given_up == NEVER else UNTIDY


@inner
def _is_too_late(
    arrays: SituationArrays, layout: Layout, limits: Array, service: int, own: Record, time: int
) -> bool:
    due = layout.timing[own.call].due_departure
    if time <= due or own.phase == TURNING:
        return False
    call, train = layout.day.calls[own.call].published, layout.day.services[service].train
    if len(limits) and call != NONE:
        return time > arrays.railway.published.calls[call].departure + limits[train]
    return time > max(arrays.rules.calm, due) + _LONGEST_WAIT


@inner
def _line_up(arrays: SituationArrays, layout: Layout, traffic: Traffic) -> int:
    """Queues each service's first departure, and counts those that are off the published day."""
    clear(arrays, traffic)
    calls, timing, unsettled = layout.day.calls, layout.timing, 0
    for service, own in enumerate(layout.day.services):
        progress = traffic.progress[service]
        progress.call, progress.phase, progress.unsettled = own.first, DONE, False
        progress.blocker = progress.unit = progress.beside = NONE
        progress.awaits_mate = False
        island = arrays.railway.stations[calls[own.first].station].island
        if own.kind == BUS or not layout.is_touched[island]:
            continue
        ready = timing[own.last].due_arrival + max(own.turn, arrays.rules.headway)
        is_over = ready < layout.begin and not own.changed
        for cut in range(len(arrays.cuts.rows)):
            is_over &= not is_under(arrays.cuts, cut, own, 0)
        if is_over:
            traffic.units[calls[own.first].station, own.unit_type] -= 1
            traffic.units[calls[own.last].station, own.unit_type] += 1
            continue
        for call in range(own.first, own.last + 1):
            calls[call].arrival = timing[call].due_arrival
            calls[call].departure = timing[call].due_departure
        traffic.links[own.first].service = service
        progress.unsettled = own.changed
        _expect_departure(layout, traffic, service, 0)
        unsettled += progress.unsettled
    return unsettled


@inner
def _mate(layout: Layout, traffic: Traffic, service: int) -> int:
    """The service with which it must make its next move. What is known, each did by itself."""
    progress, calls = traffic.progress[service], layout.day.calls
    call = progress.call - (progress.phase == RUNNING)
    mate, twin = layout.timing[call].mate, layout.timing[call].twin
    if mate == NONE or progress.phase == TURNING:
        return NONE
    if progress.phase == LEAVING:
        known = max(_known_departure(layout, service, call), _known_departure(layout, mate, twin))
        return mate if known == NONE else NONE
    known = max(_known_arrival(layout, call + 1), _known_arrival(layout, twin + 1))
    left_too = traffic.progress[mate].call > twin and calls[twin].departure == calls[call].departure
    return mate if known == NONE and left_too else NONE


@inner
def _unsettled(traffic: Traffic, service: int, mate: int) -> int:
    return int(traffic.progress[service].unsettled) + (
        mate != NONE and traffic.progress[mate].unsettled
    )


@inner
def _may_move(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, mate: int, time: int
) -> bool:
    """If not, the half that is held up will ask again, and the other waits for it."""
    progress = traffic.progress
    if mate != NONE and not (progress[mate].awaits_mate and progress[mate].blocker == service):
        progress[service].awaits_mate, progress[service].blocker = True, mate
        return False
    for half in range(1 + (mate != NONE)):
        each, other = (mate, service) if half else (service, mate)
        progress[each].beside = other if half else NONE
        if progress[each].phase == LEAVING:
            answer = _may_leave(arrays, layout, traffic, each, time)
        else:
            answer = _may_arrive(arrays, layout, traffic, each, time)
        progress[each].beside, progress[each].awaits_mate = NONE, False
        if answer != time:
            progress[each].unsettled = True
            try_again(traffic, each, answer)
            if other != NONE:
                progress[other].awaits_mate, progress[other].blocker = True, each
            return False
    return True


@inner
def _move(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, mate: int, time: int
) -> bool:
    """False if a train is caught out."""
    for half in range(1 + (mate != NONE)):
        each = mate if half else service
        if traffic.progress[each].phase == LEAVING:
            _leave(arrays, layout, traffic, each, time)
        elif not _arrive(arrays, layout, traffic, each, time):
            return False
    return True


@inner
def _may_leave(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, time: int
) -> int:
    progress, own = traffic.progress[service], layout.day.services[service]
    call = progress.call
    traffic.links[call].lane, traffic.links[call + 1].service = 0, service
    if _known_departure(layout, service, call) != NONE:
        if time >= layout.begin:
            pick_lane(arrays, layout, traffic, call, time)
            if call == own.first:
                find_unit(arrays, layout, traffic, service)
        return time
    answer = _way_is_clear(arrays, layout, traffic, service, call, time)
    if answer != time:
        stay = layout.day.services[progress.unit].last if progress.unit != NONE else call
        traffic.links[stay if call == own.first else call].leaves = max(answer, time)
    return answer


@inner
def _leave(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, time: int
) -> None:
    own, calls = layout.day.services[service], layout.day.calls
    call = traffic.progress[service].call
    calls[call].departure = time
    if call == own.first:
        calls[call].arrival = time
        take_unit(arrays, layout, traffic, service, time)
    else:
        vacate(arrays, layout, traffic, call, time)
    if not is_stranded(layout, call):
        enter(layout, traffic, call)
    if arrays.rules.leaves_a_single_line:
        drop_claims(traffic, service, time)
        enter_single_line(arrays, layout, traffic, service, call, time)
    wake(traffic, calls[call].station, time)
    _expect_arrival(arrays, layout, traffic, service, time)


@inner
def _way_is_clear(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, call: int, time: int
) -> int:
    own = layout.day.services[service]
    answer = open_to_leave(arrays, layout, own, call, time)
    if answer == time and call == own.first:
        answer = may_start(arrays, layout, traffic, service, time)
    if is_stranded(layout, call):
        return answer
    if answer == time:
        answer = without_standing(arrays, layout, traffic, call, time)
    if answer == time and arrays.rules.has_plain_line:
        answer = may_leave_loop(arrays, layout, traffic, service, call, time)
    if answer == time:
        answer = may_enter(arrays, layout, traffic, service, call, time)
    if not arrays.rules.leaves_a_single_line:
        return answer
    if answer == time:
        return may_enter_single_line(arrays, layout, traffic, service, call, time)
    if not 0 <= answer <= time + arrays.rules.headway:
        drop_claims(traffic, service, time)
    return answer


@inner
def _may_arrive(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, time: int
) -> int:
    call = traffic.progress[service].call
    if _known_arrival(layout, call) != NONE:
        return time
    answer = open_to_arrive(arrays, layout, layout.day.services[service], call, time)
    if answer == time and not is_stranded(layout, call - 1):
        answer = may_exit(arrays, layout, traffic, service, call - 1, time)
    if answer == time:
        answer = may_occupy(arrays, layout, traffic, service, call, time)
    if answer != time:
        link, earliest = traffic.links[call], max(answer, time)
        link.leaves = max(link.leaves, earliest + layout.timing[call].least_dwell)
        layout.day.calls[call].arrival = earliest
    return answer


@inner
def _arrive(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, time: int
) -> bool:
    progress, own = traffic.progress[service], layout.day.services[service]
    call, calls = progress.call, layout.day.calls
    calls[call].arrival = time
    if not is_stranded(layout, call - 1):
        exit_section(layout, traffic, call - 1)
    occupy(arrays, layout, traffic, call)
    wake(traffic, calls[call].station, time)
    if call < own.last:
        _expect_departure(layout, traffic, service, time + layout.timing[call].least_dwell)
    else:
        calls[call].departure = time
        ready = (
            max(time, layout.timing[call].not_before)
            if own.fails
            else unit_ready(layout, own, time)
        )
        if not (own.fails or is_parked(arrays, layout, service, call)):
            vacate(arrays, layout, traffic, call, time)
        progress.phase = TURNING
        push(traffic.queue, ready, 0, service)
    reopening = overstayed(arrays, layout, own, call - 1)
    if reopening:
        traffic.hints[call - 1].not_before = reopening
    if not arrays.rules.leaves_a_single_line:
        return not reopening
    return exit_single_line(arrays, layout, traffic, service, call, time) and not reopening


@inner
def _finish(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, time: int
) -> None:
    progress = traffic.progress[service]
    station = layout.day.calls[progress.call].station
    own = layout.day.services[service]
    if own.fails:
        vacate(arrays, layout, traffic, own.last, time)
    else:
        release_unit(arrays, layout, traffic, service, time)
    # A unit that nothing takes from its platform stays in the way of the published day.
    is_left_standing = (
        own.forms == NONE
        and not own.fails
        and traffic.stations[station].present != NONE
        and is_parked(arrays, layout, service, progress.call)
    )
    progress.phase, progress.unsettled = DONE, is_left_standing
    wake(traffic, station, time)


@inner
def _expect_departure(layout: Layout, traffic: Traffic, service: int, ready: int) -> None:
    progress = traffic.progress[service]
    call = progress.call
    time = _known_departure(layout, service, call)
    if time == NONE:
        time = max(ready, layout.timing[call].not_before, traffic.hints[call].not_before)
    progress.phase, progress.since = LEAVING, time
    progress.unsettled |= time != layout.timing[call].due_departure
    push(traffic.queue, time, time, service)


@inner
def _expect_arrival(
    arrays: SituationArrays, layout: Layout, traffic: Traffic, service: int, departure: int
) -> None:
    """Also notes how long the train expects to stay there, for the one behind it."""
    progress, own = traffic.progress[service], layout.day.services[service]
    call = progress.call + 1
    timing = layout.timing[call]
    time = _known_arrival(layout, call)
    if time == NONE:
        time = max(unhindered_arrival(layout, call - 1, departure), arrays.past.known_until)
    layout.day.calls[call].arrival = leaves = time
    if call < own.last:
        leaves = max(time + timing.least_dwell, timing.not_before, traffic.hints[call].not_before)
        leaves = open_to_leave(arrays, layout, own, call, leaves)
        traffic.links[call + 1].service = service
        leaves = without_standing(arrays, layout, traffic, call, leaves)
    elif own.fails:
        leaves = max(time, timing.not_before)
    elif own.forms != NONE:
        formed = layout.timing[layout.day.services[own.forms].first]
        leaves = max(unit_ready(layout, own, time), formed.not_before)
    traffic.links[call].leaves = leaves
    progress.call, progress.phase, progress.since = call, RUNNING, time
    is_late = departure != layout.timing[call - 1].due_departure or time != timing.due_arrival
    progress.unsettled = own.changed or is_late
    # Seen to arrive, it goes first within its second: its unit may have been seen to leave in it.
    push(traffic.queue, time, 0 if timing.seen_arrival != NONE else time, service)


@inner
def _known_departure(layout: Layout, service: int, call: int) -> int:
    """When it left, if that is past or was observed; else NONE."""
    timing = layout.timing[call]
    if timing.seen_departure != NONE:
        return timing.seen_departure
    is_past = timing.not_before < layout.begin and layout.day.services[service].takes == NONE
    return timing.due_departure if is_past and timing.slot != NONE else NONE


@inner
def _known_arrival(layout: Layout, call: int) -> int:
    timing = layout.timing[call]
    if timing.seen_arrival != NONE:
        return timing.seen_arrival
    return timing.due_arrival if timing.due_arrival < layout.begin else NONE
