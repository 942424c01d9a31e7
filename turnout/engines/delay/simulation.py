"""Times and scores many scenarios in one call. A scenario is a row of options, padded with NONE."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array, Record, inner, kernel, record
from turnout.passengers.flows.ride import Notes, Start, ride
from turnout.passengers.flows.table import Flows
from turnout.schedule.ground import Ground
from turnout.schedule.layout import lay_out
from turnout.schedule.orders import RouteTable
from turnout.schedule.timetable import set_times
from turnout.scores.operator import tally

OPTION = record(
    first=np.int32,  # its orders
    end=np.int32,
    leaves=np.int32,  # a call that must not be left before `leaves_from`, or NONE
    leaves_from=np.int32,
    arrives=np.int32,
    arrives_from=np.int32,
    goes_first=np.int32,  # a call that must be left before `goes_second` is, or NONE
    goes_second=np.int32,
)

OUTCOME = record(
    passenger_minutes=np.float64,
    recovery=np.int64,  # in seconds
    late_seconds=np.int64,
    late_events=np.int64,
    in_the_way=np.int64,  # turns that hold a platform which another train needs
    shortfalls=np.int64,  # of units, and of platforms whose number is a guess
    is_timed=np.bool_,  # False if trains are stuck
    is_sound=np.bool_,  # whether each option's conditions hold, and no train is too late
)

_SETBACKS = 12


class Model(NamedTuple):
    ground: Ground
    routes: RouteTable
    options: Array
    orders: Array
    """Those that were given come first."""
    given: int
    limits: Array
    """By train: its greatest allowed delay."""
    flows: Flows
    start: Start
    no_notes: Notes
    margin: int
    counts_missing_runs: bool
    trouble_starts: int


@kernel
def simulate(model: Model, scenarios: Array) -> Array:
    outcomes, orders = np.zeros(len(scenarios), OUTCOME), np.empty_like(model.orders)
    ground = model.ground
    for order in range(model.given):
        orders[order] = model.orders[order]
    for number in range(len(scenarios)):
        outcome, count = outcomes[number], _gather(model, scenarios[number], orders)
        layout = lay_out(ground, model.routes, orders[:count])
        outcome.is_timed = set_times(ground, layout, _SETBACKS if count > model.given else 400)
        if outcome.is_timed:
            counted = tally(ground.railway, layout.day, ground.rules.until, model.margin)
            _sum_up(model, layout.day, counted.totals[0], outcome)
            outcome.is_sound = _is_sound(model, scenarios[number], layout.day, counted.delays)
            cost, _, _ = ride(ground.railway, model.flows, layout.day, model.start, model.no_notes)
            outcome.passenger_minutes = cost / 60
    return outcomes


@inner
def _gather(model: Model, scenario: Array, orders: Array) -> int:
    count = model.given
    for option in scenario:
        if option != NONE:
            for order in range(model.options[option].first, model.options[option].end):
                orders[count] = model.orders[order]
                count += 1
    return count


@inner
def _sum_up(model: Model, day: Day, total: Record, outcome: Record) -> None:
    last = max(total.last_late, total.last_missing if model.counts_missing_runs else NONE)
    outcome.recovery = max(0, last - model.trouble_starts)
    outcome.late_seconds, outcome.late_events = total.late_seconds, total.late_events
    outcome.shortfalls = total.units_short
    for service in day.services:
        outcome.in_the_way += service.in_the_way
        outcome.shortfalls += service.overfills


@inner
def _is_sound(model: Model, scenario: Array, day: Day, delays: Array) -> bool:
    is_sound, calls = True, day.calls
    for train in range(len(delays)):
        is_sound &= delays[train] <= model.limits[train]
    for number in scenario:
        if number != NONE:
            own = model.options[number]
            is_sound &= own.leaves == NONE or calls[own.leaves].departure >= own.leaves_from
            is_sound &= own.arrives == NONE or calls[own.arrives].arrival >= own.arrives_from
            if own.goes_first != NONE:
                is_sound &= calls[own.goes_first].departure < calls[own.goes_second].departure
    return is_sound
