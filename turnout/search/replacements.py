"""A bus for each train that is cut, which goes on where no other train runs in its place."""

from collections import Counter
from dataclasses import replace

import numpy as np

from turnout.arrays.day import BUS
from turnout.model.case import change_time
from turnout.model.clock import next_minute
from turnout.schedule.steps import ADD, StepRow
from turnout.scores.operator import MADE, MISSING
from turnout.search.crossings import Crossing
from turnout.search.draft import Draft
from turnout.search.gaps import by_track_and_time, is_met
from turnout.search.shuttles import Basis, way_for_a_bus, with_buses
from turnout.search.space import SearchSpace

_FURTHEST = 3600
"""In seconds by train, from the trouble."""


def with_replacements(space: SearchSpace, basis: Basis, restriction: int) -> Draft | None:
    """In place of all other buses. None if every bus would only cross the gap, or some are lacking.

    To keep it simple, there is one further place on each side that buses go on to.
    """
    own = [c for c in space.all_hit if c.restriction == restriction]
    lost = _lost_stretches(space, basis, [c for c in own if basis.runs[c.entry] == MISSING])
    station, due = space.station_of, space.index.railway.published.calls
    further: dict[int, Counter[int]] = {station[at]: Counter() for c in own for at in _ends(c)}
    for crossing, stretch in lost.items():
        for near, far in zip(_ends(crossing), stretch, strict=True):
            further[station[near]].update([station[far]] * (near != far))
    if not any(further.values()):
        return None

    def far_end(near: int, calls: range) -> int:
        usual = [place for place, _ in further[station[near]].most_common(1)]
        return next((call for call in calls if station[call] in usual), near)

    wanted = set()
    for crossing, (start, end) in lost.items():
        first = far_end(crossing.entry, range(start, crossing.entry))
        last = far_end(crossing.exit, range(crossing.exit, end + 1))
        if way := way_for_a_bus(space, first, last):
            change = change_time(space.index.case, way[0]) * (first != crossing.first)
            time = next_minute(max(int(due["arrival"][first]) + change, space.rules.first_bus))
            route = space.scheduler.routes.number(way)
            wanted.add(StepRow(ADD, time=time, route=route, service=BUS))
    kept = [step for step in space.kept if step.service == BUS]
    trips = with_buses(space, kept, sorted(wanted), may_wait=True)
    others = (step for step in basis.draft.steps if step.service != BUS)
    return replace(basis.draft, steps=(*others, *trips)) if trips else None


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
