"""The orders that a dispatcher's own action comes to."""

from collections.abc import Sequence
from typing import NamedTuple

from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS
from turnout.editing.builder import PlanBuilder
from turnout.editing.tidying import applicable
from turnout.editing.turning import turnings
from turnout.errors import InputError, Problem
from turnout.model.change import Addition, AtCall, Bus, Cancel, Hold
from turnout.model.clock import format_minute
from turnout.model.plan import Plan
from turnout.model.timetable import Train
from turnout.schedule.steps import ADD, END, HOLD, SKIP, STOP, StepRow
from turnout.words import capitalised, count

_MOST_TRIPS = 200


class Added(NamedTuple):
    text: str
    asked: list[StepRow]
    tiers: Sequence[Sequence[list[StepRow]]]
    """The ways to make a whole plan with them, the likelier first."""


def added(builder: PlanBuilder, plan: Plan, change: Addition) -> Added:
    steps, timed = builder.scheduler.steps(plan.actions), builder.timed_day(plan.actions)
    match change:
        case Bus():
            return _bus(builder, steps, timed, change)
        case Cancel():
            return _cancel(builder, steps, timed, change)
        case Hold():
            return _hold(builder, steps, timed, change)
    return (_turn if change.do == "turn" else _skip)(builder, steps, timed, change)


def _cancel(builder: PlanBuilder, steps: list[StepRow], timed: TimedDay, change: Cancel) -> Added:
    train = _train(builder, change.train)
    number, name = builder.index.train[train.id], timed.words.train(train)
    if number not in timed.services["train"]:
        raise _refusal(f"{name} is cancelled already", "train")
    asked = StepRow(END, builder.index.call(train.id, 0))
    others = [o for o in steps if o.do == ADD or builder.space.train_of[o.call] != number]
    return Added(f"Cancelled {name}", [asked], [list(builder.with_units([*others, asked]))])


def _hold(builder: PlanBuilder, steps: list[StepRow], timed: TimedDay, change: Hold) -> Added:
    call, name, station = _call(builder, timed, change)
    row = _leaving(timed, call, name, station)
    if (time := timed.departure(row)) < (builder.situation.now or 0):
        raise _refusal(f"{name} has left {station}, at {format_minute(time)}")
    asked = StepRow(HOLD, call, time=time + 60 * change.minutes)
    others = [step for step in steps if (step.do, step.call) != (HOLD, call)]
    text = f"Held {name} at {station} for {count(change.minutes, 'minute')}"
    return Added(text, [asked], [[[*others, asked]]])


def _skip(builder: PlanBuilder, steps: list[StepRow], timed: TimedDay, change: AtCall) -> Added:
    call, name, station = _call(builder, timed, change)
    row = _leaving(timed, call, name, station)
    if row in timed.services["first"]:
        raise _refusal(f"{name} starts at {station}, so it cannot run through")
    if not timed.calls["stops"][row]:
        raise _refusal(f"{name} does not stop at {station}")
    others = [step for step in steps if (step.do, step.call) != (STOP, call)]
    asked = [StepRow(SKIP, call)] if others == steps else []
    whole = applicable(builder.scheduler, others + asked)
    return Added(f"Ran {name} through {station} without stopping", asked, [[whole]])


def _turn(builder: PlanBuilder, steps: list[StepRow], timed: TimedDay, change: AtCall) -> Added:
    call, name, station = _call(builder, timed, change)
    asked = StepRow(END, call)
    if change.call == 0:
        raise _refusal(f"{name} starts at {station}. Cancel it instead")
    if asked in steps or call + 1 in builder.index.first_call:
        raise _refusal(f"{name} ends at {station} already")
    return Added(f"Turned {name} at {station}", [asked], turnings(builder, timed, steps, call))


def _bus(builder: PlanBuilder, steps: list[StepRow], timed: TimedDay, change: Bus) -> Added:
    way, times = _way(builder, change), _times(builder, change)
    routes = map(builder.scheduler.routes.number, (way, way[::-1])[: 1 + change.both_ways])
    asked = [StepRow(ADD, time=t, route=route, service=BUS) for route in routes for t in times]
    origin, end = map(timed.words.station, (way[0], way[-1]))
    where = f"between {origin} and {end}" if change.both_ways else f"from {origin} to {end}"
    return Added(f"Added {count(len(asked), 'bus trip')} {where}", asked, [[steps + asked]])


def _way(builder: PlanBuilder, bus: Bus) -> tuple[str, ...]:
    network = builder.situation.case.network
    for field in "origin", "destination":
        if getattr(bus, field) not in network.station:
            raise _refusal(f"there is no station {getattr(bus, field)!r}", field)
    if bus.origin == bus.destination:
        raise _refusal("a bus needs two different stations", "destination")
    way = network.shortest_path(bus.origin, bus.destination)
    if way is None:
        raise _refusal("no line joins these stations, so no time is known for a bus", "destination")
    return way


def _times(builder: PlanBuilder, bus: Bus) -> range:
    rules, last = builder.scheduler.arrays.rules, bus.first if bus.last is None else bus.last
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


def _train(builder: PlanBuilder, train_id: str) -> Train:
    if train_id not in builder.situation.case.train:
        raise _refusal(f"there is no train {train_id!r}", "train")
    return builder.situation.case.train[train_id]


def _call(builder: PlanBuilder, timed: TimedDay, change: AtCall | Hold) -> tuple[int, str, str]:
    """The published call, and what its train and its station are called."""
    train = _train(builder, change.train)
    if change.call >= len(train.calls):
        raise _refusal(f"the calls of {train.id} go from 0 to {len(train.calls) - 1}")
    station = timed.words.station(train.calls[change.call].station)
    return builder.index.call(train.id, change.call), timed.words.train(train), station


def _leaving(timed: TimedDay, call: int, name: str, station: str) -> int:
    rows = timed.runs[timed.calls["published"][timed.runs] == call]
    if not len(rows):
        raise _refusal(f"in this plan, {name} does not go on from {station}")
    return int(rows[0])


def _refusal(cause: str, field: str | None = "call") -> InputError:
    return InputError(Problem(f"{capitalised(cause)}.", field=field))
