"""Times and scores many scenarios in one call. A scenario is a row of options, padded with NONE."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array, Record, inner, kernel, record
from turnout.passengers.flows.ride import Notes, Start, ride
from turnout.passengers.flows.table import Flows
from turnout.schedule.layout import lay_out
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.steps import RouteTable
from turnout.schedule.timetable import set_times
from turnout.scores.operator import Tally, tally

# Where its orders and its conditions are.
OPTION = record(first=np.int32, end=np.int32, first_condition=np.int32, end_condition=np.int32)

CONDITION = record(earlier=np.int32, gap=np.int32, later=np.int32)

OUTCOME = record(
    passenger_minutes=np.float64,
    recovery=np.int64,  # in seconds
    late_seconds=np.int64,
    late_events=np.int64,
    is_usable=np.bool_,  # if not, the rest means nothing
)

_SETBACKS = 12


class Model(NamedTuple):
    arrays: SituationArrays
    routes: RouteTable
    options: Array
    conditions: Array
    steps: Array
    """Those that were given come first."""
    given: int
    limits: Array
    """By train: its greatest allowed delay."""
    in_the_way: int
    """How many turns may hold a platform that another train needs: those that were given."""
    shortfalls: int
    """The same for units that are missing, and trains let past a guessed limit of platforms."""
    flows: Flows
    start: Start
    no_notes: Notes
    margin: int
    counts_missing_runs: bool
    trouble_starts: int


@kernel
def simulate(model: Model, scenarios: Array) -> Array:
    outcomes, steps = np.zeros(len(scenarios), OUTCOME), np.empty_like(model.steps)
    arrays = model.arrays
    for step in range(model.given):
        steps[step] = model.steps[step]
    for number in range(len(scenarios)):
        outcome, count = outcomes[number], _gather(model, scenarios[number], steps)
        layout = lay_out(arrays, model.routes, steps[:count])
        is_timed = set_times(arrays, layout, _SETBACKS, model.limits)
        if not (is_timed and _meets_conditions(model, scenarios[number], layout.day)):
            continue
        counted = tally(arrays.railway, layout.day, arrays.rules.until, model.margin)
        if _does_no_harm(model, layout.day, counted):
            cost, _, _ = ride(arrays.railway, model.flows, layout.day, model.start, model.no_notes)
            _sum_up(model, counted.totals[0], outcome)
            outcome.passenger_minutes, outcome.is_usable = cost / 60, True
    return outcomes


@inner
def _gather(model: Model, scenario: Array, steps: Array) -> int:
    count = model.given
    for option in scenario:
        if option != NONE:
            for step in range(model.options[option].first, model.options[option].end):
                steps[count] = model.steps[step]
                count += 1
    return count


@inner
def _sum_up(model: Model, total: Record, outcome: Record) -> None:
    last = max(total.last_late, total.last_missing if model.counts_missing_runs else NONE)
    outcome.recovery = max(0, last - model.trouble_starts)
    outcome.late_seconds, outcome.late_events = total.late_seconds, total.late_events


@inner
def _does_no_harm(model: Model, day: Day, counted: Tally) -> bool:
    in_the_way, shortfalls, is_in_time = 0, counted.totals[0].units_short, True
    for service in day.services:
        in_the_way += service.in_the_way
        shortfalls += service.overfills
    for train, delay in enumerate(counted.delays):
        is_in_time &= delay <= model.limits[train]
    return is_in_time and in_the_way <= model.in_the_way and shortfalls <= model.shortfalls


@inner
def _meets_conditions(model: Model, scenario: Array, day: Day) -> bool:
    is_met = True
    for number in scenario:
        if number != NONE:
            own = model.options[number]
            for row in range(own.first_condition, own.end_condition):
                each = model.conditions[row]
                is_met &= _time(day, each.earlier) + each.gap <= _time(day, each.later)
    return is_met


@inner
def _time(day: Day, event: int) -> int:
    if event == NONE:
        return 0
    return day.calls[event >> 1].departure if event & 1 else day.calls[event >> 1].arrival
