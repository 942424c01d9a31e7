"""The paper's assignment, compiled: for each passenger, Dijkstra on the time-expanded graph.

Run i has the departure event 2i and the arrival event 2i + 1. The graph is built once for a plan.
A search stops when it reaches the destination, or the cost of opting out.
"""

import heapq

import numpy as np
from numba import njit

from turnout.compiled import Array
from turnout.passengers.runs import Runs
from turnout.passengers.terms import NO_WAY, SECOND, Terms


@njit
def assign_by_dijkstra(runs: Runs, terms: Terms, passengers: Array, goals: Array) -> Array:
    """Each passenger's cost."""
    graph = _graph(runs, terms)
    costs = np.empty(len(passengers), np.int64)
    labels, before = np.empty(2 * len(runs.runs), np.int64), np.empty(2 * len(runs.runs), np.int64)
    for number, passenger in enumerate(passengers):
        goal = goals[passenger.goal].station
        event = _search(runs, terms, graph, passenger, goal, labels, before)
        costs[number] = passenger.opt_out if event < 0 else labels[event]
        while event >= 0:
            runs.room[event // 2] -= event % 2
            event = before[event]
    return costs


@njit
def _graph(runs: Runs, terms: Terms) -> tuple[Array, Array, Array]:
    """Where each event's arcs start in the other two arrays, and each arc's head and cost."""
    starts, heads, costs = [], [], []
    for number, run in enumerate(runs.runs):
        starts.append(len(heads))
        heads.append(2 * number + 1)
        costs.append(SECOND * (run.arrival - run.departure))
        starts.append(len(heads))
        if run.goes_on:
            heads.append(2 * number + 2)
            costs.append(SECOND * (runs.runs[number + 1].departure - run.arrival))
        for change in runs.changes[run.first_change : run.end_change]:
            for slot in runs.slots[change.first : change.end]:
                heads.append(2 * slot.run)
                costs.append(terms.change + terms.wait * (slot.departure - run.arrival))
    starts.append(len(heads))
    return np.array(starts), np.array(heads), np.array(costs)


@njit
def _search(
    runs: Runs,
    terms: Terms,
    graph: tuple[Array, Array, Array],
    passenger: np.void,
    goal: int,
    labels: Array,
    before: Array,
) -> int:
    """The arrival event at the goal, or -1."""
    starts, heads, costs = graph
    labels[:], before[:], queue = NO_WAY, -1, [(NO_WAY, -1)]
    first, end = runs.slot_starts[passenger.origin], runs.slot_starts[passenger.origin + 1] - 1
    for slot in runs.slots[first:end]:
        off = slot.departure - passenger.wish
        labels[2 * slot.run] = terms.late * off if off > 0 else -terms.early * off
        heapq.heappush(queue, (labels[2 * slot.run], 2 * slot.run))
    while queue[0][0] <= passenger.opt_out:
        cost, event = heapq.heappop(queue)
        run = runs.runs[event // 2]
        if cost > labels[event] or runs.room[event // 2] <= 0:
            continue
        if event % 2 and run.to == goal and run.alights:
            return event
        for arc in range(starts[event], starts[event + 1]):
            if cost + costs[arc] < labels[heads[arc]]:
                labels[heads[arc]], before[heads[arc]] = cost + costs[arc], event
                heapq.heappush(queue, (cost + costs[arc], heads[arc]))
    return -1
