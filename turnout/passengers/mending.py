"""Brings labels up to date as trains fill.

Costs only rise, so an old label is still a lower bound. Labels are therefore mended only along a
journey that a passenger has found to be out of date.
"""

from numba import uint64 as uint

from turnout.compiled import NONE, Array, Record, inner
from turnout.passengers.choices import mend_choices
from turnout.passengers.labels import FAR, Labels, change_cost, next_run, step_cost, wait_cost
from turnout.passengers.runs import Runs
from turnout.passengers.terms import SECOND, Terms


@inner
def mend(
    runs: Runs, terms: Terms, station: int, labels: Labels, goal: int, first: int, legs: Array
) -> None:
    """Labels anew, last first, the runs of the journey to `station` that starts with `first`."""
    count = 0
    while first != NONE and labels.cost[first, goal] < FAR:
        legs[count].first, legs[count].last = first, labels.last[first, goal]
        first, count = next_run(runs, labels, first, goal), count + 1
    for leg in range(count - 1, -1, -1):
        for number in range(legs[leg].last, legs[leg].first - 1, -1):
            at, run = (uint(number), uint(goal)), runs.runs[uint(number)]
            before = labels.cost[at]
            labels.cost[at], labels.last[at], labels.onward[at] = _label(
                runs, terms, station, labels, number, goal
            )
            if run.slot != NONE and labels.cost[at] != before:
                _mend_waiting(runs, terms, labels, run, goal)
                mend_choices(runs, terms, labels, run, goal)


@inner
def _label(
    runs: Runs, terms: Terms, station: int, labels: Labels, number: int, goal: int
) -> tuple[int, int, int]:
    run, column = runs.runs[uint(number)], uint(goal)
    cost, last, onward = FAR, number, NONE
    if runs.room[uint(number)] <= 0:
        return cost, last, onward
    if run.to == station and run.alights:
        return min(FAR, SECOND * (run.arrival - run.departure)), last, onward
    if run.goes_on:
        then = uint(number + 1), column
        cost = min(FAR, labels.cost[then] + step_cost(runs, terms, number))
        last, onward = labels.last[then], labels.onward[then]
    for step in range(run.first_change, run.end_change):
        change = runs.changes[uint(step)]
        for slot in range(change.first, change.last if labels.patience[0, column] else change.end):
            to_it = change_cost(runs, terms, number, slot)
            if to_it + labels.waiting[uint(slot), column] >= cost:
                break
            own = to_it + labels.cost[uint(runs.slots[uint(slot)].run), column]
            if own < cost:
                cost, last, onward = own, number, slot
    return cost, last, onward


@inner
def _mend_waiting(runs: Runs, terms: Terms, labels: Labels, run: Record, goal: int) -> None:
    """It only bounds the search for a change from now on, so `boarded` is left as it is."""
    column = uint(goal)
    for slot in range(run.slot, runs.slot_starts[run.origin] - 1, -1):
        later = labels.waiting[uint(slot + 1), column] + wait_cost(runs, terms, slot)
        cost = min(labels.cost[uint(runs.slots[uint(slot)].run), column], later)
        if cost == labels.waiting[uint(slot), column]:
            break
        labels.waiting[uint(slot), column] = cost
