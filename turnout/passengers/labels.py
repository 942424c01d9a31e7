"""For one goal, each run's cheapest way on, and each moment's cheapest departure.

Costs only rise as trains fill, so an old label is still a lower bound. Labels are therefore mended
only along a journey that a passenger has found to be out of date.

Ties go to staying on board, then to the earliest departure. A `key` is a cost with its slot in
the low bits, so that the least key does both.
"""

import numpy as np

from turnout.compiled import NONE, Array, Record, inner, record
from turnout.passengers.runs import INDEX_BITS, INDEX_MASK, Runs
from turnout.passengers.terms import NO_WAY, SECOND, Terms

# From the run's departure: the cost, the run to get off after, and the next one to board.
LABEL = record(cost=np.int64, last=np.int32, onward=np.int32)

# By slot: the best key among the departures before it, and among those from it on.
CHOICE = record(early=np.int64, late=np.int64)

NO_KEY = NO_WAY << INDEX_BITS


@inner
def label_all(
    runs: Runs, terms: Terms, goal: Record, labels: Array, choices: Array, best_from: Array
) -> None:
    """One backward pass. `best_from[slot]` becomes the best change to this slot or a later one."""
    for station in range(len(runs.slot_starts) - 2):
        last = runs.slot_starts[station + 1] - 1
        best_from[last] = choices[last].late = NO_KEY
    for rank in range(len(runs.order) - 1, -1, -1):
        number = runs.order[rank]
        run, label = runs.runs[number], labels[number]
        if _stay_on(runs, goal, labels, number):
            for step in range(run.first_change, run.end_change):
                change = runs.changes[step]
                slot = best_from[change.first] & INDEX_MASK
                if best_from[change.first] == NO_KEY:
                    continue
                if goal.patient or slot < change.end:
                    _try_change(runs, terms, labels, number, slot, slot + 1)
                else:
                    _try_change(runs, terms, labels, number, change.first, change.end)
        if run.slot != NONE:
            slot = run.slot
            best_from[slot] = min(best_from[slot + 1], _key(label, terms.wait, run))
            choices[slot].late = min(choices[slot + 1].late, _key(label, terms.late, run))
    for station in range(len(runs.slot_starts) - 2):
        best = NO_KEY
        for slot in range(runs.slot_starts[station], runs.slot_starts[station + 1]):
            choices[slot].early, number = best, runs.slots[slot].run
            if number != NONE:
                best = min(best, _key(labels[number], -terms.early, runs.runs[number]))


@inner
def mend(
    runs: Runs, terms: Terms, goal: Record, labels: Array, choices: Array, first: int, legs: Array
) -> None:
    """Labels anew, last first, the runs of the journey that starts with `first`."""
    count = 0
    while first != NONE and labels[first].cost < NO_WAY:
        legs[count].first, legs[count].last = first, labels[first].last
        first, count = labels[first].onward, count + 1
    for leg in range(count - 1, -1, -1):
        for number in range(legs[leg].last, legs[leg].first - 1, -1):
            run, before = runs.runs[number], labels[number].cost
            if _stay_on(runs, goal, labels, number):
                for step in range(run.first_change, run.end_change):
                    change = runs.changes[step]
                    end = change.last if goal.patient else change.end
                    _try_change(runs, terms, labels, number, change.first, end)
            if run.slot != NONE and labels[number].cost != before:
                _mend_choices(runs, terms, labels, choices, run)


@inner
def _stay_on(runs: Runs, goal: Record, labels: Array, number: int) -> bool:
    """Labels the run without a change at its end. True if a change could still be better."""
    run, label = runs.runs[number], labels[number]
    label.cost, label.last, label.onward = NO_WAY, number, NONE
    if runs.room[number] <= 0:
        return False
    if run.to == goal.station and run.alights:
        label.cost = SECOND * (run.arrival - run.departure)
        return False
    if run.goes_on and labels[number + 1].cost < NO_WAY:
        onward = labels[number + 1]
        label.cost = onward.cost + SECOND * (runs.runs[number + 1].departure - run.departure)
        label.last, label.onward = onward.last, onward.onward
    return True


@inner
def _try_change(runs: Runs, terms: Terms, labels: Array, number: int, first: int, end: int) -> None:
    run, label = runs.runs[number], labels[number]
    ride = SECOND * (run.arrival - run.departure) + terms.change
    for slot in range(first, end):
        departure = runs.slots[slot]
        cost = ride + terms.wait * (departure.departure - run.arrival)
        if cost >= label.cost:
            break
        cost += labels[departure.run].cost
        if cost < label.cost:
            label.cost, label.last, label.onward = cost, number, departure.run


@inner
def _key(label: Record, weight: int, run: Record) -> int:
    if label.cost >= NO_WAY:
        return NO_KEY
    return (label.cost + weight * run.departure) * (1 << INDEX_BITS) + run.slot


@inner
def _mend_choices(runs: Runs, terms: Terms, labels: Array, choices: Array, run: Record) -> None:
    for slot in range(run.slot, runs.slot_starts[run.origin] - 1, -1):
        number = runs.slots[slot].run
        best = min(choices[slot + 1].late, _key(labels[number], terms.late, runs.runs[number]))
        if best == choices[slot].late:
            break
        choices[slot].late = best
    for slot in range(run.slot, runs.slot_starts[run.origin + 1] - 1):
        number = runs.slots[slot].run
        best = min(choices[slot].early, _key(labels[number], -terms.early, runs.runs[number]))
        if best == choices[slot + 1].early:
            break
        choices[slot + 1].early = best
