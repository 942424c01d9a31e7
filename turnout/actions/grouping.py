"""Which of a plan's orders make one decision.

Like orders are one standing order ("turn every S2 at Vevey") if no train that it would apply to
runs on in between.
"""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS, EMPTY
from turnout.compiled import NONE, Array, Record, inner, kernel, record
from turnout.schedule.situation_arrays import SituationArrays
from turnout.schedule.steps import ADD, DIVERT, END, HOLD, START, RouteTable

KINDS = "turn", "cancel", "start", "divert", "hold", "sequence", "bus", "empty", "extra"
_TURN, _CANCEL, _START, _DIVERT, ONE_HOLD, SEQUENCE, SHUTTLE, UNIT_MOVE, EXTRA = range(len(KINDS))

# By published call, about the run that leaves it.
_ENTRY = record(
    first=np.int32,  # its train's first call
    line=np.int32,
    track=np.int32,
    single_line=np.int32,  # the closure whose single line it is on, or NONE
    rank=np.int32,  # in `Departures.sequence`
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


class Departures(NamedTuple):
    entries: Array
    sequence: Array
    """Published calls by track, then by departure."""


def departures(arrays: SituationArrays) -> Departures:
    railway = arrays.railway
    calls, trains = railway.published.calls, railway.published.services[railway.train_of]
    sequence = np.lexsort((calls["departure"], calls["track"]))
    minutes = calls["track"].astype(np.int64) << 32 | calls["departure"] // 60
    entries = np.empty(len(calls), _ENTRY)
    entries["first"], entries["line"] = trains["first"], trains["line"]
    entries["track"], entries["single_line"] = calls["track"], NONE
    for row, line in enumerate(arrays.single_line):
        entries["single_line"][line[calls["track"]] != 0] = row
    entries["rank"] = np.argsort(sequence)
    entries["minute_start"] = np.searchsorted(minutes[sequence], minutes)
    entries["minute_end"] = np.searchsorted(minutes[sequence], minutes + 1)
    return Departures(entries, sequence)


@kernel
def group(departures: Departures, routes: RouteTable, steps: Array, is_made: Array) -> Array:
    """`is_made` says, by published call, whether the plan makes the run that leaves it."""
    places: Array = np.empty(len(steps), PLACE)
    alike = np.empty(len(steps), np.int64)
    for number in range(len(steps)):
        places[number].head, places[number].decision = number, NONE
    _find_heads(departures, routes, steps, places)
    runs_on = is_made.copy()
    for number, place in enumerate(places):
        place.kind, place.key = _sort_of(departures, routes, steps[number], number)
        # A train that another order stops or diverts there is an exception, like one that runs on.
        if place.head == number and place.kind <= _DIVERT and place.kind != _CANCEL:
            runs_on[steps[number].call] = True
    for number, place in enumerate(places):
        if place.head == number and place.decision == NONE:
            count = _gather(departures, steps, places, number, alike)
            if place.kind <= _DIVERT:
                _split(departures, steps, places, alike[:count], runs_on)
    for place in places:
        place.decision = places[place.head].decision
    return places


@inner
def _find_heads(departures: Departures, routes: RouteTable, steps: Array, places: Array) -> None:
    """A train's start goes with the turn that gives it a unit, and so does not setting out."""
    for number, step in enumerate(steps):
        if step.do != END and step.unit != NONE and _is_a_turn(departures, routes, step):
            giver = _end_at(steps, step.unit)
            places[number].head = number if giver == NONE else giver
        if step.do == START and departures.entries[step.call].first != step.call:
            origin = _end_at(steps, departures.entries[step.call].first)
            if origin != NONE and places[origin].head == origin:
                places[origin].head = places[number].head


@inner
def _is_a_turn(departures: Departures, routes: RouteTable, step: Record) -> bool:
    """An added service is part of one only if it takes the unit back the way that it came."""
    if step.do != ADD:
        return True
    return routes.tracks[routes.starts[step.route]] == departures.entries[step.unit - 1].track ^ 1


@inner
def _end_at(steps: Array, call: int) -> int:
    for number, step in enumerate(steps):
        if step.call == call and step.do == END:
            return number
    return NONE


@inner
def _sort_of(
    departures: Departures, routes: RouteTable, step: Record, number: int
) -> tuple[int, int]:
    if step.do == ADD and step.service == BUS:
        first, end = routes.starts[step.route], routes.starts[step.route + 1]
        out, back = routes.tracks[first], routes.tracks[end - 1] ^ 1
        return SHUTTLE, (min(out, back) << 20 | max(out, back)) << 20 | end - first
    if step.do == ADD:
        return (UNIT_MOVE, step.route + 0) if step.service == EMPTY else (EXTRA, number)
    entry = departures.entries[step.call]
    if step.do == HOLD and entry.single_line == NONE:
        return ONE_HOLD, entry.first + 0
    if step.do == HOLD:
        return SEQUENCE, entry.single_line + 0
    kind = _START if step.do == START else _DIVERT if step.do == DIVERT else _TURN
    if step.do == END and step.call == entry.first:
        kind = _CANCEL
    return kind, (entry.track << 32) + step.route


@inner
def _gather(departures: Departures, steps: Array, places: Array, first: int, alike: Array) -> int:
    """Makes one decision of the heads like this one, and lists them as their trains are due."""
    count = 0
    for number in range(first, len(places)):
        place = places[number]
        if (place.head, place.kind, place.key) == (number, places[first].kind, places[first].key):
            place.decision, at = first, count
            while place.kind <= _DIVERT and at > 0:
                ahead = departures.entries[steps[alike[at - 1]].call]
                if ahead.rank < departures.entries[steps[number].call].rank:
                    break
                alike[at], at = alike[at - 1], at - 1
            alike[at], count = number, count + 1
    return count


@inner
def _split(
    departures: Departures, steps: Array, places: Array, alike: Array, runs_on: Array
) -> None:
    """Into each line's unbroken series, joined to others wherever the whole stays unbroken."""
    whole = places[alike[0]].decision
    if len(alike) == 1 or _is_unbroken(departures, steps, places, alike, whole, whole, runs_on):
        return
    for number in alike:
        places[number].decision = number
    for is_by_line in (True, False):
        for later, number in enumerate(alike):
            if places[number].decision != number:
                continue
            line = departures.entries[steps[number].call].line
            for earlier in alike[:later]:
                fits = not is_by_line or departures.entries[steps[earlier].call].line == line
                if (
                    fits
                    and places[earlier].decision == earlier
                    and _is_unbroken(departures, steps, places, alike, earlier, number, runs_on)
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
    departures: Departures,
    steps: Array,
    places: Array,
    alike: Array,
    one: int,
    other: int,
    runs_on: Array,
) -> bool:
    """Whether no other train of these two decisions' lines runs on, from their first to last."""
    start, end = len(departures.sequence), 0
    for number in alike:
        if places[number].decision == one or places[number].decision == other:
            entry = departures.entries[steps[number].call]
            start, end = min(start, entry.minute_start), max(end, entry.minute_end)
    for call in departures.sequence[start:end]:
        if not runs_on[call]:
            continue
        is_meant = is_on_line = False
        for number in alike:
            if places[number].decision == one or places[number].decision == other:
                is_meant |= steps[number].call == call
                is_on_line |= (
                    departures.entries[steps[number].call].line == departures.entries[call].line
                )
        if is_on_line and not is_meant:
            return False
    return True
