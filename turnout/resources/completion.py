"""A draft's wishes, and the units found for them, as the orders of a whole plan."""

import numpy as np

from turnout.arrays.day import EMPTY, TRAIN
from turnout.compiled import NONE, Array, Record, inner, kernel
from turnout.resources.roster import Means, roster
from turnout.schedule.layout import Layout, lay_out, sorted_steps
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.steps import ADD, DIVERT, END, START, STEP
from turnout.schedule.terminals import end_call, start_call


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
                _note_onward(arrays, layout, duties, service, onward)
                is_running = True
            service += 1
        if not is_running:
            count = _write(steps, count, END, train.first, NONE)
    for wish in wishes:
        if wish.do == ADD:
            if duties[service].start != NONE:
                steps[count] = wish
                steps[count].unit = _end_of(arrays, layout, duties[service].takes)
                count += 1
            service += 1
        elif _still_applies(arrays, layout, wish, onward):
            # Of two times for one call, the later holds.
            is_again = count > 0 and (steps[count - 1].do, steps[count - 1].call) == (
                wish.do,
                wish.call,
            )
            count -= is_again
            if not is_again or wish.time > steps[count].time:
                steps[count] = wish
            if wish.do == DIVERT:
                steps[count].unit = _unit_elsewhere(arrays, layout, duties, wish)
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
    start = start_call(arrays.railway, layout.day, own, duty.start)
    end = end_call(arrays.railway, layout.day, own)
    is_on_its_way = layout.day.calls[duty.start].published != NONE
    if start != train.first and not is_running:
        count = _write(steps, count, END, train.first, NONE)
    if is_on_its_way and (start != train.first or duty.takes != NONE):
        count = _write(steps, count, START, start, _end_of(arrays, layout, duty.takes))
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
def _note_onward(
    arrays: SituationArrays, layout: Layout, duties: Array, service: int, onward: Array
) -> None:
    """For each published call that the service leaves, the row that it leaves from."""
    own, calls = layout.day.services[service], layout.day.calls
    if own.changed:
        start = duties[service].start
        onward[start_call(arrays.railway, layout.day, own, start)] = start
        for row in range(start + 1, own.last):
            if calls[row].published != NONE:
                onward[calls[row].published] = row


@inner
def _still_applies(arrays: SituationArrays, layout: Layout, wish: Record, onward: Array) -> bool:
    """An order on the way lapses if its train no longer comes that way."""
    row, calls, railway = onward[wish.call], layout.day.calls, arrays.railway
    if wish.do != DIVERT or row == NONE:
        return wish.do not in (END, START) and row != NONE and calls[row].published != NONE
    rejoins = row + 1
    while calls[rejoins].published == NONE and calls[rejoins].track != NONE:
        rejoins += 1
    rejoin = calls[rejoins].published
    if rejoin == NONE:  # it ends at another terminal
        rejoin = railway.published.services[railway.train_of[wish.call]].last
    if layout.timing[row].slot != NONE or rejoin != wish.rejoin:
        return False
    onward[wish.call] = NONE  # of two detours from one call, the train takes the first
    return True


@inner
def _unit_elsewhere(arrays: SituationArrays, layout: Layout, duties: Array, wish: Record) -> int:
    """The unit that a diversion names, if it starts its train from another terminal."""
    train = arrays.railway.train_of[wish.call]
    if wish.call == arrays.railway.published.services[train].first:
        for service, own in enumerate(layout.day.services):
            if own.train == train and layout.day.calls[own.first].published == NONE:
                return _end_of(arrays, layout, duties[service].takes)
    return NONE


@inner
def _end_of(arrays: SituationArrays, layout: Layout, service: int) -> int:
    if service == NONE:
        return NONE
    return end_call(arrays.railway, layout.day, layout.day.services[service])


@inner
def _write(steps: Array, count: int, do: int, call: int, unit: int) -> int:
    step = steps[count]
    step.do, step.call, step.unit, step.service = do, call, unit, TRAIN
    step.rejoin = step.time = step.route = step.line = NONE
    return count + 1
