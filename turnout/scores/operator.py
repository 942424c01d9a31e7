"""The scores that follow from the timetable alone: cost, deviation and recovery."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS, Day
from turnout.arrays.queue import pop, push
from turnout.arrays.railway import Railway
from turnout.compiled import NONE, Array, Record, inner, kernel, record

LATE = 120
"""An event counts as late beyond this many seconds, unless `delays` sets another margin."""

MISSING, BYPASSED, MADE = range(3)

TALLY = record(
    train_km=np.float64,  # more than published
    bus_km=np.float64,
    cancelled_km=np.float64,
    cancelled_seconds=np.int64,
    late_seconds=np.int64,
    detour_seconds=np.int64,
    added_seconds=np.int64,
    added=np.int64,
    stops=np.int64,  # skipped or added
    units_short=np.int64,
    late_events=np.int64,
    last_late=np.int64,  # the last event that is late, or NONE
    last_missing=np.int64,  # the published departure of the last run that is not made, or NONE
    last_change=np.int64,  # the last arrival of an added service or a missing run, or NONE
)


class Tally(NamedTuple):
    totals: Array
    """One row of TALLY."""
    delays: Array
    """By train: its worst delay, in seconds."""
    units_left: Array
    """By station and unit type: what stands there at the end of the day, spare units aside."""
    runs: Array
    """By published call: whether the run that leaves it is MISSING, BYPASSED or MADE."""


@kernel
def tally(railway: Railway, day: Day, until: int, margin: int) -> Tally:
    published = railway.published
    totals, delays = np.zeros(1, TALLY), np.zeros(len(published.services), np.int32)
    runs = np.zeros(len(published.calls), np.int8)
    total = totals[0]
    total.last_late = total.last_missing = total.last_change = NONE
    for service in day.services:
        if service.train == NONE:
            _count_added(railway, day, service, total)
        else:
            delay = _count_train(railway, day, service, total, runs, margin)
            delays[service.train] = max(delays[service.train], delay)
    _count_missing(railway, total, runs)
    total.units_short, units_left = _count_units(railway, day, until)
    return Tally(totals, delays, units_left, runs)


def back_to_normal(counted: Tally, reopening: int) -> int | None:
    """When the line is open, and all that is late, missing or added has arrived or would have.

    By the recovery time alone, it would pay to cancel a late train's last run, or to pass the train
    off as an extra one. None if nothing is ever amiss.
    """
    *_, last_late, _, last_change = counted.totals.item(0)
    last = max(last_late, last_change)
    return None if last == NONE else max(last, reopening)


@inner
def _count_added(railway: Railway, day: Day, service: Record, total: Record) -> None:
    total.added += 1
    total.last_change = max(total.last_change, day.calls[service.last].arrival)
    total.added_seconds += day.calls[service.last].arrival - day.calls[service.first].departure
    for call in day.calls[service.first : service.last]:
        if service.kind == BUS:
            total.bus_km += _km(railway, call)
        else:
            total.train_km += _km(railway, call)


@inner
def _count_train(
    railway: Railway, day: Day, service: Record, total: Record, runs: Array, margin: int
) -> int:
    """Marks the published runs that the service makes or bypasses. Returns its worst delay."""
    calls, worst, before = day.calls, 0, NONE
    for number in range(service.first, service.last + 1):
        call = calls[number]
        if number < service.last:
            if call.published != NONE and calls[number + 1].published == call.published + 1:
                runs[call.published] = MADE
            else:
                total.train_km += _km(railway, call)
        if call.published == NONE:
            continue
        if before == NONE and number > service.first:  # it has come from another terminal
            total.detour_seconds += call.arrival - calls[service.first].departure
        elif before != NONE and runs[calls[before].published] != MADE:
            total.detour_seconds += call.arrival - calls[before].departure
            for bypassed in range(calls[before].published, call.published):
                runs[bypassed] = BYPASSED
        before = number
        is_first, is_last = number == service.first, number == service.last
        due = railway.published.calls[call.published]
        worst = max(worst, _count_call(call, due, is_first, is_last, total, margin))
    if NONE < before < service.last:  # it ends at another terminal
        total.detour_seconds += calls[service.last].arrival - calls[before].departure
        total.last_change = max(total.last_change, calls[service.last].arrival)
    return worst


@inner
def _count_call(
    call: Record, due: Record, is_first: bool, is_last: bool, total: Record, margin: int
) -> int:
    late_in = 0 if is_first else call.arrival - due.arrival
    late_out = 0 if is_last else call.departure - due.departure
    total.stops += call.stops != due.stops
    if due.stops:
        total.late_seconds += abs(late_in if is_last else late_out)
    if late_in > margin:
        total.late_events += 1
        total.last_late = max(total.last_late, call.arrival)
    if late_out > margin:
        total.late_events += 1
        total.last_late = max(total.last_late, call.departure)
    return max(late_in, late_out)


@inner
def _count_missing(railway: Railway, total: Record, runs: Array) -> None:
    calls = railway.published.calls
    for train in railway.published.services:
        for call in range(train.first, train.last):
            if runs[call] != MADE:
                total.train_km -= _km(railway, calls[call])
                total.last_missing = max(total.last_missing, calls[call].departure)
                total.last_change = max(total.last_change, calls[call + 1].arrival)
            if runs[call] == MISSING:
                total.cancelled_km += _km(railway, calls[call])
                total.cancelled_seconds += calls[call + 1].departure - calls[call].departure


@inner
def _km(railway: Railway, call: Record) -> float:
    """A plan that breaks the rules may jump where there is no section."""
    return 0.0 if call.track == NONE else railway.tracks[call.track].km


@kernel
def _count_units(railway: Railway, day: Day, until: int) -> tuple[int, Array]:
    """How many units stations are short of, at their worst, after the window."""
    units, worst = railway.stock.copy(), np.zeros_like(railway.stock)
    queue = np.zeros(2 * len(day.services) + 1, np.int64)
    for number, service in enumerate(day.services):
        if service.kind == BUS:
            continue
        start, end = day.calls[service.first], day.calls[service.last]
        # Of two events in one second, the unit that becomes ready is first.
        if end.arrival + service.turn <= until:
            units[end.station, service.unit_type] += not service.fails
        elif not service.fails:
            push(queue, end.arrival + service.turn, 0, 2 * number)
        if start.departure > until:
            push(queue, start.departure, 1, 2 * number + 1)
        else:
            units[start.station, service.unit_type] -= 1
    while queue[0] > 0:
        event = pop(queue)[1]
        service, leaves = day.services[event >> 1], event & 1
        place = day.calls[service.first if leaves else service.last].station, service.unit_type
        units[place] += 1 - 2 * leaves
        if leaves:
            worst[place] = max(worst[place], -units[place])
    short = 0
    for station in range(len(worst)):
        missing = 0
        for count in worst[station]:
            missing += count
        short += max(0, missing - railway.stations[station].spare_units)
    return short, units
