"""The ways to turn a train where the dispatcher says."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from turnout.briefing.reading import Reading
from turnout.changing.bench import Bench
from turnout.compiled import NONE
from turnout.engines.blockage.carrying_on import cuts_in
from turnout.engines.blockage.draft import Cut
from turnout.schedule.orders import END, START, Order

_PARTNERS = 3
_DUE_BEFORE, _DUE_AFTER = 20 * 60, 60 * 60
"""Around when the unit is ready, for a train that it could form."""


def turnings(
    bench: Bench, reading: Reading, orders: list[Order], call: int
) -> list[list[list[Order]]]:
    """Its unit forms a train that was to come from beyond. Failing that, it goes back by itself."""
    ended = list(_ended(bench, orders, call))
    formed = (
        ways
        for back in _trains_back(bench, reading, call)
        if (ways := [way for each in ended for way in _forming(bench, each, call, back)])
    )
    paired = [way for ways in islice(formed, _PARTNERS) for way in ways]
    return [[whole for way in tier for whole in bench.with_units(way)] for tier in (paired, ended)]


def _ended(bench: Bench, orders: list[Order], call: int) -> Iterator[list[Order]]:
    """If it was to end elsewhere, that moves. If it meets a closure, it may go on beyond."""
    old = next((cut for cut in _cuts(bench, orders, call) if call < cut.start), None)
    if old:
        rest = (order for order in orders if order != Order(END, old.end))
        yield [*(_freed(order, old.end) for order in rest), Order(END, call)]
        return
    yield [*orders, Order(END, call)]
    for crossing in bench.scene.hit:
        if crossing.train == bench.scene.train_of[call] and call <= crossing.entry:
            yield [*orders, Order(END, call), Order(START, crossing.starts[0])]


def _trains_back(bench: Bench, reading: Reading, call: int) -> list[int]:
    """Their calls at the station. Those of its own line come first, then the nearest in time."""
    index, train_of = bench.index, bench.index.railway.train_of
    calls, trains = index.railway.published
    own, others = trains[train_of[call]], trains[train_of]
    ready = max(reading.arrival(call), calls["arrival"][call]) + bench.scene.rules.turn
    wait = calls["departure"] - ready
    fits = (calls["track"] == calls["track"][call - 1] ^ 1) & (train_of != train_of[call])
    fits &= (others["unit_type"] == own["unit_type"]) & bench.scene.options.is_open
    backs = np.flatnonzero(fits & (wait >= -_DUE_BEFORE) & (wait <= _DUE_AFTER)).tolist()
    return sorted(backs, key=lambda back: (others["line"][back] != own["line"], abs(wait[back])))


def _forming(bench: Bench, orders: list[Order], call: int, back: int) -> Iterator[list[Order]]:
    """No train is robbed of a unit that another turn gives it."""
    scene, train = bench.scene, bench.scene.train_of[back]
    start = Order(START, back, unit=call)
    old = next((cut for cut in reversed(_cuts(bench, orders, back)) if cut.end <= back), None)
    if old:
        before = [order for order in orders if (order.do, order.call) == (START, old.start)]
        if all(order.unit == NONE for order in before):
            yield [*(order for order in orders if order not in before), start]
        return
    origin = bench.index.first_call[train]
    if back == origin:
        yield [*(o for o in orders if (o.do, o.call) != (START, origin)), start]
        return
    closed = (c for c in scene.hit if c.train == train and c.exit <= back)
    ends = [crossing.ends[0] for crossing in closed]
    ends += [origin] if scene.options.is_open[origin] else []
    yield from ([*orders, Order(END, end), start] for end in ends)


def _freed(order: Order, call: int) -> Order:
    """A train that was to take the unit there looks for another."""
    return order._replace(unit=NONE) if (order.do, order.unit) == (START, call) else order


def _cuts(bench: Bench, orders: list[Order], call: int) -> list[Cut]:
    train_of = bench.scene.train_of
    return [cut for cut in cuts_in(bench.scene, orders) if train_of[cut.end] == train_of[call]]
