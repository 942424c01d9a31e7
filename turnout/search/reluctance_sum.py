"""Adds up what a plan's steps weigh beside their orders. `reluctance.py` has the weights."""

from typing import NamedTuple

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array, inner, quick_kernel
from turnout.schedule.steps import END, HOLD, SKIP, START
from turnout.scores.operator import MADE, MISSING


class Weights(NamedTuple):
    """Arrays go by published call, unless they say otherwise. The numbers are as in `tuning`."""

    table: Array
    """By verb and published call. The last column is for added services."""
    due: Array
    origin_of: Array
    is_on_the_way: Array
    could_go_on: Array
    for_a_borrowed_unit: Array
    is_after_a_gap: Array
    takes_turns: Array
    """By track: a restriction makes it a single line."""
    reopenings: Array
    entries: Array
    """The runs into a closure."""
    for_waiting: Array
    """By entry."""
    sides: int
    for_a_hold: float
    never: float
    further_place: float
    left_on_the_line: float
    sent_back: float
    late_enough_to_skip: int
    short_hold: int
    hold_for_a_bus: int


@quick_kernel
def summed(by: Weights, steps: Array, day: Day, runs: Array) -> float:
    found, places = 0.0, 0
    for number, entry in enumerate(by.entries):
        found += by.for_waiting[number] * (runs[entry] == MADE)
    for number, step in enumerate(steps):
        found += by.table[step.do, step.call]
        if step.do == START and step.unit == NONE:
            found += by.for_a_borrowed_unit[step.call]
        elif step.do == END and by.is_on_the_way[step.call]:
            places += _is_at_a_new_place(by, steps, number)
            found += _for_an_end_by_choice(by, day, step.call)
        elif step.do == SKIP:
            found += by.never * (_latest_so_far(by, day, step.call) < by.late_enough_to_skip)
        elif step.do == HOLD and not _awaits_the_line(by, step.call, step.time):
            found += _for_a_hold(by, day, runs, step.call, step.time)
    # One place on each side is a pattern.
    return found + by.further_place * max(0, places - by.sides)


@inner
def _is_at_a_new_place(by: Weights, steps: Array, number: int) -> bool:
    is_new, station = True, by.due[steps[number].call].station
    for earlier in range(number):
        step = steps[earlier]
        if step.do == END and by.is_on_the_way[step.call]:
            is_new &= by.due[step.call].station != station
    return is_new


@inner
def _for_an_end_by_choice(by: Weights, day: Day, call: int) -> float:
    """A train is not ended only to leave it there, or to send it back."""
    found = 0.0
    for number in range(len(day.services) * by.could_go_on[call]):
        service = day.services[number]
        if day.calls[service.last].published == call:
            if service.forms == NONE:
                found += by.left_on_the_line
            elif day.services[service.forms].train == NONE:
                found += by.sent_back
    return found


@inner
def _latest_so_far(by: Weights, day: Day, call: int) -> int:
    late = 0
    for earlier in range(by.origin_of[call], call + 1):
        late = max(late, day.calls[earlier].departure - by.due[earlier].departure)
    return late


@inner
def _awaits_the_line(by: Weights, call: int, time: int) -> bool:
    awaits: bool = by.takes_turns[by.due[call].track]
    for reopening in by.reopenings:
        awaits |= abs(reopening - time) <= by.short_hold
    return awaits


@inner
def _for_a_hold(by: Weights, day: Day, runs: Array, call: int, time: int) -> float:
    wait: int = time - max(day.calls[call].arrival, by.due[call].departure)
    starts_again = by.is_after_a_gap[call] and runs[call - 1] == MISSING
    if starts_again and wait <= by.hold_for_a_bus:
        return 0.0
    return by.for_a_hold + max(0.0, wait / by.short_hold - 1)
