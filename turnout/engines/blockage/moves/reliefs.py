"""Moves that time an added service to make up for one train that the closure hits."""

from turnout.arrays.day import EMPTY, TRAIN
from turnout.engines.blockage.crossings import Crossing
from turnout.engines.blockage.draft import Draft, nearest_cut
from turnout.engines.blockage.moves.move import Start
from turnout.engines.blockage.moves.services import idle_units
from turnout.engines.blockage.ways import reverses
from turnout.model.clock import next_minute
from turnout.schedule.orders import ADD, Order


def relieve(start: Start) -> Draft | None:
    """An extra train on its way: in its time, just before the closure, or as the line reopens."""
    if not (crossing := start.crossing()):
        return None
    scene, ready = start.scene, dict(idle_units(start))
    calls = range(crossing.first, crossing.starts[-1])
    origins = [call for call in calls if scene.codes[scene.station_of[call]] in ready]
    if not origins:
        return None
    origin = start.near(sorted(origins, key=lambda call: abs(call - crossing.entry - 0.4)))
    ends = scene.options.starts(crossing.train, origin + 1)
    way = scene.ways.between(origin, start.dice.choice(ends))
    time, closure = int(scene.options.departures[origin]), scene.closures[crossing.closure]
    if origin <= crossing.entry and len(way) > crossing.entry - origin + 1:
        time = closure.end - _running(start, way[: crossing.entry - origin + 1])
        if start.chance(0.4):
            time = closure.start - _running(start, way[: crossing.exit - origin + 1]) - 60
    time = max(time, ready[way[0]]) + 60 * start.dice.choice((0, 0, 0, -2, 2, -10, 10))
    return _with(start, start.draft, crossing, way, time, TRAIN)


def bring_unit(start: Start) -> Draft | None:
    """An idle unit comes in time to run it on from beyond the closure."""
    if not (crossing := start.crossing()):
        return None
    scene, draft = start.scene, start.draft
    cut = draft.cut_at(crossing) or nearest_cut(crossing)
    if not cut or (call := start.near(crossing.starts)) == crossing.starts[-1]:
        return None
    unit_type = scene.index.case.trains[crossing.train].unit_type
    station = scene.codes[scene.station_of[call]]
    ways = (scene.ways.path(s, station, unit_type, crossing.closure) for s, _ in idle_units(start))
    if not (found := sorted({(_running(start, way), way) for way in ways if way and way[1:]})):
        return None
    seconds, way = start.near(found)
    time = int(scene.options.departures[call]) - scene.rules.turn - seconds - 59
    draft = draft.recut({crossing: cut._replace(start=min(cut.start, call))})
    return _with(start, draft, crossing, way, time, start.dice.choice((TRAIN, EMPTY)))


def _running(start: Start, way: tuple[str, ...]) -> int:
    return start.scene.ways.seconds(way) + start.scene.rules.dwell * max(0, len(way) - 2)


def _with(
    start: Start, draft: Draft, crossing: Crossing, way: tuple[str, ...], time: int, kind: int
) -> Draft | None:
    scene = start.scene
    time = next_minute(max(time, scene.rules.first_new_departure))
    if time > scene.rules.until or reverses(way):
        return None
    route = scene.scheduler.routes.number(way)
    return draft.plus(Order(ADD, time=time, route=route, service=kind, line=crossing.line))
