"""The ten neighbourhoods (2021, table 1). Each gives None where it does not apply."""

from dataclasses import replace

from turnout.arrays.day import BUS
from turnout.compiled import NONE
from turnout.resources.ways import reverses
from turnout.schedule.steps import ADD, DIVERT, HOLD, StepRow
from turnout.search.draft import Cut, Draft
from turnout.search.papers.binder.timetable import Place, Timetable

_TURN_SECONDS = 600


def cancel(timetable: Timetable, service: int) -> Draft | None:
    """CC. A train that is under way ends as soon as it can."""
    if service in timetable.added:
        return _swap(timetable.draft, timetable.added[service])
    ends = _ends(timetable, Place(service, timetable.span(service)[1] - 1))
    return _end(timetable, service, ends[-1]) if ends else None


def cancel_after(timetable: Timetable, place: Place) -> Draft | None:
    """PC, at the last station up to there where it can end."""
    space, first = timetable.space, timetable.span(place.service)[0]
    if step := timetable.added.get(place.service):
        way = space.scheduler.routes.stations[step.route][: place.row - first + 1]
        can_end = step.service == BUS or space.index.case.network.station[way[-1]].turn
        if len(way) < 2 or not can_end:
            return None
        return _swap(timetable.draft, step, step._replace(route=space.scheduler.routes.number(way)))
    ends = _ends(timetable, place)
    return (
        _end(timetable, place.service, ends[0])
        if ends and ends[0] != timetable.call(first)
        else None
    )


def shift(timetable: Timetable, service: int, seconds: int) -> Draft | None:
    """CD, or CA if `seconds` is below 0."""
    rules = timetable.space.rules
    if step := timetable.added.get(service):
        time = step.time + seconds
        earliest = rules.first_bus if step.service == BUS else rules.first_new_departure
        fits = earliest <= time <= rules.until
        return _swap(timetable.draft, step, step._replace(time=time)) if fits else None
    first = next(timetable.places(service), None)
    return first and shift_after(timetable, first, seconds)


def shift_after(timetable: Timetable, place: Place, seconds: int) -> Draft | None:
    """PD, or PA if `seconds` is below 0. No train gets early, or later than the limit."""
    space, call = timetable.space, timetable.call(place.row)
    if call == NONE or not space.options.is_open[call]:
        return None
    time, due = timetable.departure(place.row) + seconds, int(space.options.departures[call])
    is_first = place.row == timetable.span(place.service)[0]
    ready = due if is_first else max(due, int(timetable.day.calls["arrival"][place.row]))
    if not ready <= time <= due + space.max_delay:
        return None
    end = space.index.first_call[space.train_of[call] + 1]
    steps = [
        o._replace(time=o.time + seconds) if o.do == HOLD and call < o.call < end else o
        for o in timetable.draft.steps
        if (o.do, o.call) != (HOLD, call)
    ]
    steps += [StepRow(HOLD, call, time=time)] * (time > ready)
    return replace(timetable.draft, steps=tuple(steps))


def reroute(timetable: Timetable, place: Place) -> Draft | None:
    """RR: the quickest way round the closure that the run meets, or else round the run itself."""
    space, call = timetable.space, timetable.call(place.row)
    if call == NONE or timetable.call(place.row + 1) != call + 1 or not space.options.is_open[call]:
        return None
    own = (c for c in space.crossings if c.entry <= call < c.exit)
    detours = [d for c in own if not c.is_passable for d in space.detours(c)]
    detours = detours or space.ways.bypass(call)
    first, last = map(timetable.call, timetable.span(place.service))
    taken = [o for o in timetable.draft.steps if o.do == DIVERT and first <= o.call < last]
    detours = [d for d in detours if first <= d.call and d.rejoin <= last]
    if taken or not detours:
        return None
    calls, routes = space.index.railway.published.calls, space.scheduler.routes

    def seconds_lost(detour: StepRow) -> int:
        usual = calls["arrival"][detour.rejoin] - calls["departure"][detour.call]
        return space.ways.seconds(routes.stations[detour.route]) - usual

    return timetable.draft.plus(min(detours, key=seconds_lost))


def turn_around(timetable: Timetable, place: Place) -> Draft | None:
    """TA: ten minutes later, it runs back to where it started as an extra train."""
    space, (first, _) = timetable.space, timetable.span(place.service)
    ends = _ends(timetable, place)
    if not ends or ends[0] == timetable.call(first):
        return None
    row = next(row for row in range(first, place.row + 1) if timetable.call(row) == ends[0])
    calls = timetable.day.calls[first : row + 1]
    way = tuple(space.codes[station] for station in calls["station"][::-1].tolist())
    if reverses(way) or not space.index.case.network.station[way[-1]].turn:
        return None
    time = int(calls["arrival"][-1]) + max(_TURN_SECONDS, space.rules.turn)
    line = int(timetable.day.services["line"][place.service])
    back = StepRow(
        ADD, time=time, route=space.scheduler.routes.number(way), line=line, unit=ends[0]
    )
    return _end(timetable, place.service, ends[0]).plus(back)


def insert_train(timetable: Timetable, line: int, way: tuple[str, ...], time: int) -> Draft:
    """IT."""
    route = timetable.space.scheduler.routes.number(way)
    return timetable.draft.plus(StepRow(ADD, time=time, route=route, line=line))


def insert_bus(timetable: Timetable, way: tuple[str, ...], time: int) -> Draft:
    """IB."""
    route = timetable.space.scheduler.routes.number(way)
    return timetable.draft.plus(StepRow(ADD, time=time, route=route, service=BUS))


def _ends(timetable: Timetable, place: Place) -> list[int]:
    """The published calls up to there at which the service can end, the nearest first."""
    if (train := timetable.train(place.service)) == NONE:
        return []
    made = timetable.day.calls["published"][timetable.span(place.service)[0] : place.row + 1]
    calls = set(made.tolist())
    return [call for call in timetable.space.options.ends(train, max(calls)) if call in calls]


def _end(timetable: Timetable, service: int, end: int) -> Draft:
    draft, last = timetable.draft, timetable.call(timetable.span(service)[1])
    steps = tuple(o for o in draft.steps if not (end <= o.call < last or end < o.unit <= last))
    return replace(draft, cuts=draft.cuts | {Cut(end, last)}, steps=steps)


def _swap(draft: Draft, old: StepRow, *new: StepRow) -> Draft:
    number = draft.steps.index(old)
    return replace(draft, steps=(*draft.steps[:number], *new, *draft.steps[number + 1 :]))
