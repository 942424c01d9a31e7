"""Finds a unit for each service of a draft, on times that ignore other trains.

Services choose in the order in which they are due. One that finds no unit tries again at its next
turning station, and so on until it has none left and does not run. That is what pairs short-turns:
wherever a train is turned, the first opposite train with no unit picks it up.
"""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS
from turnout.arrays.queue import pop, push
from turnout.compiled import NEVER, NONE, Array, Record, inner, kernel, record
from turnout.resources.cut_units import Left, all_left, send_back, use, when_allowed
from turnout.resources.terms import ANY, SPARE
from turnout.schedule.layout import Layout, unit_ready
from turnout.schedule.platforms import is_limited, is_parked
from turnout.schedule.restrictions import open_to_leave, unhindered_arrival
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.steps import RouteTable
from turnout.schedule.terminals import end_call, start_call

# By service.
DUTY = record(
    start=np.int32,  # the call that it starts from, or NONE if it does not run
    takes=np.int32,  # the service whose turned unit it is given, or NONE
    goes_back=np.int32,  # when its own unit leaves for lack of work, or NONE
)

_TURNED, _LOOSE, _POOLED = range(3)
"""A unit comes from a train that is cut short or ends at another terminal, an added service, or a
train's published end."""

# Unit i comes from service i, and unit i + len(services) is the same one after going back.
_UNIT = record(ready=np.int32, kind=np.int32, is_free=np.bool_, next_here=np.int32)


class Means(NamedTuple):
    terms: Array
    """By train. The last row is for added services."""
    is_open: Array
    """By published call: whether the train's start from there may be changed."""
    ways_back: Array
    """By published call: the route to where a unit that ends there is out of the way, or NONE."""
    routes: RouteTable


class _Sweep(NamedTuple):
    queue: Array
    duties: Array
    units: Array
    units_at: Array
    stock: Array
    spares: Array
    left: Left


@kernel
def roster(arrays: SituationArrays, layout: Layout, means: Means) -> Array:
    services, stations = layout.day.services, arrays.railway.stations
    sweep = _Sweep(
        np.zeros(2 * len(services) + 1, np.int64),
        np.empty(len(services), DUTY),
        np.zeros(2 * len(services), _UNIT),
        np.full(len(stations), NONE, np.int32),
        arrays.railway.stock.copy(),
        np.empty(len(stations), np.int32),
        all_left(arrays, layout, means.is_open),
    )
    for number, station in enumerate(stations):
        sweep.spares[number] = station.spare_units
    for service, own in enumerate(services):
        duty = sweep.duties[service]
        duty.start, duty.takes, duty.goes_back = own.first, NONE, NONE
        if own.kind != BUS:
            _queue_start(arrays, layout, sweep, service)
    lost = 0
    while sweep.queue[0] > 0:
        time, event = pop(sweep.queue)
        while lost < len(arrays.lost_units) and arrays.lost_units[lost].time <= time:
            _lose(layout, sweep, arrays.lost_units[lost])
            lost += 1
        if event & 1:
            _go_back(arrays, layout, means, sweep, event >> 1)
        else:
            _start(arrays, layout, means, sweep, event >> 1, time)
    return sweep.duties


@inner
def _lose(layout: Layout, sweep: _Sweep, lost: Record) -> None:
    """The unit that a train has failed with at its origin: from the stock, or the first in."""
    if sweep.stock[lost.station, lost.unit_type] > 0:
        sweep.stock[lost.station, lost.unit_type] -= 1
        return
    first, number = NONE, sweep.units_at[lost.station]
    while number != NONE:
        unit, other = sweep.units[number], layout.day.services[number % len(sweep.duties)]
        fits = unit.is_free and unit.kind != _TURNED and other.unit_type == lost.unit_type
        if fits and (first == NONE or unit.ready < sweep.units[first].ready):
            first = number
        number = unit.next_here
    if first != NONE:
        sweep.units[first].is_free = False


@inner
def _queue_start(arrays: SituationArrays, layout: Layout, sweep: _Sweep, service: int) -> None:
    own, call = layout.day.services[service], sweep.duties[service].start
    time = layout.timing[call].not_before
    if call != own.first:
        time = max(time, arrays.rules.first_new_departure)
    push(sweep.queue, open_to_leave(arrays, layout, own, call, time), 0, 2 * service)


@inner
def _start(
    arrays: SituationArrays, layout: Layout, means: Means, sweep: _Sweep, service: int, due: int
) -> None:
    own, duty = layout.day.services[service], sweep.duties[service]
    call, terms = layout.day.calls[duty.start], means.terms[own.train]
    is_origin = own.train != NONE and _is_origin(arrays, own, call)
    source = ANY if is_origin or own.train == NONE else terms.source
    latest = due + (terms.patience_at_origin if is_origin else terms.patience)
    must_run = (
        own.train != NONE
        and not means.is_open[start_call(arrays.railway, layout.day, own, duty.start)]
    )
    must_run |= layout.timing[duty.start].seen_departure != NONE
    allowed = when_allowed(arrays.cuts, layout, sweep.left, service, duty.start, due)
    if allowed > due + terms.patience and not must_run:
        _give_back(layout, sweep, own, due)
        _try_further_on(arrays, layout, sweep, service)
        return
    due = due if allowed == NEVER else allowed
    latest = max(latest, due)
    if own.takes != NONE:
        duty.takes = own.takes
        _run(arrays, layout, means, sweep, service, max(due, sweep.units[own.takes].ready))
        return
    unit = _best_unit(arrays, layout, means, sweep, service, due, source, is_origin)
    ready = NEVER if unit == NONE else max(due, sweep.units[unit].ready)
    # A published departure is not kept waiting while there is a unit in the sidings.
    wants_stock = ready > (due if is_origin else latest)
    if wants_stock and _take_stock(sweep, call.station, own.unit_type, source):
        ready = due
    elif ready <= latest or (must_run and unit != NONE):
        sweep.units[unit].is_free = False
        is_turned = sweep.units[unit].kind == _TURNED and not is_origin
        if is_turned and _may_be_named(layout, unit, own, call):
            duty.takes = unit
    elif must_run or (is_origin and due > arrays.rules.until):
        ready = due
    else:
        _try_further_on(arrays, layout, sweep, service)
        return
    _run(arrays, layout, means, sweep, service, ready)


@inner
def _may_be_named(layout: Layout, giver: int, taker: Record, start: Record) -> bool:
    """An order pairs two trains at a station of their own, or two at another terminal."""
    ends_elsewhere = layout.day.calls[layout.day.services[giver].last].published == NONE
    return ends_elsewhere == (taker.train != NONE and start.published == NONE)


@inner
def _give_back(layout: Layout, sweep: _Sweep, own: Record, time: int) -> None:
    """The unit that a service was promised is free for other work, or to go back."""
    giver, own.takes = own.takes, NONE
    if giver != NONE:
        layout.day.services[giver].forms = NONE
        if sweep.units[giver].ready > 0:
            sweep.units[giver].is_free = True
            push(sweep.queue, max(time, sweep.units[giver].ready), 1, 2 * giver + 1)


@inner
def _is_origin(arrays: SituationArrays, service: Record, call: Record) -> bool:
    return call.published == arrays.railway.published.services[service.train].first


@inner
def _take_stock(sweep: _Sweep, station: int, unit_type: int, source: int) -> bool:
    if source >= ANY and sweep.stock[station, unit_type] > 0:
        sweep.stock[station, unit_type] -= 1
        return True
    if source >= SPARE and sweep.spares[station] > 0:
        sweep.spares[station] -= 1
        return True
    return False


@inner
def _best_unit(
    arrays: SituationArrays,
    layout: Layout,
    means: Means,
    sweep: _Sweep,
    service: int,
    due: int,
    source: int,
    is_origin: bool,
) -> int:
    """The one that lets it leave soonest. Published departures leave turned units to the others."""
    services, calls = layout.day.services, layout.day.calls
    own, call = services[service], calls[sweep.duties[service].start]
    best, least = NONE, (NEVER, 0, 0)
    number, before = sweep.units_at[call.station], NONE
    while number != NONE:
        unit, other = sweep.units[number], services[number % len(services)]
        if not unit.is_free and before == NONE:
            sweep.units_at[call.station] = unit.next_here
        elif not unit.is_free:
            sweep.units[before].next_here = unit.next_here
        else:
            before = number
            fits = other.unit_type == own.unit_type and (unit.kind != _POOLED or source >= ANY)
            if fits and unit.kind == _TURNED and not is_origin and own.train != NONE:
                end = end_call(arrays.railway, layout.day, other)
                onward = arrays.railway.published.calls[end].track
                fits = onward != call.track and (
                    other.line == own.line or not means.terms[own.train].same_line
                )
            rank = max(unit.ready, due), unit.kind * (1 - 2 * is_origin), unit.ready + 0
            if fits and rank < least:
                best, least = number, rank
        number = unit.next_here
    return best


@inner
def _try_further_on(arrays: SituationArrays, layout: Layout, sweep: _Sweep, service: int) -> None:
    own, duty = layout.day.services[service], sweep.duties[service]
    tried, duty.start = duty.start, NONE
    for row in range(tried + 1, own.last):
        call = layout.day.calls[row]
        is_joined = layout.timing[row - 1].twin != NONE and layout.timing[row].twin != NONE
        if call.published != NONE and arrays.railway.stations[call.station].turn and not is_joined:
            duty.start = row
            _queue_start(arrays, layout, sweep, service)
            return


@inner
def _run(
    arrays: SituationArrays, layout: Layout, means: Means, sweep: _Sweep, service: int, time: int
) -> None:
    """Runs the service to its end, and leaves its unit there."""
    own, timing, leaves = layout.day.services[service], layout.timing, time
    if own.changed or (time < arrays.rules.calm and timing[own.last].due_arrival >= layout.begin):
        for call in range(sweep.duties[service].start, own.last):
            time = open_to_leave(arrays, layout, own, call, max(time, timing[call].not_before))
            time = unhindered_arrival(layout, call, time) + timing[call + 1].least_dwell
        time -= timing[own.last].least_dwell
    else:
        time += timing[own.last].due_arrival - timing[sweep.duties[service].start].due_departure
    ready = NEVER if own.fails else unit_ready(layout, own, time)
    use(arrays.cuts, layout, sweep.left, service, sweep.duties[service].start, leaves, ready)
    if own.detaches and sweep.duties[service].start == own.first:
        sweep.stock[layout.day.calls[own.first].station, own.unit_type] += 1
    if own.fails:
        return
    end, kind = layout.day.calls[own.last], _POOLED
    if is_parked(arrays, layout, service, own.last):
        kind = _LOOSE if own.train == NONE else _TURNED
    _leave_unit(sweep, service, end.station, ready, kind)
    sweep.units[service].is_free = own.forms == NONE
    has_known_room = arrays.railway.stations[end.station].sidings != NONE
    if kind == _TURNED and (has_known_room or is_limited(arrays, end.station)):
        push(sweep.queue, ready + means.terms[own.train].stand, 1, 2 * service + 1)


@inner
def _go_back(
    arrays: SituationArrays, layout: Layout, means: Means, sweep: _Sweep, service: int
) -> None:
    """A unit that has found no work leaves as soon as it was ready."""
    own, unit = layout.day.services[service], sweep.units[service]
    route = means.ways_back[end_call(arrays.railway, layout.day, own)]
    if not unit.is_free or route == NONE:
        return
    unit.is_free, sweep.duties[service].goes_back = False, unit.ready
    time, station = max(unit.ready, arrays.rules.first_new_departure), NONE
    for hop in range(means.routes.starts[route], means.routes.starts[route + 1]):
        track = arrays.railway.tracks[means.routes.tracks[hop]]
        time, station = time + track.run + arrays.rules.dwell, track.to
    send_back(sweep.left, service, station, time + arrays.rules.turn)
    _leave_unit(sweep, service + len(sweep.duties), station, time + arrays.rules.turn, _LOOSE)


@inner
def _leave_unit(sweep: _Sweep, number: int, station: int, ready: int, kind: int) -> None:
    unit = sweep.units[number]
    unit.ready, unit.kind, unit.is_free = ready, kind, True
    unit.next_here, sweep.units_at[station] = sweep.units_at[station], number
