"""The assignment itself (Binder et al. 2021, algorithm 3), on labels in place of Dijkstra."""

from typing import NamedTuple

import numpy as np
from numba import int64
from numba import uint64 as uint

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array, inner, kernel
from turnout.passengers.choices import choose, stay_aboard
from turnout.passengers.crowd import LEG, Crowd
from turnout.passengers.labels import Labels, label_all, new_labels, next_run
from turnout.passengers.mending import mend
from turnout.passengers.runs import Runs, arrange, ride_cost
from turnout.passengers.terms import Terms


class Assignment(NamedTuple):
    costs: Array
    """By passenger."""
    loads: Array
    """By call: the passengers on the run that leaves it."""
    lost: int
    gained: int
    gave_up: int
    leg_ends: Array
    legs: Array
    """If asked for: passenger i rides `legs[leg_ends[i - 1]:leg_ends[i]]`, as the day's calls."""


@kernel
def assign(day: Day, terms: Terms, crowd: Crowd, published: Array, most_legs: int) -> Assignment:
    """Notes up to `most_legs` legs, for a crowd that has no published journeys yet."""
    runs, passengers = arrange(day, terms, crowd), crowd.passengers
    places, at_once, batch = runs.room.copy(), 0, 0
    for end in crowd.batch_ends:
        at_once, batch = max(at_once, end - batch), end
    labels, trail = new_labels(runs, at_once), np.empty(len(runs.runs), LEG)
    costs, legs = np.empty(len(passengers), np.int64), np.empty(most_legs, LEG)
    leg_ends = np.zeros(len(passengers) if most_legs else 0, np.int64)
    gave_up = noted = number = batch = 0
    for end in crowd.batch_ends:
        label_all(runs, terms, crowd.goals[batch:end], labels)
        own = batch, end - batch
        while True:
            if not most_legs:
                number = _seat_the_plain(runs, terms, crowd, number, own, labels, costs)
            if number == len(passengers) or passengers[number].goal >= end:
                break
            goal = passengers[number].goal - batch
            costs[number], first = _travel(
                runs, terms, crowd, published, number, labels, goal, trail
            )
            gave_up += first == NONE
            if most_legs:
                noted = leg_ends[number] = _note_legs(runs, labels, goal, first, legs, noted)
            number += 1
        batch = end
    lost = gained = 0
    for number, passenger in enumerate(passengers):
        lost += max(0, costs[number] - passenger.baseline)
        gained += max(0, passenger.baseline - costs[number])
    loads = np.zeros(len(day.calls), np.int32)
    for number, run in enumerate(runs.runs):
        loads[run.call] = places[number] - runs.room[number]
    return Assignment(costs, loads, lost, gained, gave_up, leg_ends, legs)


@inner
def _seat_the_plain(
    runs: Runs,
    terms: Terms,
    crowd: Crowd,
    start: int,
    batch: tuple[int, int],
    labels: Labels,
    costs: Array,
) -> int:
    """Seats passengers for as long as each takes one train that has room. Returns the next.

    That is most of them, and `_travel` would do the same, more slowly. Unsigned indices spare
    numba its test for negative ones. `batch` is its first goal, and how many it has.
    """
    for number in range(uint(start), uint(len(crowd.passengers))):
        passenger = crowd.passengers[number]
        column = uint(passenger.goal - batch[0])
        if passenger.aboard != NONE or column >= uint(batch[1]):
            return int64(number)
        cost, first = choose(runs, terms, crowd, passenger, labels, int64(column))
        if cost > passenger.opt_out:
            return int64(number)
        is_other = runs.runs[uint(first)].published != passenger.first_run
        changes = labels.onward[uint(first), column] != NONE
        if changes | (is_other & (cost == passenger.baseline)):
            return int64(number)
        if not _take_places(runs.room, first, labels.last[uint(first), column]):
            return int64(number)
        costs[number] = cost
    return len(crowd.passengers)


@inner
def _take_places(room: Array, first: int, last: int) -> bool:
    """One on each of these runs, if all have room.

    The processor cannot foresee where a loop over them ends, and a wrong guess costs more than
    the rest of a passenger. So the first four need no loop: a shorter ride repeats its last run.
    """
    a, b, c, d = first, min(first + 1, last), min(first + 2, last), min(first + 3, last)
    on_a, on_b, on_c, on_d = room[uint(a)], room[uint(b)], room[uint(c)], room[uint(d)]
    if min(on_a, on_b, on_c, on_d) <= 0:
        return False
    for run in range(first + 4, last + 1):
        if room[uint(run)] <= 0:
            for taken in range(first + 4, run):
                room[taken] += 1
            return False
        room[uint(run)] -= 1
    room[uint(a)], room[uint(b)] = on_a - 1, on_b - 1
    room[uint(c)], room[uint(d)] = on_c - 1, on_d - 1
    return True


@inner
def _travel(
    runs: Runs,
    terms: Terms,
    crowd: Crowd,
    published: Array,
    number: int,
    labels: Labels,
    goal: int,
    trail: Array,
) -> tuple[int, int]:
    """Seats one passenger. Returns their cost and first run, which is NONE if they opt out."""
    passenger = crowd.passengers[number]
    is_aboard = passenger.aboard != NONE
    while True:
        if is_aboard:
            cost, first = stay_aboard(runs, crowd, number, labels, goal)
        else:
            cost, first = choose(runs, terms, crowd, passenger, labels, goal)
        # Those under way have no reason to look again; the others' ties go to what they know.
        if is_aboard or (
            cost == passenger.baseline
            and (
                labels.onward[first, goal] != NONE
                or runs.runs[first].published != passenger.first_run
            )
        ):
            legs = crowd.legs[passenger.first_leg : passenger.end_leg]
            if _board_published(runs, published, legs, is_aboard):
                return passenger.baseline, runs.run_of[legs[0].first]
        if cost > passenger.opt_out:
            return passenger.opt_out, NONE
        if _board(runs, terms, labels, goal, first):
            return cost, first
        mend(runs, terms, crowd.goals[passenger.goal].station, labels, goal, first, trail)


@inner
def _board(runs: Runs, terms: Terms, labels: Labels, goal: int, first: int) -> bool:
    """Takes a place on each run of the labelled journey, unless it is out of date."""
    number = first
    while number != NONE:
        onward = next_run(runs, labels, number, goal)
        if onward != NONE and not _adds_up(runs, terms, labels, goal, number, onward):
            break
        if not _take_places(runs.room, number, labels.last[uint(number), uint(goal)]):
            break
        number = onward
    while number != NONE and first != number:
        for run in range(first, labels.last[first, goal] + 1):
            runs.room[run] += 1
        first = next_run(runs, labels, first, goal)
    return number == NONE


@inner
def _adds_up(runs: Runs, terms: Terms, labels: Labels, goal: int, number: int, onward: int) -> bool:
    at = uint(number), uint(goal)
    last, then = labels.last[at], runs.runs[uint(onward)]
    wait = terms.wait * (then.departure - runs.runs[uint(last)].arrival)
    to_it = ride_cost(runs, terms, number, last) + terms.change + wait
    return labels.cost[at] == to_it + labels.cost[uint(onward), uint(goal)]


@inner
def _board_published(runs: Runs, published: Array, legs: Array, is_aboard: bool) -> bool:
    """Takes a place on the published journey, if it runs at its times and has room."""
    for step, leg in enumerate(legs):
        first, last = runs.run_of[leg.first], runs.run_of[leg.last]
        if first == NONE or last - first != leg.last - leg.first:
            return False
        start, end = runs.runs[first], runs.runs[last]
        if (
            start.service != end.service
            or start.departure != published[leg.first].departure
            or end.arrival != published[leg.last + 1].arrival
            or end.to != published[leg.last + 1].station
            or not end.alights
            or (start.slot == NONE and (step > 0 or not is_aboard))
        ):
            return False
        for run in range(first, last + 1):
            if runs.room[run] <= 0:
                return False
    for leg in legs:
        for run in range(runs.run_of[leg.first], runs.run_of[leg.last] + 1):
            runs.room[run] -= 1
    return len(legs) > 0


@inner
def _note_legs(runs: Runs, labels: Labels, goal: int, first: int, legs: Array, noted: int) -> int:
    """Counts on past the end of `legs`, so that the caller learns how many there are."""
    while first != NONE:
        if noted < len(legs):
            legs[noted].first = runs.runs[first].call
            legs[noted].last = runs.runs[labels.last[first, goal]].call
        first, noted = next_run(runs, labels, first, goal), noted + 1
    return noted
