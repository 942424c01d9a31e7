"""A bus for each train that is cut, which goes on where no other train runs in its place."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from turnout.arrays.day import BUS
from turnout.model.case import change_time
from turnout.model.clock import next_minute
from turnout.schedule.steps import ADD, HOLD, StepRow
from turnout.scores.operator import MADE, MISSING
from turnout.search.crossings import Crossing
from turnout.search.draft import Draft
from turnout.search.gaps import by_track_and_time, is_met
from turnout.search.shuttles import Basis, door_to_door, needs_no_bus, way_for_a_bus, with_buses
from turnout.search.space import SearchSpace
from turnout.tuning import RELUCTANCE

_FURTHEST = 3600
"""In seconds by train, from the trouble."""


def with_replacements(space: SearchSpace, basis: Basis, restriction: int) -> Draft | None:
    """In place of all other buses. None if every bus would only cross the gap, or some are lacking.

    To keep it simple, there is one further place on each side that buses go on to.
    """
    own = [c for c in space.all_hit if c.restriction == restriction]
    cut = [c for c in own if basis.runs[c.entry] == MISSING and not needs_no_bus(space, c)]
    lost = _lost_stretches(space, basis, cut)
    station = space.station_of
    further: dict[int, Counter[int]] = {station[at]: Counter() for c in own for at in _ends(c)}
    for crossing, stretch in lost.items():
        for near, far in zip(_ends(crossing), stretch, strict=True):
            further[station[near]].update([station[far]] * (near != far))
    if not any(further.values()):
        return None

    def far_end(near: int, calls: range) -> int:
        usual = [place for place, _ in further[station[near]].most_common(1)]
        return next((call for call in calls if station[call] in usual), near)

    wanted: set[StepRow] = set()
    for crossing, (start, end) in lost.items():
        first = far_end(crossing.entry, range(start, crossing.entry))
        last = far_end(crossing.exit, range(crossing.exit, end + 1))
        wanted.update(_connecting(space, basis, crossing, first, last))
    kept = [step for step in space.kept if step.service == BUS]
    holds = sorted(step for step in wanted if step.do == HOLD)
    trips = with_buses(space, kept, sorted(wanted.difference(holds)), may_wait=True)
    held = {step[:2] for step in holds}
    others = (step for step in basis.draft.steps if step.service != BUS and step[:2] not in held)
    return replace(basis.draft, steps=(*others, *trips, *holds)) if trips else None


def _connecting(
    space: SearchSpace, basis: Basis, crossing: Crossing, first: int, last: int
) -> Iterator[StepRow]:
    """A train's bus. Where the rest of it runs, that waits, or the bus leaves early enough."""
    if not (way := way_for_a_bus(space, first, last)):
        return
    due, takes = space.index.railway.published.calls, door_to_door(space, way)
    runs_on = basis.runs[last] == MADE and space.options.is_open[last]
    time = int(due["arrival"][first])
    if first != crossing.first:
        time += change_time(space.index.case, way[0])
    elif runs_on:
        time = min(time, (int(due["departure"][last]) - takes) // 60 * 60)
    time = next_minute(max(time, space.rules.first_bus))
    yield StepRow(ADD, time=time, route=space.scheduler.routes.number(way), service=BUS)
    if runs_on and 0 < time + takes - due["departure"][last] <= RELUCTANCE.hold_for_a_bus:
        yield StepRow(HOLD, last, time=next_minute(time + takes))


def _ends(crossing: Crossing) -> tuple[int, int]:
    return crossing.entry, crossing.exit


def _lost_stretches(
    space: SearchSpace, basis: Basis, crossings: list[Crossing]
) -> dict[Crossing, tuple[int, int]]:
    """For each, the calls between which neither it nor a train near it in time runs."""
    due, found = space.index.railway.published.calls, {}
    keys = by_track_and_time(due)
    is_lost = (basis.runs == MISSING) & ~is_met(np.sort(keys[basis.runs == MADE]), keys)
    for each in crossings:
        first, last, times = each.entry, each.exit, due["departure"]
        while first > each.first and is_lost[first - 1] and each.time - times[first] < _FURTHEST:
            first -= 1
        while last < each.starts[-1] and is_lost[last] and times[last] - each.time < _FURTHEST:
            last += 1
        found[each] = first, last
    return found
