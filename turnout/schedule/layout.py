"""Turns orders into services: what runs where, before any train has met another."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS, CALL, EMPTY, SERVICE, UNLIMITED, Day
from turnout.compiled import NONE, Array, Record, inner, kernel
from turnout.schedule.joins import couple
from turnout.schedule.past import find_trip, first_departure, recall
from turnout.schedule.situation_arrays import TIMING, SituationArrays
from turnout.schedule.steps import (
    ADD,
    DIVERT,
    END,
    HOLD,
    RETIME,
    SHORTEN,
    SKIP,
    START,
    STOP,
    RouteTable,
)
from turnout.schedule.terminals import end_call, ends_elsewhere, starts_elsewhere


class Layout(NamedTuple):
    """The published calls keep their rows. Diverted, failed and added services follow them."""

    day: Day
    timing: Array
    begin: int
    """Events that are due before this happen as published."""
    calm: int
    """So do those after this, once every train is on time."""
    speed_limits: Array
    is_whole: bool
    """False if the steps part two trains that run joined."""
    is_touched: Array
    """By island. On the others, the whole day is as published."""


@kernel
def lay_out(arrays: SituationArrays, routes: RouteTable, unsorted: Array) -> Layout:
    """Services come in the order of their trains, then the added ones by time."""
    published = arrays.railway.published
    steps = sorted_steps(_with_failures(arrays, unsorted), routes)
    size = len(published.calls) + _rows_to_add(arrays, routes, steps)
    calls, timing = np.zeros(size, CALL), np.empty(size, TIMING)
    for call in range(len(published.calls)):
        calls[call], timing[call] = published.calls[call], arrays.timing[call]
    services = np.empty(len(published.services) + len(steps), SERVICE)
    is_touched = arrays.is_troubled.copy()
    _touch(arrays, routes, steps, is_touched)
    layout = Layout(Day(calls, services), timing, 0, 0, arrays.speed_limits, True, is_touched)
    count, free, first = 0, len(published.calls), 0
    for train in published.services:
        last = first
        while last < len(steps) and steps[last].do != ADD and steps[last].call <= train.last:
            last += 1
        count, free = _lay_train(arrays, routes, layout, train, steps[first:last], count, free)
        first = last
    for step in steps[first:]:
        free = _lay_added(arrays, routes, layout, step, services[count], free)
        count += 1
    day = Day(calls, services[:count])
    _pair(arrays, day)
    calm = _calm(arrays, day, steps, np.zeros_like(arrays.railway.stock))
    is_whole = not arrays.rules.has_joins or couple(arrays.railway, day, timing)
    begin = _begin(arrays, day, timing, steps)
    return Layout(day, timing, begin, calm, arrays.speed_limits, is_whole, is_touched)


@inner
def _touch(arrays: SituationArrays, routes: RouteTable, steps: Array, is_touched: Array) -> None:
    railway = arrays.railway
    for step in steps:
        if step.do == ADD:
            station = railway.tracks[routes.tracks[routes.starts[step.route]]].to
        else:
            station = railway.published.calls[step.call].station
        is_touched[railway.stations[station].island] = True


@kernel
def _with_failures(arrays: SituationArrays, steps: Array) -> Array:
    """They come first, so that an order to end at the same call changes nothing."""
    failures = len(arrays.failures)
    if failures == 0:
        return steps
    joint = np.empty(failures + len(steps), steps.dtype)
    for number in range(len(joint)):
        joint[number] = arrays.failures[number] if number < failures else steps[number - failures]
    return joint


@inner
def _is_failure(arrays: SituationArrays, step: Record) -> bool:
    found = False
    for failure in arrays.failures:
        found |= step.do == END and step.call == failure.call
    return found


@kernel
def sorted_steps(steps: Array, routes: RouteTable) -> Array:
    """By call, an end before a start. So the order in which they are given does not matter."""
    result = np.empty(len(steps), steps.dtype)
    for count, step in enumerate(steps):
        while count > 0 and _rank(result[count - 1], routes) > _rank(step, routes):
            result[count] = result[count - 1]
            count -= 1
        result[count] = step
    return result


@inner
def _rank(step: Record, routes: RouteTable) -> tuple[int, int]:
    if step.do != ADD:
        return step.call + 0, step.do + 0
    first, end = routes.starts[step.route], routes.starts[step.route + 1]
    way = routes.tracks[first] << 18 | routes.tracks[end - 1]
    return ((step.time + 1) << 36 | way) * 4 + step.service, (step.line << 32) + step.unit


@inner
def _rows_to_add(arrays: SituationArrays, routes: RouteTable, steps: Array) -> int:
    rows = 0
    for step in steps:
        if step.route != NONE:
            rows += routes.starts[step.route + 1] - routes.starts[step.route] + 1
        if step.do == DIVERT or _is_failure(arrays, step):
            train = arrays.railway.published.services[arrays.railway.train_of[step.call]]
            rows += train.last - train.first + 1
    return rows


@inner
def _begin(arrays: SituationArrays, day: Day, timing: Array, steps: Array) -> int:
    begin = arrays.rules.trouble
    for service in day.services:
        if service.changed and day.calls[service.first].published == NONE:
            begin = min(begin, timing[service.first].due_departure)
    for step in steps:
        due = step.time if step.do == ADD else arrays.timing[step.call].due_arrival
        begin = min(begin, due, step.time if step.do == RETIME else due)
    return max(begin - arrays.rules.headway, arrays.rules.past)


@inner
def _calm(arrays: SituationArrays, day: Day, steps: Array, surplus: Array) -> int:
    """A unit that ends up elsewhere may be missed long after the last train has been late."""
    published, over, seen = arrays.railway.published, arrays.rules.over, NONE
    for step in steps:
        if step.do != ADD and arrays.railway.train_of[step.call] != seen:
            seen = arrays.railway.train_of[step.call]
            train = published.services[seen]
            _move_unit(published, train, surplus, -1)
            over = max(over, published.calls[train.last].arrival + train.turn)
    for service in day.services:
        if service.changed and service.kind != BUS:
            _move_unit(day, service, surplus, 1)
    for units in surplus.flat:
        if units:
            return arrays.rules.calm
    return min(over, arrays.rules.calm)


@inner
def _move_unit(day: Day, service: Record, surplus: Array, units: int) -> None:
    surplus[day.calls[service.first].station, service.unit_type] -= units
    surplus[day.calls[service.last].station, service.unit_type] += units * (not service.fails)


@inner
def _lay_train(
    arrays: SituationArrays,
    routes: RouteTable,
    layout: Layout,
    train: Record,
    steps: Array,
    count: int,
    free: int,
) -> tuple[int, int]:
    """Lays out each stretch that the train runs. Returns the next free service and call."""
    start, unit = train.first, NONE
    for number in range(len(steps) + 1):
        do, call = (
            (steps[number].do, steps[number].call) if number < len(steps) else (END, train.last)
        )
        if do == HOLD:
            layout.timing[call].not_before = max(layout.timing[call].not_before, steps[number].time)
        elif do == RETIME:
            _retime(arrays, layout, train, call, steps[number].time)
        elif do in (SKIP, STOP) and start != NONE and start < call < train.last:
            _set_stop(arrays, layout, call, do == STOP)
        elif do == START and (start < 0 or start == call):
            start, unit = call, steps[number].unit
        elif do == END and start != NONE and not _runs_on(arrays, steps, number):
            if start < call:
                layout.day.services[count] = train
                service = layout.day.services[count]
                service.first, service.last, service.takes = start, call, unit
                service.changed = len(steps) > 0
                stops = layout.day.calls[call].stops
                _trim(arrays, layout, service, train)
                free = _divert(arrays, routes, layout, service, steps, free)
                _shorten(arrays, layout, service, steps)
                if number < len(steps) and _is_failure(arrays, steps[number]):
                    free = _fail(layout, service, steps[number], free)
                    layout.day.calls[call].stops = stops
                count += 1
            start, unit = NONE, NONE
    return count, free


@inner
def _shorten(arrays: SituationArrays, layout: Layout, service: Record, steps: Array) -> None:
    """Only where a train of coupled units sets out from its origin."""
    for step in steps:
        is_here = step.do == SHORTEN and step.call == layout.day.calls[service.first].published
        units = arrays.timing[step.call].units
        if is_here and units > 1 and not service.detaches:
            service.detaches = True
            if service.capacity != UNLIMITED:
                service.capacity = service.capacity * (units - 1) // units


@inner
def _runs_on(arrays: SituationArrays, steps: Array, end: int) -> bool:
    """A train that is to end and start again at one call just runs on, unless it has failed."""
    starts = False
    for step in steps[end:]:
        starts |= step.do == START and step.call == steps[end].call
    return starts and not _is_failure(arrays, steps[end])


@inner
def _fail(layout: Layout, service: Record, failure: Record, free: int) -> int:
    """Moves the service to rows of its own, as another unit may take over from the same call."""
    if service.last == failure.call:
        first, free = free, _copy(layout, service.first, service.last, free, False)
        service.first, service.last = first, free - 1
    service.fails, layout.timing[service.last].not_before = True, failure.time
    return free


@inner
def _retime(arrays: SituationArrays, layout: Layout, train: Record, call: int, time: int) -> None:
    shift = time - layout.timing[call].due_departure
    for row in range(call, train.last + 1):
        timing = layout.timing[row]
        held_until = timing.not_before if timing.not_before > timing.due_departure else 0
        timing.due_departure += shift
        timing.not_before = max(timing.due_departure, held_until)
        if timing.seen_departure == NONE:
            timing.not_before = max(timing.not_before, arrays.past.known_until)
        if row > call or row == train.first:
            timing.due_arrival += shift


@inner
def _set_stop(arrays: SituationArrays, layout: Layout, call: int, stops: bool) -> None:
    """A stop costs its dwell, and the time lost in starting, but at most half of the next run."""
    if layout.day.calls[call].stops != stops:
        timing, rules = layout.timing[call], arrays.rules
        lost = min(rules.stop_loss, (timing.run + stops) // 2)
        layout.day.calls[call].stops = stops
        timing.least_dwell = max(timing.least_dwell, rules.dwell) if stops else 0
        timing.run += lost if stops else -lost
        timing.least_run = max(0, timing.least_run + (lost if stops else -lost))


@inner
def _trim(arrays: SituationArrays, layout: Layout, service: Record, train: Record) -> None:
    """A train that starts or ends on its way stops there, even where it was to pass."""
    calls, timing = layout.day.calls, layout.timing[service.first]
    if service.first != train.first:
        timing.not_before = max(timing.not_before, arrays.past.notice[service.first])
        if not calls[service.first].stops:
            calls[service.first].stops = True
            timing.least_run += arrays.rules.stop_loss
            timing.run += arrays.rules.stop_loss
    if service.last != train.last:
        calls[service.last].stops = True
        service.turn = arrays.rules.turn


@inner
def _divert(
    arrays: SituationArrays,
    routes: RouteTable,
    layout: Layout,
    service: Record,
    steps: Array,
    free: int,
) -> int:
    """If the service takes a detour, moves it to new rows with the detour spliced in."""
    calls, timing = layout.day.calls, layout.timing
    first, source = free, service.first
    for step in steps:
        if step.do == DIVERT and source <= step.call and step.rejoin <= service.last:
            trip = find_trip(arrays.past, step.call, NONE, step.route, NONE)
            if starts_elsewhere(arrays.railway, routes, step):
                leaves, service.takes = free, step.unit
                _set_out(arrays, routes, layout, step, trip, leaves)
            else:
                leaves = _copy(layout, source, step.call, free, free > first) - 1
                timing[leaves].not_before = max(
                    timing[leaves].not_before, arrays.past.notice[step.call]
                )
            free = _lay_route(arrays, routes, layout, step.route, leaves, False, True)
            recall(arrays.past, trip, timing, leaves)
            if ends_elsewhere(arrays.railway, routes, step):
                service.turn = arrays.rules.turn
            else:
                reached = timing[free - 1].due_arrival
                calls[free - 1], timing[free - 1] = calls[step.rejoin], timing[step.rejoin]
                timing[free - 1].due_arrival = min(timing[free - 1].due_arrival, reached)
            source = step.rejoin
    if free > first:
        free = _copy(layout, source, service.last, free, True)
        service.first, service.last = first, free - 1
        for call in range(first + 1, free - 1):
            is_new = timing[call - 1].slot == NONE or timing[call].slot == NONE
            if is_new and calls[call - 1].station == calls[call + 1].station:
                timing[call].least_dwell = max(timing[call].least_dwell, arrays.rules.turn)
    return free


@inner
def _set_out(
    arrays: SituationArrays, routes: RouteTable, layout: Layout, step: Record, trip: int, row: int
) -> None:
    """A train leaves another terminal in the last whole minute that gets it on its way in time."""
    past, rules = arrays.past, arrays.rules
    time = layout.timing[step.rejoin].due_arrival + rules.dwell
    for hop in range(routes.starts[step.route], routes.starts[step.route + 1]):
        time -= arrays.railway.tracks[routes.tracks[hop]].run + rules.dwell
    earliest = rules.first_new_departure if trip == NONE else past.known_until
    left = first_departure(past, trip)
    time = max(time // 60 * 60, earliest) if left == NONE else left
    track = routes.tracks[routes.starts[step.route]]
    _new_call(layout, row, arrays.railway.tracks[track ^ 1].to, time, 0, True)


@inner
def _copy(layout: Layout, first: int, last: int, free: int, has_first: bool) -> int:
    for call in range(first + has_first, last + 1):
        layout.day.calls[free], layout.timing[free] = layout.day.calls[call], layout.timing[call]
        free += 1
    return free


@inner
def _lay_added(
    arrays: SituationArrays,
    routes: RouteTable,
    layout: Layout,
    step: Record,
    service: Record,
    free: int,
) -> int:
    rules, is_bus = arrays.rules, step.service == BUS
    service.train, service.kind, service.line = NONE, step.service, step.line
    service.takes, service.forms, service.turn, service.changed = step.unit, NONE, rules.turn, True
    service.fails, service.detaches, service.ordered_for = False, False, step.time
    if is_bus:
        service.unit_type, service.capacity = 0, rules.bus_capacity
    else:
        like = arrays.railway.published.services[arrays.line_trains[step.line]]
        service.unit_type, service.capacity = like.unit_type, like.capacity
    track = routes.tracks[routes.starts[step.route]]
    time, trip = step.time, find_trip(arrays.past, NONE, step.time, step.route, step.service)
    if trip == NONE:
        time = max(time, rules.first_bus if is_bus else rules.first_new_departure)
    origin = arrays.railway.tracks[track ^ 1].to
    _new_call(layout, free, origin, time, 0, True)
    end = _lay_route(arrays, routes, layout, step.route, free, is_bus, step.service != EMPTY)
    layout.day.calls[end - 1].stops = True
    recall(arrays.past, trip, layout.timing, free)
    service.first, service.last = free, end - 1
    return end


@inner
def _lay_route(
    arrays: SituationArrays,
    routes: RouteTable,
    layout: Layout,
    route: int,
    call: int,
    is_bus: bool,
    stops: bool,
) -> int:
    """Lays new runs from a call that is there already. Returns the next free row."""
    for number in range(routes.starts[route], routes.starts[route + 1]):
        track, timing = arrays.railway.tracks[routes.tracks[number]], layout.timing[call]
        layout.day.calls[call].track = routes.tracks[number]
        timing.run = timing.least_run = int(np.ceil(track.by_road)) if is_bus else track.run
        timing.slot, timing.stranded_until = NONE, 0
        call += 1
        dwell = arrays.rules.dwell if stops else 0
        _new_call(layout, call, track.to, timing.due_departure + timing.run, dwell, stops)
    return call + 1


@inner
def _new_call(layout: Layout, row: int, station: int, due: int, dwell: int, stops: bool) -> None:
    call, timing = layout.day.calls[row], layout.timing[row]
    call.station, call.published, call.track = station, NONE, NONE
    call.arrival, call.departure = due, due + dwell
    call.stops, call.pickup, call.drop_off = stops, True, True
    timing.due_arrival, timing.least_dwell = due, dwell
    timing.due_departure = timing.not_before = due + dwell
    timing.run = timing.least_run = timing.stranded_until = timing.unit_held = timing.units = 0
    timing.slot = timing.seen_arrival = timing.seen_departure = timing.mate = timing.twin = NONE


@inner
def unit_ready(layout: Layout, service: Record, arrival: int) -> int:
    """When its unit can leave again, if the service ends then."""
    return max(arrival + service.turn, layout.timing[service.last].unit_held)


@inner
def _pair(arrays: SituationArrays, day: Day) -> None:
    """So far `takes` names the call where the giving service ends. Makes it name the service."""
    for taker, service in enumerate(day.services):
        call, service.takes = service.takes, NONE
        if call == NONE:
            continue
        for giver, other in enumerate(day.services):
            is_free = other.changed and other.forms == NONE and not other.fails
            if is_free and end_call(arrays.railway, day, other) == call:
                fits = day.calls[other.last].station == day.calls[service.first].station
                if fits and other.unit_type == service.unit_type:
                    service.takes, other.forms = giver, taker
                break
