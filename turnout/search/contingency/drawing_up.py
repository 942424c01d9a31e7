"""Standing orders that come as near as they can to a solved plan."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product, zip_longest

from turnout.model.contingency import (
    MOST_BUSES,
    MOST_MINUTES,
    MOST_ORDERS,
    USUAL_WAIT_MINUTES,
    ContingencyOrder,
    ContingencyPlan,
    side_of,
    stretch_of,
)
from turnout.model.plan import Plan
from turnout.search.contingency.fates import WAITS, Fate, bus_trips, fates
from turnout.search.contingency.matching import full_closures
from turnout.search.contingency.services import departures
from turnout.search.crossings import Crossing
from turnout.search.space import SearchSpace
from turnout.troubles.closure import Closure
from turnout.words import count, listed

_LIMITS = USUAL_WAIT_MINUTES, *range(0, MOST_MINUTES + 1, 5), *range(MOST_MINUTES)
"""On waiting for the reopening, the simplest first."""
_INTERVALS = None, 15, 10, 20, 30, 5, 60, 12, 8, 6, 40, 120
_A_TRIP_TOO_MANY = 1800
"""Or too few. It is as bad a fit as one that leaves so many seconds off its time."""
_Groups = dict[tuple[str, str], list[Fate]]


def draw_up(space: SearchSpace, plan: Plan, closure: Closure, name: str) -> ContingencyPlan:
    """Each line and side gets what most of its trains got. The note says what that leaves out."""
    met = [f for f in fates(space, plan) if f.crossing.trouble == closure and f.crossing.is_hit]
    groups: _Groups = defaultdict(list)
    for fate in met:
        if side := side_of(closure.stations, fate.hop):
            groups[side, fate.line].append(fate)
    for_trains, exceptions = _for_trains(dict(sorted(groups.items())))
    replaced = [f.crossing for f in met if f.order.do in ("turn", "cancel")]
    buses = _shuttles(space, plan, closure, replaced or [fate.crossing for fate in met])
    orders = [*for_trains, *buses, *_extra_trains(space, plan, closure)] or [WAITS]
    ends = tuple(dict.fromkeys((closure.stations[0], closure.stations[-1])))
    trains = {space.index.case.trains[fate.crossing.train].id for fate in met}
    note = f"Saved from a plan for a closure {closure.when}.{_left_out(plan, trains, exceptions)}"
    return ContingencyPlan(name=name, between=ends, orders=tuple(orders[:MOST_ORDERS]), note=note)


def _for_trains(groups: _Groups) -> tuple[list[ContingencyOrder], int]:
    """With how many trains they would deal with otherwise than the plan does."""
    missed = {key: _missed(own) for key, own in groups.items()}
    common = min(_LIMITS, key=lambda limit: sum(each[limit] for each in missed.values()))
    lines: dict[ContingencyOrder, list[str]] = defaultdict(list)
    for (side, line), own in groups.items():
        limit = min((common, *_LIMITS), key=missed[side, line].__getitem__)
        holds = [ContingencyOrder(do="hold", wait_minutes=limit)] * (limit != common)
        for order in _usual(own) + holds:
            lines[order.model_copy(update={"side": side})].append(line)
    orders = sorted(_with_lines(lines, groups), key=lambda order: order.do == "hold")
    orders += [ContingencyOrder(do="hold", wait_minutes=common)] * (common != USUAL_WAIT_MINUTES)
    return orders, sum(min(each.values()) for each in missed.values())


def _usual(own: list[Fate]) -> list[ContingencyOrder]:
    """Between equals the later train counts, as the first may have been too near to choose."""
    given = Counter(fate.order for fate in reversed(own) if fate.order != WAITS)
    return [order for order, _ in given.most_common(1)]


def _missed(own: list[Fate]) -> dict[int, int]:
    """For each limit on waiting, the trains that it and the usual order would not account for."""
    usual = _usual(own)
    trains = [
        (math.ceil((f.crossing.end - f.crossing.time) / 60), f.order == WAITS, f.order in usual)
        for f in own
    ]
    return {
        limit: sum(not (waits if wait <= limit else is_usual) for wait, waits, is_usual in trains)
        for limit in _LIMITS
    }


def _with_lines(
    lines: dict[ContingencyOrder, list[str]], groups: _Groups
) -> Iterator[ContingencyOrder]:
    """A turn that several lines share, with no exception, is for any that runs at another hour."""
    for order, own in lines.items():
        on_side = sum(side == order.side for side, _ in groups)
        is_for_all = order.do == "turn" and len(own) == on_side > 1
        yield order if is_for_all else order.model_copy(update={"lines": tuple(own)})


def _is_for(space: SearchSpace, closure: Closure, route: tuple[str, ...]) -> bool:
    """Beside other closures, an added service belongs to those that it touches."""
    is_alone = len(full_closures(space.scheduler.situation)) == 1
    return route[0] != route[-1] and (is_alone or not set(route).isdisjoint(closure.stations))


def _shuttles(
    space: SearchSpace, plan: Plan, closure: Closure, replaced: list[Crossing]
) -> Iterator[ContingencyOrder]:
    """For each route, the regular service whose departures are nearest to the plan's."""
    times: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for ends, time in sorted(bus_trips(plan)):
        times[ends].append(time)
    for pair in dict.fromkeys(tuple(sorted(ends)) for ends in times):
        directions = [ends for ends in (pair, pair[::-1]) if ends in times]
        ways = {stretch_of(space.index.case.network, ends): times[ends] for ends in directions}
        if all(way and _is_for(space, closure, way) for way in ways):
            every, buses = _best_fit(space, closure, replaced, ways)
            yield ContingencyOrder(
                do="bus",
                between=directions[0],
                every_minutes=every,
                buses=buses,
                one_way=len(directions) == 1,
            )


def _best_fit(
    space: SearchSpace,
    closure: Closure,
    replaced: list[Crossing],
    ways: dict[tuple[str, ...], list[int]],
) -> tuple[int | None, int]:
    """The interval, and how many buses leave together."""
    regular = {
        (way, every): departures(space, closure, way, every, replaced)
        for way, every in product(ways, _INTERVALS)
    }

    def misfit(terms: tuple[int | None, int]) -> int:
        every, buses = terms
        pairs = (zip_longest(own, sorted(regular[way, every] * buses)) for way, own in ways.items())
        return sum(
            _A_TRIP_TOO_MANY if one is None or other is None else abs(one - other)
            for each in pairs
            for one, other in each
        )

    return min(product(_INTERVALS, range(1, MOST_BUSES + 1)), key=misfit)


def _extra_trains(space: SearchSpace, plan: Plan, closure: Closure) -> Iterator[ContingencyOrder]:
    """Each is timed from the nearer end of the closure."""
    for step in (
        step for action in plan.actions if action.kind == "extra" for step in action.steps
    ):
        if step.do != "add" or step.time is None or not _is_for(space, closure, step.route):
            continue
        ends, is_late = (step.route[0], step.route[-1]), 2 * step.time > closure.start + closure.end
        minutes = round((step.time - (closure.end if is_late else closure.start)) / 60)
        is_direct = stretch_of(space.index.case.network, ends) == step.route
        yield ContingencyOrder(
            do="extra",
            lines=(step.line,) if step.line else (),
            between=ends,
            via=() if is_direct else step.route[1:-1],
            after_minutes=max(-MOST_MINUTES, min(MOST_MINUTES, minutes)),
            from_reopening=is_late,
        )


def _left_out(plan: Plan, trains: set[str], exceptions: int) -> str:
    said = "turn", "cancel", "start", "divert"
    others = sum(
        action.kind not in ("bus", "extra", "cancelled")
        and not (action.kind in said and trains.intersection(action.trains))
        for action in plan.actions
    )
    parts = [f"what it did otherwise with {count(exceptions, 'train')}"] * bool(exceptions)
    parts += [f"{count(others, 'order')} for single trains or units"] * bool(others)
    return f" Left out: {listed(parts)}." if parts else ""
