"""A Dijkstra per passenger, made as fast as that method allows.

Beyond the paper's, it has one node for a run and not two, never queues a label above the cost of
opting out, packs its heap into integers, and clears nothing between passengers.
"""

import numpy as np
from numba import njit

from turnout.compiled import Array
from turnout.passengers.runs import INDEX_BITS, INDEX_MASK, Runs
from turnout.passengers.terms import SECOND, Terms


@njit
def assign_by_tuned_dijkstra(runs: Runs, terms: Terms, passengers: Array, goals: Array) -> Array:
    """Each passenger's cost. A node is a run, and its label the cost on arrival at its end."""
    size = len(runs.runs)
    costs, labels = np.empty(len(passengers), np.int64), np.empty(size, np.int64)
    before, reached_by = np.empty(size, np.int32), np.full(size, -1, np.int32)
    heap = np.empty(size * len(runs.slots) + 1, np.int64)
    graph = runs.runs, runs.room, runs.slots, runs.changes, runs.slot_starts
    for number, passenger in enumerate(passengers):
        state = heap, labels, before, reached_by, number
        cost, run = _search(graph, terms, state, passenger, goals[passenger.goal].station)
        costs[number] = cost
        while run >= 0:
            runs.room[run] -= 1
            run = before[run]
    return costs


@njit(_nrt=False, forceinline=True)
def _search(graph: tuple, terms: Terms, state: tuple, passenger: np.void, goal: int) -> tuple:
    runs, room, slots, changes, slot_starts = graph
    heap, labels = state[0], state[1]
    heap[0], limit = 0, passenger.opt_out
    for slot in range(slot_starts[passenger.origin], slot_starts[passenger.origin + 1] - 1):
        off, first = slots[slot].departure - passenger.wish, slots[slot].run
        wait = terms.late * off if off > 0 else -terms.early * off
        _relax(state, room, first, -1, wait + _ride(runs[first]), limit)
    while heap[0] > 0:
        key = _pop(heap)
        cost, number = key >> INDEX_BITS, key & INDEX_MASK
        run = runs[number]
        if cost > labels[number]:
            continue
        if run.to == goal and run.alights:
            return cost, number
        if run.goes_on:
            on = cost + SECOND * (runs[number + 1].arrival - run.arrival)
            _relax(state, room, number + 1, number, on, limit)
        for change in changes[run.first_change : run.end_change]:
            for slot in slots[change.first : change.end]:
                wait = terms.change + terms.wait * (slot.departure - run.arrival)
                _relax(state, room, slot.run, number, cost + wait + _ride(runs[slot.run]), limit)
    return limit, -1


@njit(_nrt=False, forceinline=True)
def _ride(run: np.void) -> int:
    return SECOND * (run.arrival - run.departure)


@njit(_nrt=False, forceinline=True)
def _relax(state: tuple, room: Array, run: int, source: int, cost: int, limit: int) -> None:
    heap, labels, before, reached_by, passenger = state
    if room[run] <= 0 or cost > limit or (reached_by[run] == passenger and labels[run] <= cost):
        return
    labels[run], before[run], reached_by[run] = cost, source, passenger
    heap[0] += 1
    key, child = cost << INDEX_BITS | run, heap[0]
    while child > 1 and heap[child >> 1] > key:
        heap[child] = heap[child >> 1]
        child >>= 1
    heap[child] = key


@njit(_nrt=False, forceinline=True)
def _pop(heap: Array) -> int:
    top, key, parent = heap[1], heap[heap[0]], 1
    heap[0] -= 1
    while 2 * parent <= heap[0]:
        child = 2 * parent
        child += child < heap[0] and heap[child + 1] < heap[child]
        if heap[child] >= key:
            break
        heap[parent], parent = heap[child], child
    heap[parent] = key
    return top
