"""A draft's wishes, and the units found for them, as the orders of a whole plan."""

import numpy as np

from turnout.arrays.day import EMPTY, TRAIN
from turnout.compiled import NONE, Array, Record, inner, kernel
from turnout.engines.blockage.roster import Means, roster
from turnout.schedule.ground import Ground
from turnout.schedule.layout import Layout, lay_out, sorted_orders
from turnout.schedule.orders import ADD, DIVERT, END, ORDER, START


@kernel
def complete(ground: Ground, means: Means, unsorted: Array) -> Array:
    """In a fixed order, so that equal plans give equal arrays."""
    wishes = sorted_orders(unsorted, means.routes)
    layout = lay_out(ground, means.routes, wishes)
    duties, services = roster(ground, layout, means), layout.day.services
    orders = np.empty(
        len(wishes) + 3 * len(services) + len(ground.railway.published.services), ORDER
    )
    onward = np.full(len(ground.timing), NONE, np.int32)
    count = service = 0
    for number, train in enumerate(ground.railway.published.services):
        is_running = False
        while service < len(services) and services[service].train == number:
            if duties[service].start != NONE:
                count = _run_part(layout, means, duties, service, train, is_running, orders, count)
                _note_onward(layout, duties, service, onward)
                is_running = True
            service += 1
        if not is_running:
            count = _write(orders, count, END, train.first, NONE)
    for wish in wishes:
        if wish.do == ADD:
            if duties[service].start != NONE:
                orders[count] = wish
                orders[count].unit = _end_of(layout, duties[service].takes)
                count += 1
            service += 1
        elif _still_applies(layout, wish, onward):
            orders[count] = wish
            count += 1
    return sorted_orders(orders[:count], means.routes)


@inner
def _run_part(
    layout: Layout,
    means: Means,
    duties: Array,
    service: int,
    train: Record,
    is_running: bool,
    orders: Array,
    count: int,
) -> int:
    own, duty = layout.day.services[service], duties[service]
    start, end = layout.day.calls[duty.start].published, layout.day.calls[own.last].published
    if start != train.first and not is_running:
        count = _write(orders, count, END, train.first, NONE)
    if start != train.first or duty.takes != NONE:
        count = _write(orders, count, START, start, _end_of(layout, duty.takes))
    if end != train.last and not own.fails:
        count = _write(orders, count, END, end, NONE)
    if duty.goes_back != NONE:
        back = orders[count]
        count = _write(orders, count, ADD, NONE, end)
        back.time, back.route, back.line = duty.goes_back, means.ways_back[end], own.line
        back.service = TRAIN if means.terms[own.train].carries else EMPTY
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
def _write(orders: Array, count: int, do: int, call: int, unit: int) -> int:
    order = orders[count]
    order.do, order.call, order.unit, order.service = do, call, unit, TRAIN
    order.rejoin = order.time = order.route = order.line = NONE
    return count + 1
