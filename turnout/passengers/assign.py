"""The assignment itself (Binder et al. 2021, algorithm 3), on labels in place of Dijkstra."""

from typing import NamedTuple

import numpy as np
from numba import int64
from numba import uint64 as uint

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array, Record, inner, kernel
from turnout.passengers.crowd import LEG, TICK_BITS, Crowd
from turnout.passengers.labels import CHOICE, LABEL, label_all, mend
from turnout.passengers.runs import INDEX_BITS, INDEX_MASK, Runs, arrange, ride_cost
from turnout.passengers.terms import NO_WAY, SECOND, Terms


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
    labels = np.empty((len(runs.runs), at_once), LABEL)
    choices = np.empty((len(runs.slots), at_once), CHOICE)
    best_from, trail = np.empty(choices.shape, np.int64), np.empty(len(runs.runs), LEG)
    costs, legs = np.empty(len(passengers), np.int64), np.empty(most_legs, LEG)
    leg_ends = np.zeros(len(passengers) if most_legs else 0, np.int64)
    gave_up = noted = number = batch = 0
    for end in crowd.batch_ends:
        label_all(runs, terms, crowd.goals[batch:end], labels, choices, best_from)
        own = batch, end - batch
        while True:
            if not most_legs:
                number = _seat_the_plain(runs, terms, crowd, number, own, labels, choices, costs)
            if number == len(passengers) or passengers[number].goal >= end:
                break
            column = passengers[number].goal - batch
            costs[number], first = _travel(
                runs, terms, crowd, published, number, labels[:, column], choices[:, column], trail
            )
            gave_up += first == NONE
            if most_legs:
                noted = leg_ends[number] = _note_legs(runs, labels[:, column], first, legs, noted)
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
    labels: Array,
    choices: Array,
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
        cost, first = choose(runs, terms, crowd, passenger, choices[:, column])
        if cost > passenger.opt_out:
            return int64(number)
        label = labels[uint(first), column]
        is_other = runs.runs[uint(first)].published != passenger.first_run
        if (label.onward != NONE) | (is_other & (cost == passenger.baseline)):
            return int64(number)
        if not _take_places(runs.room, first, label.last):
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
    labels: Array,
    choices: Array,
    trail: Array,
) -> tuple[int, int]:
    """Seats one passenger. Returns their cost and first run, which is NONE if they opt out."""
    passenger = crowd.passengers[number]
    is_aboard = passenger.aboard != NONE
    while True:
        if is_aboard:
            first, cost = runs.run_of[passenger.aboard], NO_WAY
            if first != NONE:
                cost = crowd.spent[number] + SECOND * runs.runs[first].departure
                cost += labels[first].cost
        else:
            cost, first = choose(runs, terms, crowd, passenger, choices)
        # Those under way have no reason to look again; the others' ties go to what they know.
        if is_aboard or (
            cost == passenger.baseline
            and (labels[first].onward != NONE or runs.runs[first].published != passenger.first_run)
        ):
            legs = crowd.legs[passenger.first_leg : passenger.end_leg]
            if _board_published(runs, published, legs, is_aboard):
                return passenger.baseline, runs.run_of[legs[0].first]
        if cost > passenger.opt_out:
            return passenger.opt_out, NONE
        if _board(runs, terms, labels, first):
            return cost, first
        mend(runs, terms, crowd.goals[passenger.goal], labels, choices, first, trail)


@inner
def choose(
    runs: Runs, terms: Terms, crowd: Crowd, passenger: Record, choices: Array
) -> tuple[int, int]:
    wish = passenger.wish
    slot = runs.ticks[uint(passenger.origin), uint((wish - crowd.first_wish) >> TICK_BITS)]
    while runs.slots[uint(slot)].departure < wish:
        slot += 1
    key = min(
        choices[uint(slot)].early + (terms.early * wish << INDEX_BITS),
        choices[uint(slot)].late - (terms.late * wish << INDEX_BITS),
    )
    return key >> INDEX_BITS, runs.slots[key & INDEX_MASK].run


@inner
def _board(runs: Runs, terms: Terms, labels: Array, first: int) -> bool:
    """Takes a place on each run of the labelled journey, unless it is out of date."""
    number = first
    while True:
        label, least = labels[number], 0
        for run in range(number, label.last + 1):
            runs.room[run] -= 1
            least |= runs.room[run]
        if least < 0 or (label.onward != NONE and not _adds_up(runs, terms, labels, number)):
            break
        if label.onward == NONE:
            return True
        number = label.onward
    while True:
        for run in range(first, labels[first].last + 1):
            runs.room[run] += 1
        if first == number:
            return False
        first = labels[first].onward


@inner
def _adds_up(runs: Runs, terms: Terms, labels: Array, number: int) -> bool:
    label = labels[number]
    ride = ride_cost(runs, terms, number, label.last)
    wait = terms.wait * (runs.runs[label.onward].departure - runs.runs[label.last].arrival)
    return label.cost == ride + terms.change + wait + labels[label.onward].cost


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
def _note_legs(runs: Runs, labels: Array, first: int, legs: Array, noted: int) -> int:
    """Counts on past the end of `legs`, so that the caller learns how many there are."""
    while first != NONE:
        if noted < len(legs):
            legs[noted].first = runs.runs[first].call
            legs[noted].last = runs.runs[labels[first].last].call
        first, noted = labels[first].onward, noted + 1
    return noted
