"""For each goal, each run's cheapest way on, and each moment's cheapest departure.

Costs only rise as trains fill, so an old label is still a lower bound. Labels are therefore mended
only along a journey that a passenger has found to be out of date.

Ties go to staying on board, then to the earliest departure. A `key` is a cost with its slot in
the low bits, so that the least key does both.
"""

import numpy as np
from numba import int64
from numba import uint64 as uint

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
    runs: Runs, terms: Terms, goals: Array, labels: Array, choices: Array, best_from: Array
) -> None:
    """One backward pass, with a column for each goal.

    `best_from[slot]` becomes the best change to this slot or a later one. The loops over goals
    have no branches, which makes this several times faster than a pass for each.
    """
    for station in range(len(runs.slot_starts) - 2):
        last = runs.slot_starts[station + 1] - 1
        for goal in range(len(goals)):
            best_from[last, goal] = choices[last, goal].late = NO_KEY
    for rank in range(len(runs.order) - 1, -1, -1):
        number = runs.order[rank]
        run = runs.runs[number]
        _all_stay_on(runs, terms, goals, labels, number)
        for step in range(run.first_change, run.end_change * (runs.room[number] > 0)):
            _all_change(runs, terms, goals, labels, number, runs.changes[step], best_from)
        if run.slot != NONE:
            own, slot = labels[number], run.slot
            best, later = best_from[slot], best_from[slot + 1]
            choice, next_choice = choices[slot], choices[slot + 1]
            for goal in range(uint(len(goals))):
                best[goal] = min(later[goal], _key(own[goal], terms.wait, run))
                choice[goal].late = min(next_choice[goal].late, _key(own[goal], terms.late, run))
    for station in range(len(runs.slot_starts) - 2):
        first = runs.slot_starts[station]
        for goal in range(len(goals)):
            choices[first, goal].early = NO_KEY
        for slot in range(first, runs.slot_starts[station + 1] - 1):
            run, own = runs.runs[runs.slots[slot].run], labels[runs.slots[slot].run]
            choice, next_choice = choices[slot], choices[slot + 1]
            for goal in range(uint(len(goals))):
                next_choice[goal].early = min(
                    choice[goal].early, _key(own[goal], -terms.early, run)
                )


@inner
def _all_stay_on(runs: Runs, terms: Terms, goals: Array, labels: Array, number: int) -> None:
    """As `_stay_on`, for every goal."""
    run, own = runs.runs[number], labels[number]
    if run.goes_on and runs.room[number] > 0:
        onward, step = labels[number + 1], _step_cost(runs, terms, number)
        for goal in range(uint(len(goals))):
            own[goal] = onward[goal]
            own[goal].cost = min(onward[goal].cost + step, NO_WAY)
    else:
        for label in own[: len(goals)]:
            label.cost, label.last, label.onward = NO_WAY, number, NONE
    if run.alights and runs.room[number] > 0:
        for goal in range(uint(len(goals))):
            if goals[goal].station == run.to:
                label = own[goal]
                label.cost = SECOND * (run.arrival - run.departure)
                label.last, label.onward = number, NONE


@inner
def _all_change(
    runs: Runs,
    terms: Terms,
    goals: Array,
    labels: Array,
    number: int,
    change: Record,
    best_from: Array,
) -> None:
    run, own, best, end = runs.runs[number], labels[number], best_from[change.first], change.end
    base = SECOND * (run.arrival - run.departure) + terms.change - terms.wait * run.arrival
    any_too_late = False
    for goal in range(uint(len(goals))):
        label, cost, slot = own[goal], base + (best[goal] >> INDEX_BITS), best[goal] & INDEX_MASK
        is_better = (cost < label.cost) & (best[goal] != NO_KEY)
        is_in_time = (slot < end) | goals[goal].patient
        any_too_late |= is_better & ~is_in_time
        mask = -int64(is_better & is_in_time)
        label.cost += (cost - label.cost) & mask
        label.last += (number - label.last) & mask
        label.onward += (runs.slots[uint(slot)].run - label.onward) & mask
    for goal in range(len(goals) * any_too_late):
        if best[goal] != NO_KEY and base + (best[goal] >> INDEX_BITS) < own[goal].cost:
            _try_change(runs, terms, labels[:, goal], number, change.first, end)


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
            if _stay_on(runs, terms, goal, labels, number):
                for step in range(run.first_change, run.end_change):
                    change = runs.changes[step]
                    end = change.last if goal.patient else change.end
                    _try_change(runs, terms, labels, number, change.first, end)
            if run.slot != NONE and labels[number].cost != before:
                _mend_choices(runs, terms, labels, choices, run)


@inner
def _stay_on(runs: Runs, terms: Terms, goal: Record, labels: Array, number: int) -> bool:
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
        label.cost = onward.cost + _step_cost(runs, terms, number)
        label.last, label.onward = onward.last, onward.onward
    return True


@inner
def _step_cost(runs: Runs, terms: Terms, number: int) -> int:
    """On board, from this run's departure to the next one's."""
    run, following = runs.runs[number], runs.runs[number + 1]
    stood = following.stood - run.stood
    return SECOND * (following.departure - run.departure) + terms.dwell * stood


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
    key = (label.cost + weight * run.departure) * (1 << INDEX_BITS) + run.slot
    return key + ((NO_KEY - key) & -int64(label.cost >= NO_WAY))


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
