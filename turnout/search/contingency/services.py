"""The buses and extra trains of a contingency plan, for one closure."""

from collections.abc import Sequence
from itertools import pairwise

from turnout.arrays.day import BUS, TRAIN
from turnout.compiled import NONE
from turnout.model.case import change_time
from turnout.model.clock import format_minute, next_minute
from turnout.model.contingency import ContingencyOrder, stretch_of, way_of_extra
from turnout.resources.clearance import takes
from turnout.schedule.steps import ADD, StepRow
from turnout.search.crossings import Crossing
from turnout.search.space import SearchSpace
from turnout.troubles.closure import Closure
from turnout.words import Words

_AROUND_A_TRAIN = 3600
"""A shuttle runs only so near in time to a train that it replaces, and so not all night."""


class CannotRunError(Exception):
    """Why a contingency plan cannot be followed, as a clause."""


def shuttle(
    space: SearchSpace, closure: Closure, order: ContingencyOrder, replaced: Sequence[Crossing]
) -> tuple[list[StepRow], str | None]:
    """Its trips beyond those that have been ordered already, and a note if none is in time."""
    rules, network = space.rules, space.index.case.network
    stations = stretch_of(network, order.between)
    if not rules.buses:
        raise CannotRunError("it needs buses, and none is available")
    for each in space.restrictions:
        if each.evacuated and each.stations[0] in order.between:
            raise CannotRunError(f"its buses serve {each.place(network)}, which is evacuated")
    if rules.first_bus >= closure.end:
        between, first = Words(network).between(*order.between), format_minute(rules.first_bus)
        return [], f"No bus runs {between}, as none can be there before {first}."
    trips = []
    for way in (stations, stations[::-1])[: 1 if order.one_way else 2]:
        route = space.scheduler.routes.number(way)
        ordered = (o.time for o in space.standing.in_force if (o.service, o.route) == (BUS, route))
        since = max((time + 60 * (order.every_minutes or 1) for time in ordered), default=0)
        times = departures(space, closure, way, order.every_minutes, replaced, since)
        trips += [StepRow(ADD, time=time, route=route, service=BUS) for time in times] * order.buses
    return trips, None


def departures(
    space: SearchSpace,
    closure: Closure,
    way: tuple[str, ...],
    every_minutes: int | None,
    replaced: Sequence[Crossing],
    since: int = 0,
) -> list[int]:
    """Of a shuttle in one direction. With no interval, it meets each train that it replaces."""
    first = next_minute(max(space.rules.first_bus, closure.start))
    if every_minutes is None:
        return [time for time in _connections(space, way, replaced, first) if time >= since]
    times = range(max(first, since), min(closure.end, space.rules.until), 60 * every_minutes)
    return [time for time in times if _is_wanted(time, replaced)]


def extra_train(
    space: SearchSpace, closure: Closure, order: ContingencyOrder
) -> tuple[list[StepRow], str | None]:
    """Its one trip, or a note that its time has passed. It is dropped if no unit is found."""
    index, network = space.index, space.index.case.network
    way = way_of_extra(network, order)
    name = "the extra train from {} to {}".format(*map(Words(network).station, order.between))
    time = next_minute(
        (closure.end if order.from_reopening else closure.start) + 60 * order.after_minutes
    )
    route = space.scheduler.routes.number(way)
    if any(
        (step.do, step.service, step.route) == (ADD, TRAIN, route)
        for step in space.standing.in_force
    ):
        return [], None
    if not max(0, space.rules.first_new_departure) <= time <= space.rules.until:
        return [], f"It is too late for {name}."
    line = order.lines[0]
    if line not in index.line:  # which is far from the trouble, in a search of its vicinity
        return [], None
    types = {train.unit_type for train in index.case.trains if train.line == line}
    sections = [network.neighbours[a][b] for a, b in pairwise(way)]
    if not all(takes(index.case, each, unit_type) for each in sections for unit_type in types):
        raise CannotRunError(f"the units of {line} may not work {name}")
    if not network.station[way[0]].turn or not network.station[way[-1]].is_a_turning_side(way[-2]):
        raise CannotRunError(f"{name} would start or end where trains cannot turn")
    return [StepRow(ADD, time=time, route=route, service=TRAIN, line=index.line[line])], None


def _is_wanted(time: int, replaced: Sequence[Crossing]) -> bool:
    return any(abs(crossing.time - time) <= _AROUND_A_TRAIN for crossing in replaced)


def _connections(
    space: SearchSpace, way: tuple[str, ...], replaced: Sequence[Crossing], first: int
) -> list[int]:
    """When the passengers of each train can leave. The first bus takes all who have waited."""
    station, change = space.index.station[way[0]], change_time(space.index.case, way[0])
    arrivals, hops = space.index.railway.published.calls["arrival"], set(pairwise(way))
    along = [c for c in replaced if hops & set(pairwise(space.ways.between(c.entry, c.exit)))]
    times = set()
    for crossing in along or replaced:
        call = space.call_at(tuple(range(crossing.entry, crossing.first, -1)), station)
        time = crossing.time if call == NONE else int(arrivals[call]) + change
        times.add(next_minute(max(first, time)))
    return sorted(time for time in times if time <= space.rules.until)
