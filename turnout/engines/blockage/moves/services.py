"""Moves that send trains and units where none was published to go."""

from dataclasses import replace

import numpy as np

from turnout.arrays.day import BUS, EMPTY, TRAIN
from turnout.compiled import NONE
from turnout.engines.blockage.draft import Draft
from turnout.engines.blockage.moves.move import Start
from turnout.model.clock import next_minute
from turnout.schedule.orders import ADD, END, Order, from_array


def divert(start: Start) -> Draft | None:
    """One train goes round the closure, or its whole line does."""
    scene, chosen = start.scene, start.crossing()
    if not chosen or not (detours := scene.ways.detours(chosen)):
        return None
    route, draft = start.dice.choice(detours).route, start.draft
    for crossing in [chosen] if start.chance(0.5) else scene.alike(chosen):
        for detour in scene.ways.detours(crossing):
            if detour.route == route and crossing.is_hit:
                draft = draft.recut({crossing: None}).plus(detour)
    return draft


def add_train(start: Start) -> Draft | None:
    """An extra train from a spare or idle unit, towards where the trains that are hit go."""
    scene, crossing = start.scene, start.crossing()
    origins = idle_units(start)
    if not crossing or not origins:
        return None
    origin, ready = start.dice.choice(origins)
    train, closure = scene.index.case.trains[crossing.train], scene.closures[crossing.closure]
    stations = scene.index.case.network.station
    targets = [c.station for c in train.calls if stations[c.station].turn] or [origin]
    if start.chance(0.3):
        targets = [train.calls[0].station, train.calls[-1].station]
    goes_round = start.chance(0.7)
    way = scene.ways.path(
        origin,
        start.dice.choice(targets),
        train.unit_type,
        crossing.closure if goes_round else None,
    )
    first = next_minute(max(ready, scene.rules.first_new_departure, closure.start))
    last = min(scene.rules.until, max(first, closure.end) + 1200)
    if not way or len(way) < 2 or first > last:
        return None
    time = first if start.chance(0.2) else start.dice.randrange(first, last + 1, 60)
    route = scene.scheduler.routes.number(way)
    return start.draft.plus(Order(ADD, time=time, route=route, line=crossing.line))


def move_unit(start: Start) -> Draft | None:
    """An empty unit, from a station that ends the day with too many to one with too few."""
    scene = start.scene
    surplus = start.tally.units_left - scene.units_left
    gaps = np.argwhere(surplus < 0).tolist()
    if not gaps:
        return None
    target, unit_type = start.dice.choice(gaps)
    can_give = (surplus[:, unit_type] > 0) | (scene.index.railway.stations["spare_units"] > 0)
    origins = np.flatnonzero(can_give & scene.index.railway.stations["turn"]).tolist()
    like = scene.index.railway.published.services[scene.scheduler.ground.line_trains]
    lines = like["line"][like["unit_type"] == unit_type].tolist()
    if not origins or not lines:
        return None
    name = list(scene.index.unit_type)[unit_type]
    way = scene.ways.path(scene.codes[start.dice.choice(origins)], scene.codes[target], name, None)
    first = next_minute(max(scene.rules.first_new_departure, scene.scheduler.situation.start))
    if way and scene.ways.is_closed(way):
        first = max(first, next_minute(scene.reopening))
    if not way or len(way) < 2 or first > scene.rules.until:
        return None
    time = start.dice.randrange(first, scene.rules.until + 1, 60)
    route = scene.scheduler.routes.number(way)
    return start.draft.plus(Order(ADD, time=time, route=route, service=EMPTY, line=lines[0]))


def retime(start: Start) -> Draft | None:
    """An added service or a hold is earlier or later. Buses that leave together mostly stay so."""
    orders, rules = list(start.draft.orders), start.scene.rules
    if not (timed := [n for n, order in enumerate(orders) if order.time != NONE]):
        return None
    number = start.dice.choice(timed)
    minutes = start.dice.choice((-1, 1)) * start.dice.choice((1, 1, 2, 3, 5, 8, 15))
    old, time = orders[number], orders[number].time + 60 * minutes
    if not max(0, rules.first_new_departure) <= time <= rules.until:
        return None
    for each in [n for n in timed if orders[n] == old] if start.chance(0.6) else [number]:
        orders[each] = old._replace(time=time)
    return replace(start.draft, orders=tuple(orders))


def reshape(start: Start) -> Draft | None:
    """An extra train goes one turning station further or less far, or takes passengers or not."""
    scene, orders = start.scene, list(start.draft.orders)
    if not (added := [n for n, o in enumerate(orders) if o.do == ADD and o.service != BUS]):
        return None
    number = start.dice.choice(added)
    order, network = orders[number], scene.index.case.network
    way, how = scene.scheduler.routes.stations[order.route], start.dice.random()
    if how < 0.15:
        orders[number] = order._replace(service=TRAIN if order.service == EMPTY else EMPTY)
        return replace(start.draft, orders=tuple(orders))
    unit_type = scene.index.case.trains[scene.scheduler.ground.line_trains[order.line]].unit_type
    if how < 0.55:
        way = way[: start.near(range(len(way) - 1, 0, -1))]
    else:
        onward = start.dice.choice(list(network.neighbours[way[-1]]))
        way += (scene.ways.path(way[-1], onward, unit_type, None) or ())[1:]
    if len(set(way)) < max(2, len(way)) or not network.station[way[-1]].turn:
        return None
    orders[number] = order._replace(route=scene.scheduler.routes.number(way))
    return replace(start.draft, orders=tuple(orders))


def idle_units(start: Start) -> list[tuple[str, int]]:
    """Where one stands, and from when."""
    scene, orders = start.scene, from_array(start.parent.orders)
    stations = scene.index.case.network.stations
    idle = [(station.code, 0) for station in stations if station.spare_units and station.turn]
    taken = {order.unit for order in orders}
    for order in orders:
        is_turn = (
            order.do == END and order.call != scene.index.first_call[scene.train_of[order.call]]
        )
        if is_turn and order.call not in taken:
            ready = int(start.day.calls["arrival"][order.call]) + scene.rules.turn
            idle.append((scene.codes[scene.station_of[order.call]], ready))
    return idle
