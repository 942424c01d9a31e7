"""Moves that time an added service to make up for one train that the closure hits."""

from turnout.arrays.day import EMPTY, TRAIN
from turnout.compiled import NONE
from turnout.model.clock import next_minute
from turnout.resources.ways import reverses
from turnout.schedule.steps import ADD, StepRow
from turnout.search.crossings import Crossing
from turnout.search.draft import Draft, nearest_cut
from turnout.search.proposers.moves.move import Start
from turnout.search.proposers.moves.services import idle_units


def relieve(start: Start) -> Draft | None:
    """An extra train on its way: in its time, just before the closure, or as the line reopens."""
    if not (crossing := start.crossing()):
        return None
    space, ready = start.space, dict(idle_units(start))
    calls = range(crossing.first, crossing.starts[-1])
    origins = [call for call in calls if space.codes[space.station_of[call]] in ready]
    if not origins:
        return None
    origin = start.near(sorted(origins, key=lambda call: abs(call - crossing.entry - 0.4)))
    ends = space.options.starts(crossing.train, origin + 1)
    way = space.ways.between(origin, start.dice.choice(ends))
    time = int(start.due["departure"][origin])
    if (
        crossing.restriction != NONE
        and origin <= crossing.entry
        and len(way) > crossing.entry - origin + 1
    ):
        time = crossing.end - _running(start, way[: crossing.entry - origin + 1])
        if start.chance(0.4):
            time = crossing.start - _running(start, way[: crossing.exit - origin + 1]) - 60
    time = max(time, ready[way[0]]) + 60 * start.dice.choice((0, 0, 0, -2, 2, -10, 10))
    return _with(start, start.draft, crossing, way, time, TRAIN)


def bring_unit(start: Start) -> Draft | None:
    """An idle unit comes in time to run it on from beyond the closure."""
    if not (crossing := start.crossing()):
        return None
    space, draft = start.space, start.draft
    cut = draft.cut_at(crossing) or nearest_cut(crossing)
    if not cut or (call := start.near(crossing.starts)) == crossing.starts[-1]:
        return None
    unit_type = space.index.case.trains[crossing.train].unit_type
    station = space.codes[space.station_of[call]]
    ways = (
        space.ways.path(s, station, unit_type, crossing.restriction) for s, _ in idle_units(start)
    )
    if not (found := sorted({(_running(start, way), way) for way in ways if way and way[1:]})):
        return None
    seconds, way = start.near(found)
    time = int(space.options.departures[call]) - space.rules.turn - seconds - 59
    draft = draft.recut({crossing: cut._replace(start=min(cut.start, call))})
    return _with(start, draft, crossing, way, time, start.dice.choice((TRAIN, EMPTY)))


def _running(start: Start, way: tuple[str, ...]) -> int:
    return start.space.ways.seconds(way) + start.space.rules.dwell * max(0, len(way) - 2)


def _with(
    start: Start, draft: Draft, crossing: Crossing, way: tuple[str, ...], time: int, kind: int
) -> Draft | None:
    space = start.space
    time = next_minute(max(time, space.rules.first_new_departure))
    if time > space.rules.until or reverses(way):
        return None
    route = space.scheduler.routes.number(way)
    return draft.plus(StepRow(ADD, time=time, route=route, service=kind, line=crossing.line))
