"""Before works that are known ahead, the units that they would shut in are brought out."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product

from turnout.arrays.day import EMPTY, UNLIMITED
from turnout.model.clock import next_minute
from turnout.resources.ways import reverses
from turnout.schedule.steps import ADD, StepRow
from turnout.search.crossings import Crossing
from turnout.search.draft import Draft
from turnout.search.space import SearchSpace

_APART, _HOUR = 600, 3600
_NEAR_THE_END = 1200
"""Beyond a closure that is further from the end of its line, the units have work where they are."""


def with_units_brought_out(space: SearchSpace, draft: Draft) -> Iterator[Draft]:
    """They wait just beyond the works, where there is room, or at the other end of the line.

    From there they take up the service, or come back empty for the first trains.
    """
    platforms = space.index.railway.stations["platforms"]

    def with_room(crossing: Crossing) -> int:
        roomy = (c for c in crossing.starts if platforms[space.station_of[c]] == UNLIMITED)
        return next(roomy, crossing.starts[-1])

    stands: tuple[Callable[[Crossing], int], ...]
    stands = with_room, lambda each: each.starts[-1], lambda each: each.starts[0]
    trains = _shut_in(space)
    # If trains can still run on the far side, the first unit stays there for them.
    trains = trains[any(each.entry != each.first for each in trains) :]
    found = {
        tuple(
            step
            for number, each in enumerate(trains)
            for step in _moves(space, each, stand(each), number)[:most]
        ): None
        for most, stand in product((2, 1), stands)
    }
    return (replace(draft, steps=draft.steps + steps) for steps in found if steps)


def _shut_in(space: SearchSpace) -> list[Crossing]:
    """The trains that would set out for a closure with a unit that is there before it begins."""
    railway, found = space.index.railway, []
    calls, trains = railway.published
    taken: Counter[tuple[int, int]] = Counter()
    for each in (each for each in space.hit if not each.is_passable and len(each.starts) > 1):
        leaves = calls["departure"][each.first]
        if leaves < each.start or each.time - leaves > _NEAR_THE_END:
            continue
        pool = station, kind = space.station_of[each.first], trains["unit_type"][each.train]
        own = trains[trains["unit_type"] == kind]
        firsts, lasts = calls[own["first"]], calls[own["last"]]
        come = (lasts["station"] == station) & (lasts["arrival"] < each.start - _HOUR)
        gone = (firsts["station"] == station) & (firsts["departure"] < each.start)
        if taken[pool] < railway.stock[pool] + come.sum() - gone.sum():
            taken[pool] += 1
            found.append(each)
    return found


def _moves(space: SearchSpace, crossing: Crossing, stand: int, number: int) -> list[StepRow]:
    """Out, and back to where its train will start. Neither if it is too late for the first."""
    ways, rules, start = space.ways, space.rules, crossing.starts[0]

    def move(way: tuple[str, ...], time: int) -> StepRow:
        route = space.scheduler.routes.number(way)
        return StepRow(ADD, time=next_minute(time), route=route, service=EMPTY, line=crossing.line)

    across = ways.seconds(ways.between(crossing.first, crossing.exit))
    leaves = crossing.start - across - _APART * (number + 1)
    out = ways.between(crossing.first, stand)
    if leaves < max(0, rules.first_new_departure) or reverses(out):
        return []
    back = ways.between(start, stand)[::-1]
    returns = int(space.options.departures[start]) - rules.turn - ways.seconds(back) - _APART
    is_back_in_time = stand != start and leaves + ways.seconds(out) + rules.turn <= returns
    return [move(out, leaves), *([move(back, returns)] if is_back_in_time else [])]
