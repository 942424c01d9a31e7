"""How much a plan asks of the control room, counted without making its decisions in Python."""

from turnout.actions.grouping import (
    EXTRA,
    ONE_HOLD,
    SEQUENCE,
    SHUTTLE,
    UNIT_MOVE,
    Departures,
    group,
)
from turnout.compiled import Array, kernel
from turnout.schedule.steps import RouteTable
from turnout.scores.operator import MADE, MISSING

_PER_END_LOST = 0.5
"""A train that does not start from its origin, or reach its terminus, lets down a whole branch."""
_PER_TIME = (SHUTTLE, 0.15), (SEQUENCE, 0.1), (ONE_HOLD, 0.5), (UNIT_MOVE, 0.5)


@kernel
def effort(
    departures: Departures, routes: RouteTable, steps: Array, runs: Array, outer_runs: Array
) -> tuple[int, float]:
    """The decisions in these sorted orders, and what else they weigh, in orders' worth.

    An extra train needs a crew, and an order takes longer with every time that it names.
    """
    decisions, more = 0, 0.0
    for number, place in enumerate(group(departures, routes, steps, runs == MADE)):
        if place.decision == number:
            decisions += 1
            more += place.kind == EXTRA
        elif place.head == number:
            step, before = steps[number], steps[number - 1]
            if (step.call, step.time, step.route) != (before.call, before.time, before.route):
                for kind, weight in _PER_TIME:
                    more += weight * (place.kind == kind)
    for run in outer_runs:
        more += _PER_END_LOST * (runs[run] == MISSING)
    return decisions, more


@kernel
def seconds_too_late(delays: Array, limits: Array) -> int:
    seconds = 0
    for train, delay in enumerate(delays):
        seconds += max(0, delay - limits[train])
    return seconds
