"""The orders that a dispatcher's own action comes to."""

from collections.abc import Sequence
from typing import NamedTuple

from turnout.arrays.day import BUS
from turnout.briefing.reading import Reading
from turnout.changing.bench import Bench
from turnout.changing.tidying import applicable
from turnout.changing.turning import turnings
from turnout.errors import InputError, Problem
from turnout.model.change import Addition, AtCall, Bus, Cancel, Hold
from turnout.model.clock import format_minute
from turnout.model.plan import Plan
from turnout.model.timetable import Train
from turnout.schedule.orders import ADD, END, HOLD, SKIP, STOP, Order
from turnout.words import capitalised, count

_MOST_TRIPS = 200


class Added(NamedTuple):
    text: str
    asked: list[Order]
    tiers: Sequence[Sequence[list[Order]]]
    """The ways to make a whole plan with them, the likelier first."""


def added(bench: Bench, plan: Plan, change: Addition) -> Added:
    orders, reading = bench.scheduler.orders(plan.actions), bench.reading(plan.actions)
    match change:
        case Bus():
            return _bus(bench, orders, reading, change)
        case Cancel():
            return _cancel(bench, orders, reading, change)
        case Hold():
            return _hold(bench, orders, reading, change)
    return (_turn if change.do == "turn" else _skip)(bench, orders, reading, change)


def _cancel(bench: Bench, orders: list[Order], reading: Reading, change: Cancel) -> Added:
    train = _train(bench, change.train)
    number, name = bench.index.train[train.id], reading.words.train(train)
    if number not in reading.services["train"]:
        raise _refusal(f"{name} is cancelled already", "train")
    asked = Order(END, bench.index.call(train.id, 0))
    others = [o for o in orders if o.do == ADD or bench.scene.train_of[o.call] != number]
    return Added(f"Cancelled {name}", [asked], [list(bench.with_units([*others, asked]))])


def _hold(bench: Bench, orders: list[Order], reading: Reading, change: Hold) -> Added:
    call, name, station = _call(bench, reading, change)
    row = _leaving(reading, call, name, station)
    if (time := reading.departure(row)) < (bench.situation.now or 0):
        raise _refusal(f"{name} has left {station}, at {format_minute(time)}")
    asked = Order(HOLD, call, time=time + 60 * change.minutes)
    others = [order for order in orders if (order.do, order.call) != (HOLD, call)]
    text = f"Held {name} at {station} for {count(change.minutes, 'minute')}"
    return Added(text, [asked], [[[*others, asked]]])


def _skip(bench: Bench, orders: list[Order], reading: Reading, change: AtCall) -> Added:
    call, name, station = _call(bench, reading, change)
    row = _leaving(reading, call, name, station)
    if row in reading.services["first"]:
        raise _refusal(f"{name} starts at {station}, so it cannot run through")
    if not reading.calls["stops"][row]:
        raise _refusal(f"{name} does not stop at {station}")
    others = [order for order in orders if (order.do, order.call) != (STOP, call)]
    asked = [Order(SKIP, call)] if others == orders else []
    whole = applicable(bench.scheduler, others + asked)
    return Added(f"Ran {name} through {station} without stopping", asked, [[whole]])


def _turn(bench: Bench, orders: list[Order], reading: Reading, change: AtCall) -> Added:
    call, name, station = _call(bench, reading, change)
    asked = Order(END, call)
    if change.call == 0:
        raise _refusal(f"{name} starts at {station}. Cancel it instead")
    if asked in orders or call + 1 in bench.index.first_call:
        raise _refusal(f"{name} ends at {station} already")
    return Added(f"Turned {name} at {station}", [asked], turnings(bench, reading, orders, call))


def _bus(bench: Bench, orders: list[Order], reading: Reading, change: Bus) -> Added:
    way, times = _way(bench, change), _times(bench, change)
    routes = map(bench.scheduler.routes.number, (way, way[::-1])[: 1 + change.both_ways])
    asked = [Order(ADD, time=t, route=route, service=BUS) for route in routes for t in times]
    origin, end = map(reading.words.station, (way[0], way[-1]))
    where = f"between {origin} and {end}" if change.both_ways else f"from {origin} to {end}"
    return Added(f"Added {count(len(asked), 'bus trip')} {where}", asked, [[orders + asked]])


def _way(bench: Bench, bus: Bus) -> tuple[str, ...]:
    network = bench.situation.case.network
    for field in "origin", "destination":
        if getattr(bus, field) not in network.station:
            raise _refusal(f"there is no station {getattr(bus, field)!r}", field)
    if bus.origin == bus.destination:
        raise _refusal("a bus needs two different stations", "destination")
    way = network.shortest_path(bus.origin, bus.destination)
    if way is None:
        raise _refusal("no line joins these stations, so no time is known for a bus", "destination")
    return way


def _times(bench: Bench, bus: Bus) -> range:
    rules, last = bench.scheduler.ground.rules, bus.first if bus.last is None else bus.last
    if not rules.buses:
        raise _refusal("this railway has no buses. A planner can set buses.available", None)
    if bus.first < rules.first_bus:
        raise _refusal(f"no bus can be there before {format_minute(rules.first_bus)}", "first")
    if last < bus.first:
        raise _refusal("the last bus would leave before the first", "last")
    if last > max(rules.until, rules.first_bus):
        until = format_minute(rules.until)
        raise _refusal(f"this disruption is planned up to {until}", "last" if bus.last else "first")
    if last > bus.first and bus.every is None:
        raise _refusal("say how many minutes apart the buses leave", "every")
    times = range(bus.first, last + 1, 60 * (bus.every or 1))
    if len(times) > _MOST_TRIPS:
        raise _refusal(f"that is more than {_MOST_TRIPS} trips each way", "every")
    return times


def _train(bench: Bench, train_id: str) -> Train:
    if train_id not in bench.situation.case.train:
        raise _refusal(f"there is no train {train_id!r}", "train")
    return bench.situation.case.train[train_id]


def _call(bench: Bench, reading: Reading, change: AtCall | Hold) -> tuple[int, str, str]:
    """The published call, and what its train and its station are called."""
    train = _train(bench, change.train)
    if change.call >= len(train.calls):
        raise _refusal(f"the calls of {train.id} go from 0 to {len(train.calls) - 1}")
    station = reading.words.station(train.calls[change.call].station)
    return bench.index.call(train.id, change.call), reading.words.train(train), station


def _leaving(reading: Reading, call: int, name: str, station: str) -> int:
    rows = reading.runs[reading.calls["published"][reading.runs] == call]
    if not len(rows):
        raise _refusal(f"in this plan, {name} does not go on from {station}")
    return int(rows[0])


def _refusal(cause: str, field: str | None = "call") -> InputError:
    return InputError(Problem(f"{capitalised(cause)}.", field=field))
