"""The ten neighbourhoods (2021, table 1). Each gives None where it does not apply."""

from dataclasses import replace

from turnout.arrays.day import BUS
from turnout.compiled import NONE
from turnout.engines.blockage.binder.timetable import Place, Timetable
from turnout.engines.blockage.draft import Cut, Draft
from turnout.engines.blockage.ways import reverses
from turnout.schedule.orders import ADD, DIVERT, HOLD, Order

_TURN_SECONDS = 600


def cancel(timetable: Timetable, service: int) -> Draft | None:
    """CC. A train that is under way ends as soon as it can."""
    if service in timetable.added:
        return _swap(timetable.draft, timetable.added[service])
    ends = _ends(timetable, Place(service, timetable.span(service)[1] - 1))
    return _end(timetable, service, ends[-1]) if ends else None


def cancel_after(timetable: Timetable, place: Place) -> Draft | None:
    """PC, at the last station up to there where it can end."""
    scene, first = timetable.scene, timetable.span(place.service)[0]
    if order := timetable.added.get(place.service):
        way = scene.scheduler.routes.stations[order.route][: place.row - first + 1]
        can_end = order.service == BUS or scene.index.case.network.station[way[-1]].turn
        if len(way) < 2 or not can_end:
            return None
        return _swap(
            timetable.draft, order, order._replace(route=scene.scheduler.routes.number(way))
        )
    ends = _ends(timetable, place)
    return (
        _end(timetable, place.service, ends[0])
        if ends and ends[0] != timetable.call(first)
        else None
    )


def shift(timetable: Timetable, service: int, seconds: int) -> Draft | None:
    """CD, or CA if `seconds` is below 0."""
    rules = timetable.scene.rules
    if order := timetable.added.get(service):
        time = order.time + seconds
        earliest = rules.first_bus if order.service == BUS else rules.first_new_departure
        fits = earliest <= time <= rules.until
        return _swap(timetable.draft, order, order._replace(time=time)) if fits else None
    first = next(timetable.places(service), None)
    return first and shift_after(timetable, first, seconds)


def shift_after(timetable: Timetable, place: Place, seconds: int) -> Draft | None:
    """PD, or PA if `seconds` is below 0. No train gets early, or later than the limit."""
    scene, call = timetable.scene, timetable.call(place.row)
    if call == NONE or not scene.options.is_open[call]:
        return None
    time, due = timetable.departure(place.row) + seconds, int(scene.options.departures[call])
    is_first = place.row == timetable.span(place.service)[0]
    ready = due if is_first else max(due, int(timetable.day.calls["arrival"][place.row]))
    if not ready <= time <= due + scene.max_delay:
        return None
    end = scene.index.first_call[scene.train_of[call] + 1]
    orders = [
        o._replace(time=o.time + seconds) if o.do == HOLD and call < o.call < end else o
        for o in timetable.draft.orders
        if (o.do, o.call) != (HOLD, call)
    ]
    orders += [Order(HOLD, call, time=time)] * (time > ready)
    return replace(timetable.draft, orders=tuple(orders))


def reroute(timetable: Timetable, place: Place) -> Draft | None:
    """RR: the quickest way round the closure that the run meets, or else round the run itself."""
    scene, call = timetable.scene, timetable.call(place.row)
    if call == NONE or timetable.call(place.row + 1) != call + 1 or not scene.options.is_open[call]:
        return None
    own = (c for c in scene.crossings if c.entry <= call < c.exit)
    detours = [d for crossing in own for d in scene.ways.detours(crossing)] or scene.ways.bypass(
        call
    )
    first, last = map(timetable.call, timetable.span(place.service))
    taken = [o for o in timetable.draft.orders if o.do == DIVERT and first <= o.call < last]
    detours = [d for d in detours if first <= d.call and d.rejoin <= last]
    if taken or not detours:
        return None
    calls, routes = scene.index.railway.published.calls, scene.scheduler.routes

    def seconds_lost(detour: Order) -> int:
        usual = calls["arrival"][detour.rejoin] - calls["departure"][detour.call]
        return scene.ways.seconds(routes.stations[detour.route]) - usual

    return timetable.draft.plus(min(detours, key=seconds_lost))


def turn_around(timetable: Timetable, place: Place) -> Draft | None:
    """TA: ten minutes later, it runs back to where it started as an extra train."""
    scene, (first, _) = timetable.scene, timetable.span(place.service)
    ends = _ends(timetable, place)
    if not ends or ends[0] == timetable.call(first):
        return None
    row = next(row for row in range(first, place.row + 1) if timetable.call(row) == ends[0])
    calls = timetable.day.calls[first : row + 1]
    way = tuple(scene.codes[station] for station in calls["station"][::-1].tolist())
    if reverses(way) or not scene.index.case.network.station[way[-1]].turn:
        return None
    time = int(calls["arrival"][-1]) + max(_TURN_SECONDS, scene.rules.turn)
    line = int(timetable.day.services["line"][place.service])
    back = Order(ADD, time=time, route=scene.scheduler.routes.number(way), line=line, unit=ends[0])
    return _end(timetable, place.service, ends[0]).plus(back)


def insert_train(timetable: Timetable, line: int, way: tuple[str, ...], time: int) -> Draft:
    """IT."""
    route = timetable.scene.scheduler.routes.number(way)
    return timetable.draft.plus(Order(ADD, time=time, route=route, line=line))


def insert_bus(timetable: Timetable, way: tuple[str, ...], time: int) -> Draft:
    """IB."""
    route = timetable.scene.scheduler.routes.number(way)
    return timetable.draft.plus(Order(ADD, time=time, route=route, service=BUS))


def _ends(timetable: Timetable, place: Place) -> list[int]:
    """The published calls up to there at which the service can end, the nearest first."""
    if (train := timetable.train(place.service)) == NONE:
        return []
    made = timetable.day.calls["published"][timetable.span(place.service)[0] : place.row + 1]
    calls = set(made.tolist())
    return [call for call in timetable.scene.options.ends(train, max(calls)) if call in calls]


def _end(timetable: Timetable, service: int, end: int) -> Draft:
    draft, last = timetable.draft, timetable.call(timetable.span(service)[1])
    orders = tuple(o for o in draft.orders if not (end <= o.call < last or end < o.unit <= last))
    return replace(draft, cuts=draft.cuts | {Cut(end, last)}, orders=orders)


def _swap(draft: Draft, old: Order, *new: Order) -> Draft:
    number = draft.orders.index(old)
    return replace(draft, orders=(*draft.orders[:number], *new, *draft.orders[number + 1 :]))
