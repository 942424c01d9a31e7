"""For each goal, each run's cheapest way on, from one backward pass over the day.

Each table has a column for each goal, and is worked on for eight goals at a time. Ties go to
staying on board, then to the earliest departure.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64 as uint

from turnout.arrays.lanes import LANES, Lanes, any_less, if_less, load, plus, same, store
from turnout.compiled import NONE, Array, Record, inner, kernel, record
from turnout.passengers.runs import Runs
from turnout.passengers.terms import SECOND, Terms

FAR = 2**30 - 1
"""The cost of no way on. It is that of 298 hours on board, and two such add up in 32 bits."""

# The best key among a station's departures before a slot, and among those from it on.
CHOICE = record(early=np.int64, late=np.int64)


class Labels(NamedTuple):
    cost: Array
    """By run and goal, from the run's departure."""
    last: Array
    """The run to get off after."""
    onward: Array
    """The slot to board next, or NONE."""
    waiting: Array
    """By slot and goal: the cost for someone who is changing, and stands there as it leaves."""
    boarded: Array
    """The slot that they then take, however long the wait."""
    choices: Array
    """By goal and slot. A station's are worked out once a passenger sets out from it."""
    has_choices: Array
    """By goal and station."""
    column_of: Array
    """By station: the first goal that it is, or NONE."""
    patience: Array
    """One row, by goal: FAR if no wait is too long, else 0."""


@kernel
def new_labels(runs: Runs, goals: int) -> Labels:
    stations, width = len(runs.slot_starts) - 2, _padded(goals)
    by_run = np.empty((len(runs.runs), 3, width), np.int32)
    by_slot = np.empty((len(runs.slots), 2, width), np.int32)
    return Labels(
        by_run[:, 0],
        by_run[:, 1],
        by_run[:, 2],
        by_slot[:, 0],
        by_slot[:, 1],
        np.empty((goals, len(runs.slots)), CHOICE),
        np.empty((goals, stations), np.bool_),
        np.empty(stations, np.int32),
        np.zeros((1, width), np.int32),
    )


@inner
def _padded(goals: int) -> int:
    return (goals + LANES - 1) // LANES * LANES


@inner
def label_all(runs: Runs, terms: Terms, goals: Array, labels: Labels) -> None:
    """The goals are in the order of their stations."""
    width = _padded(len(goals))
    _clear(runs, goals, labels, width)
    for rank in range(len(runs.order) - 1, -1, -1):
        number = runs.order[rank]
        run = runs.runs[number]
        _all_stay_on(runs, terms, labels, number, width)
        if runs.room[number] > 0:
            if run.alights and labels.column_of[run.to] != NONE:
                _arrive(run, goals, labels, number)
            for step in range(run.first_change, run.end_change):
                _all_change(runs, terms, labels, number, runs.changes[step], width)
        if run.slot != NONE:
            _all_wait(runs, terms, labels, number, width)


@inner
def _clear(runs: Runs, goals: Array, labels: Labels, width: int) -> None:
    for station in range(len(labels.column_of)):
        labels.column_of[station], last = NONE, runs.slot_starts[station + 1] - 1
        for goal in range(0, width, LANES):
            store(labels.waiting, last, goal, same(FAR))
            store(labels.boarded, last, goal, same(last))
    for goal in range(len(goals) - 1, -1, -1):
        labels.column_of[goals[goal].station] = goal
        labels.patience[0, goal] = FAR * goals[goal].patient
        for station in range(uint(len(labels.column_of))):
            labels.has_choices[uint(goal), station] = False


@inner
def _all_stay_on(runs: Runs, terms: Terms, labels: Labels, number: int, width: int) -> None:
    if runs.runs[number].goes_on and runs.room[number] > 0:
        step, far = same(step_cost(runs, terms, number)), same(FAR)
        for goal in range(0, width, LANES):
            cost = plus(load(labels.cost, number + 1, goal), step)
            store(labels.cost, number, goal, if_less(cost, far, cost, far))
            store(labels.last, number, goal, load(labels.last, number + 1, goal))
            store(labels.onward, number, goal, load(labels.onward, number + 1, goal))
    else:
        for goal in range(0, width, LANES):
            store(labels.cost, number, goal, same(FAR))
            store(labels.last, number, goal, same(number))
            store(labels.onward, number, goal, same(NONE))


@inner
def _arrive(run: Record, goals: Array, labels: Labels, number: int) -> None:
    goal = labels.column_of[run.to]
    while goal < len(goals) and goals[goal].station == run.to:
        labels.cost[number, goal] = min(FAR, SECOND * (run.arrival - run.departure))
        labels.last[number, goal], labels.onward[number, goal] = number, NONE
        goal += 1


@inner
def _all_change(
    runs: Runs, terms: Terms, labels: Labels, number: int, change: Record, width: int
) -> None:
    to_it = same(change_cost(runs, terms, number, change.first))
    for goal in range(0, width, LANES):
        cost = plus(load(labels.waiting, change.first, goal), to_it)
        if not any_less(cost, load(labels.cost, number, goal)):
            continue
        slot = load(labels.boarded, change.first, goal)
        end = plus(load(labels.patience, 0, goal), same(change.end))
        _take(labels, number, goal, if_less(slot, end, cost, same(FAR)), slot)
        # Where the best change is too long a wait, the others are tried one by one.
        if any_less(cost, load(labels.cost, number, goal)):
            for other in range(change.first, change.end):
                theirs = load(labels.cost, runs.slots[other].run, goal)
                cost = plus(theirs, same(change_cost(runs, terms, number, other)))
                _take(labels, number, goal, cost, same(other))


@inner
def _take(labels: Labels, number: int, goal: int, cost: Lanes, slot: Lanes) -> None:
    """This change, for the goals for which it is better."""
    own, last = load(labels.cost, number, goal), load(labels.last, number, goal)
    onward = load(labels.onward, number, goal)
    store(labels.cost, number, goal, if_less(cost, own, cost, own))
    store(labels.last, number, goal, if_less(cost, own, same(number), last))
    store(labels.onward, number, goal, if_less(cost, own, slot, onward))


@inner
def _all_wait(runs: Runs, terms: Terms, labels: Labels, number: int, width: int) -> None:
    slot = runs.runs[number].slot
    wait = same(wait_cost(runs, terms, slot))
    for goal in range(0, width, LANES):
        cost, other = load(labels.cost, number, goal), load(labels.boarded, slot + 1, goal)
        later = plus(load(labels.waiting, slot + 1, goal), wait)
        store(labels.waiting, slot, goal, if_less(later, cost, later, cost))
        store(labels.boarded, slot, goal, if_less(later, cost, other, same(slot)))


@inner
def step_cost(runs: Runs, terms: Terms, number: int) -> int:
    """On board, from this run's departure to the next one's."""
    run, following = runs.runs[uint(number)], runs.runs[uint(number + 1)]
    stood = following.stood - run.stood
    return min(FAR, SECOND * (following.departure - run.departure) + terms.dwell * stood)


@inner
def change_cost(runs: Runs, terms: Terms, number: int, slot: int) -> int:
    """From this run's departure to that of a slot at its end."""
    run = runs.runs[uint(number)]
    wait = terms.wait * (runs.slots[uint(slot)].departure - run.arrival)
    return min(FAR, SECOND * (run.arrival - run.departure) + terms.change + wait)


@inner
def wait_cost(runs: Runs, terms: Terms, slot: int) -> int:
    """From this slot's departure to the next one's."""
    seconds = runs.slots[uint(slot + 1)].departure - runs.slots[uint(slot)].departure
    return min(FAR, terms.wait * seconds)


@inner
def next_run(runs: Runs, labels: Labels, number: int, goal: int) -> int:
    """The one that is changed to on the journey that starts with this one, or NONE."""
    slot = labels.onward[uint(number), uint(goal)]
    return NONE if slot == NONE else runs.slots[uint(slot)].run
