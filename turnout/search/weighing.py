"""All that is counted of a timed plan before its passengers are seated, in one call."""

from typing import NamedTuple

from turnout.actions.grouping import Grouping, group
from turnout.arrays.day import Day
from turnout.arrays.railway import Railway
from turnout.compiled import Array, kernel, quick_kernel
from turnout.schedule.steps import RouteTable
from turnout.scores.operator import MADE, MISSING, Tally, tally
from turnout.scores.strain import strain

_PER_END_LOST = 0.5
"""A train that does not start from its origin, or reach its terminus, lets down a whole branch."""


class Yardstick(NamedTuple):
    """What is the same for every plan of a search."""

    railway: Railway
    table: Grouping
    speed_limits: Array
    limits: Array
    """By train: its greatest allowed delay."""
    outer_runs: Array
    start: int
    reopening: int
    until: int
    margin: int


@quick_kernel
def weigh(
    by: Yardstick, routes: RouteTable, steps: Array, day: Day
) -> tuple[Tally, int, float, int]:
    """Its tally, its decisions, its strain in orders' worth, and its seconds beyond the limits."""
    counted, too_late = tally(by.railway, day, by.until, by.margin), 0
    decisions, more = _effort(by.table, routes, steps, counted.runs, by.outer_runs)
    more += strain(by.railway, day, by.speed_limits, by.start, by.reopening)
    for train, delay in enumerate(counted.delays):
        too_late += max(0, delay - by.limits[train])
    return counted, decisions, more + counted.totals[0].units_short, too_late


@kernel
def _effort(
    table: Grouping, routes: RouteTable, steps: Array, runs: Array, outer_runs: Array
) -> tuple[int, float]:
    """The decisions in these sorted orders, and what else they weigh, in orders' worth.

    Each kind of action says what that is.
    """
    decisions, more = 0, 0.0
    for number, place in enumerate(group(table, routes, steps, runs == MADE)):
        if place.decision == number:
            decisions += 1
            more += table.types[place.kind].effort
        elif place.head == number:
            step, before = steps[number], steps[number - 1]
            if (step.call, step.time, step.route) != (before.call, before.time, before.route):
                more += table.types[place.kind].per_time
    for run in outer_runs:
        more += _PER_END_LOST * (runs[run] == MISSING)
    return decisions, more
