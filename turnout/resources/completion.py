"""A draft's wishes, and the units found for them, as the orders of a whole plan."""

import numpy as np

from turnout.arrays.day import EMPTY, TRAIN
from turnout.compiled import NONE, Array, Record, inner, kernel
from turnout.resources.roster import Means, roster
from turnout.schedule.layout import Layout, lay_out, sorted_steps
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.steps import ADD, DIVERT, END, START, STEP


@kernel
def complete(arrays: SituationArrays, means: Means, unsorted: Array) -> Array:
    """In a fixed order, so that equal plans give equal arrays."""
    wishes = sorted_steps(unsorted, means.routes)
    layout = lay_out(arrays, means.routes, wishes)
    duties, services = roster(arrays, layout, means), layout.day.services
    steps = np.empty(len(wishes) + 3 * len(services) + len(arrays.railway.published.services), STEP)
    onward = np.full(len(arrays.timing), NONE, np.int32)
    count = service = 0
    for number, train in enumerate(arrays.railway.published.services):
        is_running = False
        while service < len(services) and services[service].train == number:
            if duties[service].start != NONE:
                count = _run_part(
                    arrays, layout, means, duties, service, train, is_running, steps, count
                )
                _note_onward(layout, duties, service, onward)
                is_running = True
            service += 1
        if not is_running:
            count = _write(steps, count, END, train.first, NONE)
    for wish in wishes:
        if wish.do == ADD:
            if duties[service].start != NONE:
                steps[count] = wish
                steps[count].unit = _end_of(layout, duties[service].takes)
                count += 1
            service += 1
        elif _still_applies(layout, wish, onward):
            # Of two times for one call, the later holds.
            is_again = count > 0 and (steps[count - 1].do, steps[count - 1].call) == (
                wish.do,
                wish.call,
            )
            count -= is_again
            if not is_again or wish.time > steps[count].time:
                steps[count] = wish
            count += 1
    return sorted_steps(steps[:count], means.routes)


@inner
def _run_part(
    arrays: SituationArrays,
    layout: Layout,
    means: Means,
    duties: Array,
    service: int,
    train: Record,
    is_running: bool,
    steps: Array,
    count: int,
) -> int:
    own, duty = layout.day.services[service], duties[service]
    start, end = layout.day.calls[duty.start].published, layout.day.calls[own.last].published
    if start != train.first and not is_running:
        count = _write(steps, count, END, train.first, NONE)
    if start != train.first or duty.takes != NONE:
        count = _write(steps, count, START, start, _end_of(layout, duty.takes))
    if end != train.last and not own.fails:
        count = _write(steps, count, END, end, NONE)
    if duty.goes_back != NONE:
        back = steps[count]
        count = _write(steps, count, ADD, NONE, end)
        back.time, back.route, back.line = duty.goes_back, means.ways_back[end], own.line
        back.service = TRAIN if means.terms[own.train].carries else EMPTY
        for cut in range(len(arrays.cuts.rows)):
            if arrays.cuts.rows[cut].units == NONE and arrays.cuts.has_line[cut, own.line]:
                back.service = EMPTY  # with passengers, it would be one of the trains kept
    return count


@inner
def _note_onward(layout: Layout, duties: Array, service: int, onward: Array) -> None:
    """For each published call that the service leaves, the row that it leaves from."""
    own, calls = layout.day.services[service], layout.day.calls
    if own.changed:
        for row in range(duties[service].start, own.last):
            if calls[row].published != NONE:
                onward[calls[row].published] = row


@inner
def _still_applies(layout: Layout, wish: Record, onward: Array) -> bool:
    """An order on the way lapses if its train no longer comes that way."""
    row = onward[wish.call]
    if wish.do != DIVERT or row == NONE:
        return wish.do not in (END, START) and row != NONE
    rejoins = row + 1
    while layout.day.calls[rejoins].published == NONE:
        rejoins += 1
    if layout.timing[row].slot != NONE or layout.day.calls[rejoins].published != wish.rejoin:
        return False
    onward[wish.call] = NONE  # of two detours from one call, the train takes the first
    return True


@inner
def _end_of(layout: Layout, service: int) -> int:
    if service == NONE:
        return NONE
    return layout.day.calls[layout.day.services[service].last].published


@inner
def _write(steps: Array, count: int, do: int, call: int, unit: int) -> int:
    step = steps[count]
    step.do, step.call, step.unit, step.service = do, call, unit, TRAIN
    step.rejoin = step.time = step.route = step.line = NONE
    return count + 1
