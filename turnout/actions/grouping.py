"""Which of a plan's orders make one decision.

Like orders are one standing order ("turn every S2 at Vevey") if no train that it would apply to
runs on in between.
"""

from typing import NamedTuple

import numpy as np

from turnout.compiled import NONE, Array, Record, inner, quick_kernel, record
from turnout.schedule.steps import ADD, END, START, RouteTable

ONE_PER = "trip", "route", "pair of routes"
_TRIP, _ROUTE, _PAIR = range(len(ONE_PER))
# As in `ActionType`.
TYPE = record(is_standing=np.bool_, one_per=np.int32, effort=np.float64, per_time=np.float64)
# By published call, about the run that leaves it.
ENTRY = record(
    first=np.int32,  # its train's first call
    line=np.int32,
    track=np.int32,
    back=np.int32,  # at a train's first call, that of its return; else NONE
    rank=np.int32,  # in `Grouping.sequence`
    # An order names its period to the minute, so it takes in all who are due in those minutes.
    minute_start=np.int32,
    minute_end=np.int32,
)

# By order.
PLACE = record(
    head=np.int32,  # the order that it follows from, or itself
    decision=np.int32,  # one of the heads in it
    kind=np.int32,
    key=np.int64,  # heads of one kind and key may be one decision
)


class Grouping(NamedTuple):
    """What the kinds of action say counts as one, for the steps of one situation."""

    entries: Array
    sequence: Array
    """Published calls by track, then by departure."""
    types: Array
    type_at: Array
    keys: Array
    """Both by verb and published call."""
    type_of_added: Array
    """By kind of service."""


@quick_kernel
def group(table: Grouping, routes: RouteTable, steps: Array, is_made: Array) -> Array:
    """`is_made` says, by published call, whether the plan makes the run that leaves it."""
    places: Array = np.empty(len(steps), PLACE)
    alike = np.empty(len(steps), np.int64)
    for number in range(len(steps)):
        places[number].head, places[number].decision = number, NONE
    _find_heads(table, routes, steps, places)
    runs_on = is_made.copy()
    for number, place in enumerate(places):
        place.kind, place.key = _sort_of(table, routes, steps[number], number)
        # A train that another order stops or diverts there is an exception, like one that runs on.
        if (
            place.head == number
            and _is_standing(table, place)
            and not _cancels(table, steps[number])
        ):
            runs_on[steps[number].call] = True
    for number, place in enumerate(places):
        if place.head == number and place.decision == NONE:
            count = _gather(table, steps, places, number, alike)
            if _is_standing(table, place):
                _split(table, steps, places, alike[:count], runs_on)
    _pair_cancellations(table, steps, places)
    for place in places:
        place.decision = places[place.head].decision
    return places


@inner
def _is_standing(table: Grouping, place: Record) -> bool:
    return table.types[place.kind].is_standing


@inner
def _cancels(table: Grouping, step: Record) -> bool:
    return step.do == END and table.entries[step.call].first == step.call


@inner
def _pair_cancellations(table: Grouping, steps: Array, places: Array) -> None:
    """A train's return goes with it, if neither is part of a standing order."""
    for number, step in enumerate(steps):
        if _cancels(table, step) and _is_alone(table, places, number):
            back = _end_at(steps, table.entries[step.call].back)
            if back != NONE and _is_alone(table, places, back):
                places[back].head, places[back].decision = number, number


@inner
def _is_alone(table: Grouping, places: Array, number: int) -> bool:
    members = 0
    for place in places:
        members += place.decision == places[number].decision
    is_head = places[number].head == number and _is_standing(table, places[number])
    return is_head and members == 1


@inner
def _find_heads(table: Grouping, routes: RouteTable, steps: Array, places: Array) -> None:
    """A train's start goes with the turn that gives it a unit, and so does not setting out."""
    for number, step in enumerate(steps):
        if step.do != END and step.unit != NONE and _is_a_turn(table, routes, step):
            giver = _end_at(steps, step.unit)
            places[number].head = number if giver == NONE else giver
        if step.do == START and table.entries[step.call].first != step.call:
            origin = _end_at(steps, table.entries[step.call].first)
            if origin != NONE and places[origin].head == origin:
                places[origin].head = places[number].head


@inner
def _is_a_turn(table: Grouping, routes: RouteTable, step: Record) -> bool:
    """An added service is part of one only if it takes the unit back the way that it came."""
    if step.do != ADD:
        return True
    return routes.tracks[routes.starts[step.route]] == table.entries[step.unit - 1].track ^ 1


@inner
def _end_at(steps: Array, call: int) -> int:
    for number, step in enumerate(steps):
        if step.call == call and step.do == END:
            return number
    return NONE


@inner
def _sort_of(table: Grouping, routes: RouteTable, step: Record, number: int) -> tuple[int, int]:
    if step.do != ADD:
        key = (table.keys[step.do, step.call] << 32) + step.route
        return table.type_at[step.do, step.call] + 0, key
    kind = table.type_of_added[step.service] + 0
    if table.types[kind].one_per != _PAIR:
        return kind, step.route + 0 if table.types[kind].one_per == _ROUTE else number
    first, end = routes.starts[step.route], routes.starts[step.route + 1]
    out, back = routes.tracks[first], routes.tracks[end - 1] ^ 1
    return kind, (min(out, back) << 20 | max(out, back)) << 20 | end - first


@inner
def _gather(table: Grouping, steps: Array, places: Array, first: int, alike: Array) -> int:
    """Makes one decision of the heads like this one, and lists them as their trains are due."""
    count = 0
    for number in range(first, len(places)):
        place = places[number]
        if (place.head, place.kind, place.key) == (number, places[first].kind, places[first].key):
            place.decision, at = first, count
            while _is_standing(table, place) and at > 0:
                ahead = table.entries[steps[alike[at - 1]].call]
                if ahead.rank < table.entries[steps[number].call].rank:
                    break
                alike[at], at = alike[at - 1], at - 1
            alike[at], count = number, count + 1
    return count


@inner
def _split(table: Grouping, steps: Array, places: Array, alike: Array, runs_on: Array) -> None:
    """Into each line's unbroken series, joined to others wherever the whole stays unbroken."""
    whole = places[alike[0]].decision
    if len(alike) == 1 or _is_unbroken(table, steps, places, alike, whole, whole, runs_on):
        return
    for number in alike:
        places[number].decision = number
    for is_by_line in (True, False):
        for later, number in enumerate(alike):
            if places[number].decision != number:
                continue
            line = table.entries[steps[number].call].line
            for earlier in alike[:later]:
                fits = not is_by_line or table.entries[steps[earlier].call].line == line
                if (
                    fits
                    and places[earlier].decision == earlier
                    and _is_unbroken(table, steps, places, alike, earlier, number, runs_on)
                ):
                    _join(places, alike, earlier, number)
                    break


@inner
def _join(places: Array, alike: Array, one: int, other: int) -> None:
    for number in alike:
        if places[number].decision == other:
            places[number].decision = one


@inner
def _is_unbroken(
    table: Grouping,
    steps: Array,
    places: Array,
    alike: Array,
    one: int,
    other: int,
    runs_on: Array,
) -> bool:
    """Whether no other train of these two decisions' lines runs on, from their first to last."""
    start, end = len(table.sequence), 0
    for number in alike:
        if places[number].decision == one or places[number].decision == other:
            entry = table.entries[steps[number].call]
            start, end = min(start, entry.minute_start), max(end, entry.minute_end)
    for call in table.sequence[start:end]:
        if not runs_on[call]:
            continue
        is_meant = is_on_line = False
        for number in alike:
            if places[number].decision == one or places[number].decision == other:
                is_meant |= steps[number].call == call
                is_on_line |= table.entries[steps[number].call].line == table.entries[call].line
        if is_on_line and not is_meant:
            return False
    return True
