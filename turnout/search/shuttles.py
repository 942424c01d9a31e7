"""Bus services that a control room could order: at an interval, or to meet each train.

Either runs both ways for as long as trains are missing, and only with buses that can be there.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, zip_longest
from statistics import median, mode
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS, Day
from turnout.compiled import NEVER, NONE, Array
from turnout.model.bus_fleet import driving_time
from turnout.model.case import change_time
from turnout.model.clock import next_minute
from turnout.model.roads import junctions
from turnout.passengers.journeys import Journeys
from turnout.schedule.buses import TRIP, first_without_a_bus
from turnout.schedule.steps import ADD, HOLD, StepRow
from turnout.scores.operator import MADE, MISSING
from turnout.search.crossings import Crossing
from turnout.search.draft import Draft
from turnout.search.space import SearchSpace
from turnout.troubles.no_stop import NoStop
from turnout.tuning import RELUCTANCE

Way = tuple[str, ...]

INTERVALS = 5, 10, 15, 20, 30, 60
"""In minutes."""
_STARTING_UP = 1800
"""For so long, a shuttle may lack a departure because its buses have yet to come."""
_APART = 300
"""Trains that come closer together are met by one departure."""
_LONG, _SHORT_WALK_KM = 6 * 3600, 1
"""For most of a day, only a short walk is asked of everyone."""
WORTH_CALLING = 2700
"""Buses are expected where they could run for so long, or where nobody knows how long."""
_OFTEN = 1200
"""A shuttle runs at least so often, or as often as the trains."""
_PER_TRAIN = 2
"""No more departures than so many stand in for one train."""
_LONGEST_LULL = 5400
"""Where no train was to run for longer than this, as at night, no bus does either."""


class Basis(NamedTuple):
    """The plan that is to get buses."""

    draft: Draft
    day: Day
    runs: Array
    """By published call: what has become of the run that leaves it."""
    usual: Journeys


class _Missing(NamedTuple):
    """A train that was to run a shuttle's way through the trouble."""

    time: int
    """When its passengers could go on."""
    load: int
    is_cut: bool
    onward: int
    """The call at the end of the way from which it runs on without them, or NONE."""


class Shuttle(NamedTuple):
    way: Way
    interval: int
    """In seconds. With 0, it meets each train."""
    buses: int = 1
    """The most at one departure. It gets as many as its passengers fill, if they go round."""
    offset: int = 0
    """Of the departures at an interval, in seconds. With 0, they meet as many trains as can be."""
    connects: bool = False
    """Whether trains wait for their buses. Those that no train feeds leave early enough instead."""


def way_for_a_bus(space: SearchSpace, first: int, last: int) -> Way | None:
    """Between two published calls, less any ends where nobody can be left. None for a walk."""
    case, way = space.index.case, list(space.ways.between(first, last))
    shut = {*junctions(case), *(each.stations[0] for each in space.restrictions if each.evacuated)}
    for _ in range(2):
        while way and way[-1] in shut:
            way.pop()
        way.reverse()
    km = sum(case.network.neighbours[a][b].km for a, b in pairwise(way))
    walk, situation = case.settings.passengers.longest_walk_km, space.scheduler.situation
    if situation.trouble_ends - situation.start > _LONG:
        walk = min(walk, _SHORT_WALK_KM)
    is_too_short = len(way) < 2 or km <= walk
    return None if is_too_short or len(set(way)) < len(way) else tuple(way)


def with_shuttle(
    space: SearchSpace, basis: Basis, crossing: Crossing, shuttle: Shuttle
) -> Draft | None:
    """In place of any buses over its stretch. None if too few can be had, or people can walk."""
    if needs_no_bus(space, crossing):
        return None
    draft = basis.draft
    routes, own = space.scheduler.routes, set(map(frozenset, pairwise(shuttle.way)))
    others = [
        step
        for step in draft.steps
        if step.service != BUS
        or own.isdisjoint(map(frozenset, pairwise(routes.stations[step.route])))
    ]
    coming = {
        routes.number(way): sorted(
            _missing_trains(space, basis, crossing, shuttle._replace(way=way))
        )
        for way in (shuttle.way, shuttle.way[::-1])
    }
    wanted = [
        StepRow(ADD, time=time, route=route, service=BUS)
        for route, trains in coming.items()
        for time in _departures(space, crossing, shuttle, trains)
    ]
    if len(wanted) > _PER_TRAIN * sum(1 + len(trains) for trains in coming.values()):
        return None
    buses = [step for step in (*others, *space.kept) if step.service == BUS]
    if shuttle.interval and {trip.route for trip in wanted} < {r for r in coming if coming[r][1:]}:
        return None
    trips = with_buses(space, buses, sorted(wanted), may_wait=not shuttle.interval)
    needs = _needs(trips, coming, space.rules.bus_capacity, shuttle.buses)
    for number in range(1, shuttle.buses):
        again = sorted(trip for trip, need in needs.items() if need > number)
        while again and (lacking := _first_without_a_bus(space, buses + trips + again)):
            again.remove(max((s for s in again if s.time <= lacking.time), default=again[0]))
        trips += again
    onward = {each.onward for trains in coming.values() for each in trains}
    others = [step for step in others if step.do != HOLD or step.call not in onward]
    holds = _holds(space, trips, coming) if shuttle.connects else ()
    return replace(draft, steps=(*others, *trips, *holds)) if trips else None


def _holds(
    space: SearchSpace, trips: list[StepRow], coming: dict[int, list[_Missing]]
) -> Iterator[StepRow]:
    """Each train waits for the bus with its passengers, unless they soon have another train."""
    due = space.options.departures
    for route, trains in coming.items():
        way = space.scheduler.routes.stations[route]
        times = sorted(trip.time for trip in trips if trip.route == route)
        runs_on = [each for each in trains if each.onward != NONE]
        for each, following in zip_longest(runs_on, runs_on[1:]):
            leaves = next((time for time in times if time >= each.time), NEVER)
            ready = next_minute(leaves + door_to_door(space, way))
            most = RELUCTANCE.hold_for_a_bus if following else space.max_delay
            has_another = following and due[following.onward] <= ready + _APART
            if 0 < ready - due[each.onward] <= most and not has_another:
                yield StepRow(HOLD, each.onward, time=ready)


def door_to_door(space: SearchSpace, way: Way) -> int:
    """From when a bus leaves, until its passengers can be on a train at the other end."""
    case = space.index.case
    return driving_time(case, way) + space.rules.dwell * (len(way) - 2) + change_time(case, way[-1])


def needs_no_bus(space: SearchSpace, crossing: Crossing) -> bool:
    """People can walk. Where trains run through a station, they do so from the next, or wait."""
    ways = [(crossing.entry, crossing.exit)]
    if isinstance(crossing.trouble, NoStop):
        if crossing.end - space.rules.first_bus < WORTH_CALLING:
            return True
        ways += pairwise(range(crossing.entry, crossing.exit + 1))
    return not all(way_for_a_bus(space, *each) for each in ways)


def _needs(
    trips: list[StepRow], coming: dict[int, list[_Missing]], places: int, most: int
) -> dict[StepRow, int]:
    """How many buses each departure fills. Those for whom it has no room wait for the next."""
    needs = {}
    for route, trains in coming.items():
        waiting, before = 0, NONE
        for trip in sorted(trip for trip in trips if trip.route == route):
            waiting += sum(each.load for each in trains if before < each.time <= trip.time)
            needs[trip] = min(most, max(1, math.ceil(waiting / places)))
            waiting, before = max(0, waiting - places * needs[trip]), trip.time
    return needs


def _departures(
    space: SearchSpace, crossing: Crossing, shuttle: Shuttle, trains: list[_Missing]
) -> list[int]:
    """Until waiting for the line is as quick, and for any later train that is still cut."""
    missing = [each.time for each in trains]
    first = next_minute(max(space.rules.first_bus, crossing.start))
    last = crossing.end - driving_time(space.index.case, shuttle.way) // 2
    cut = (each.time for each in trains if each.is_cut and each.time < crossing.end - _APART)
    last = min(max([last, *(time + max(1, shuttle.interval) for time in cut)]), space.rules.until)
    if not shuttle.interval:
        # Those who came before the first bus could are still there when it does.
        times = [max(time, first) for time in missing if first - _STARTING_UP <= time < last]
        return [time for time, then in pairwise([*times, NEVER]) if then - time >= _APART]
    gaps = [later - earlier for earlier, later in pairwise(missing)]
    if gaps and shuttle.interval > max(_OFTEN, median(gaps) + 60):
        return []
    meeting = mode((time - first) % shuttle.interval for time in missing or [first])
    slots = range(first + (meeting + shuttle.offset) % shuttle.interval, last, shuttle.interval)
    return [time for time in slots if _is_amid(missing, time, shuttle.interval)]


def _is_amid(times: list[int], time: int, interval: int) -> bool:
    """Whether it is the first departure after one of these, or lies between two that are near."""
    after = bisect_right(times, time)
    if after == 0:
        return False
    is_between = after < len(times) and times[after] - times[after - 1] <= _LONGEST_LULL
    return is_between or time - times[after - 1] < interval


def _missing_trains(
    space: SearchSpace, basis: Basis, crossing: Crossing, shuttle: Shuttle
) -> Iterator[_Missing]:
    way = shuttle.way
    due, index, day = space.index.railway.published.calls, space.index, basis.day
    tracks = {index.track[hop]: number for number, hop in enumerate(pairwise(way))}
    change, is_announced = change_time(index.case, way[0]), space.scheduler.situation.now is None
    for each in space.all_hit:
        if each.restriction != crossing.restriction or each.is_failure:
            continue
        own = [call for call in range(each.entry, each.exit) if due["track"][call] in tracks]
        if not own:
            continue
        call = own[0]
        while call > each.first and due["track"][call - 1] in tracks:
            call -= 1
        is_brought = call > each.first and day.calls["published"][call] != NONE
        arrival = max(due["arrival"][call], day.calls["arrival"][call] * is_brought)
        is_soon = arrival < due["arrival"][call] + _STARTING_UP
        time = int(arrival if is_soon else due["arrival"][call]) + change * is_brought
        load = int(basis.usual.loads[own[0]]) * basis.usual.scale
        end, is_cut = own[-1] + 1, bool(basis.runs[own[0]] == MISSING)
        while due["track"][end] in tracks:
            end += 1
        runs_on = is_cut and basis.runs[end] == MADE and space.options.is_open[end]
        if runs_on and (shuttle.connects or is_announced) and not is_brought:
            early = (int(due["departure"][end]) - door_to_door(space, way)) // 60 * 60
            time = min(time, max(early, space.rules.first_bus, each.start))
        yield _Missing(next_minute(time), load, is_cut, end if runs_on else NONE)


def with_buses(
    space: SearchSpace, others: list[StepRow], wanted: list[StepRow], *, may_wait: bool
) -> list[StepRow]:
    """A bus for every departure, but for a few at the very start."""
    trips = list(wanted)
    while (lacking := _first_without_a_bus(space, others + trips)) is not None:
        if lacking not in trips or lacking.time > wanted[0].time + _STARTING_UP:
            return []
        trips = [s for s in trips if s.route != lacking.route or s.time > lacking.time]
        later = lacking._replace(time=lacking.time + _APART)
        is_clear = all(s.route != later.route or s.time >= later.time + _APART for s in trips)
        trips += [later] * (is_clear and may_wait)
    return trips


def _first_without_a_bus(space: SearchSpace, steps: list[StepRow]) -> StepRow | None:
    routes, stations, ways = space.scheduler.routes.stations, space.index.station, {}
    for route in {step.route for step in steps}:
        way = routes[route]
        drive = driving_time(space.index.case, way)
        seconds = drive + space.rules.dwell * (len(way) - 2)
        ways[route] = seconds, (stations[way[0]], stations[way[-1]], drive)
    steps = sorted(steps)
    trips = [(s.time, s.time + ways[s.route][0], *ways[s.route][1]) for s in steps]
    found = first_without_a_bus(space.scheduler.arrays.road, np.array(trips, TRIP))
    return None if found == NONE else steps[found]
