"""The trains that stand for the trouble: at platforms, or trapped between stations."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from turnout.actions.phrases import service_at, until
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import Day
from turnout.arrays.speed_limits import slowed_runs
from turnout.compiled import NEVER, NONE, Array
from turnout.model.action import Action
from turnout.model.clock import format_minute
from turnout.model.result import Finding, Wait
from turnout.schedule.retries import STANDING
from turnout.schedule.situation_arrays import closed_tracks
from turnout.schedule.steps import HOLD, RETIME, StepRow
from turnout.words import capitalised, count

_LONGEST_ON_BOARD = 45 * 60


def trapped(timed: TimedDay, loads: Array) -> tuple[Wait, ...]:
    runs, calls = timed.on_rails, timed.calls
    own, timing = calls["published"], timed.scheduler.arrays.timing
    is_published = (own[runs] != NONE) & (own[runs + 1] == own[runs] + 1)
    new = timed.index.railway.tracks["run"][calls["track"][runs]]
    usual = np.where(is_published, timing["run"][own[runs]], new)
    limits = timed.scheduler.arrays.speed_limits
    due = calls["departure"][runs] + slowed_runs(limits, calls[runs], usual)
    stands = calls["arrival"][runs + 1] - due > STANDING
    for restriction in timed.situation.disruption.failures:
        if not restriction.is_station:
            is_there = (
                calls["track"][runs]
                == timed.index.track[restriction.stations[0], restriction.stations[1]]
            )
            is_stranded = is_there & is_published & (timing["stranded_until"][own[runs]] > 0)
            due = np.where(is_stranded, restriction.start, due)
    waits = [
        _wait(timed, (row, row + 1), max(time, timed.situation.start), int(loads[row]))
        for row, time in zip(runs[stands].tolist(), due[stands].tolist(), strict=True)
    ]
    return tuple(sorted(waits, key=lambda wait: wait.start))


def at_platforms(timed: TimedDay, loads: Array, actions: Sequence[Action]) -> tuple[Wait, ...]:
    """Each train's first wait for the trouble, and any other that no train ahead accounts for."""
    runs, ready = timed.on_rails, _ready(timed, timed.scheduler.steps(actions))
    leave = timed.calls["departure"][runs]
    stands = (leave - ready > STANDING) & (leave >= (timed.situation.now or 0))
    reopening = max((each.end for each in timed.situation.felt_restrictions), default=0)
    ordered, seen, found = _ordered(timed, actions), set(), []
    taken, tracks = cache(partial(_taken, timed)), timed.calls["track"]
    for row, time in zip(runs[stands].tolist(), ready[stands].tolist(), strict=True):
        service, why = int(timed.service_of[row]), ""
        is_needed = time < reopening and service not in seen
        start, load = timed.arrival(row), int(loads[row - 1])
        if start < timed.situation.start < timed.departure(row):
            start = timed.situation.start
        if row == timed.services["first"][service]:
            start, load = time, 0
            if not (is_needed and _is_blocked(timed, row, time)):
                is_needed = _lacks_a_unit(timed, service)
                why = ", for want of a unit" * is_needed
                if not is_needed:
                    start = time = max(time, timed.units.of(service).ready)
        if is_needed or _seconds_free(timed, row, time, taken(tracks[row])) > STANDING:
            seen.add(service)
            wait = _wait(timed, (row,), start, load)
            is_ordered = timed.departure(row) <= ordered.get(timed.calls["published"][row], 0)
            found.append(
                wait.model_copy(update={"text": wait.text + why, "is_ordered": is_ordered})
            )
    return tuple(sorted(found, key=lambda wait: wait.start))


def _ready(timed: TimedDay, steps: list[StepRow]) -> Array:
    """For each run on rails, when it could leave but for holds, units and other trains."""
    calls, service = timed.calls[timed.on_rails], timed.services[timed.service_of[timed.on_rails]]
    arrays, has_come = timed.scheduler.arrays, service["first"] != timed.on_rails
    timing = arrays.timing[calls["published"]]
    due = timing["not_before"].copy()
    for step in sorted(step for step in steps if step.do == RETIME):
        is_own = service["train"] == timed.index.railway.train_of[step.call]
        moved = is_own & (calls["published"] >= step.call)
        due[moved] = timing["due_departure"][moved] + step.time - timed.due(step.call)
    published = np.maximum(due, has_come * (calls["arrival"] + timing["least_dwell"]))
    added = calls["arrival"] + arrays.rules.dwell * (calls["stops"] & has_come)
    ready: Array = np.where(calls["published"] == NONE, added, published)
    return ready


def _ordered(timed: TimedDay, actions: Sequence[Action]) -> dict[int, int]:
    """By call, up to when an action accounts for a wait. A new one says when the train leaves."""
    return {
        step.call: step.time + STANDING if action.given else NEVER
        for action in actions
        for step in timed.scheduler.steps([action])
        if step.do == HOLD
    }


def _lacks_a_unit(timed: TimedDay, service: int) -> bool:
    """Where a cut leaves too few units, trains start late."""
    train = timed.train_of(service)
    cuts = (each for each in timed.situation.felt_allowances if each.cut.units)
    return train is not None and any(train.id in each.direction_of for each in cuts)


def _seconds_free(timed: TimedDay, row: int, ready: int, taken: tuple[Array, Array]) -> int:
    """How long it stands while no other train keeps it off the track ahead."""
    (starts, ends), leaves = taken, timed.departure(row)
    is_there = (starts < leaves) & (np.maximum(starts, ends) > ready)
    free, time = 0, ready
    for start, end in sorted(zip(starts[is_there].tolist(), ends[is_there].tolist(), strict=True)):
        free, time = free + max(0, start - time), max(time, end)
    return free + max(0, leaves - time)


def _taken(timed: TimedDay, track: int) -> tuple[Array, Array]:
    """From when and until when each train keeps others from entering the track."""
    calls, runs = timed.calls, timed.on_rails
    tracks, is_single = calls["track"][runs], timed.index.railway.tracks["tracks"][track] == 1
    runs = runs[(tracks == track) | (is_single & (tracks == track ^ 1))]
    starts = calls["departure"][runs]
    ends = np.where(calls["track"][runs] == track, starts, calls["arrival"][runs + 1])
    return starts, ends + timed.scheduler.arrays.rules.headway


def against_a_ban(timed: TimedDay) -> dict[tuple[str, str], Finding]:
    """By service and station: the trains that stand where they were not to be held."""
    found = {}
    for service, row, *_ in timed.scheduler.barred_stands.of(Day(timed.calls, timed.services)):
        name, leaves = capitalised(timed.service(service)), format_minute(timed.departure(row))
        start = min(timed.ready(row), timed.arrival(row))
        cause = "is there already" if start <= timed.situation.start else "can wait nowhere else"
        found[timed.ids[service], timed.code(row)] = Finding(
            rule="hold",
            text=f"{name} is not to be held at {timed.station(row)}, but {cause}, "
            f"and cannot leave before {leaves}.",
            services=(timed.ids[service],),
            stations=(timed.code(row),),
            time=start,
        )
    return found


def _is_blocked(timed: TimedDay, row: int, time: int) -> bool:
    arrays, track = timed.scheduler.arrays, timed.calls["track"][row]
    return any(
        time < restriction.end and (closed_tracks(arrays, n)[track] or arrays.single_line[n, track])
        for n, restriction in enumerate(timed.situation.felt_restrictions)
    )


def _reopening_awaited(timed: TimedDay, row: int, start: int, end: int) -> int | None:
    """If it lasts past a reopening, or ends only so that the train gets there for it."""
    onward, found = timed.calls[row : timed.services["last"][timed.service_of[row]]], []
    for number, restriction in enumerate(timed.situation.felt_restrictions):
        closed = closed_tracks(timed.scheduler.arrays, number)
        entries = onward["arrival"][closed[onward["track"]]].tolist()
        reopens = closed.any() and not restriction.is_setting_up
        if reopens and start < restriction.end <= max([end, *entries[:1]]):
            found.append(restriction.end)
    return max(found, default=None)


def _wait(timed: TimedDay, rows: tuple[int, ...], start: int, load: int) -> Wait:
    service, codes = int(timed.service_of[rows[0]]), tuple(map(timed.code, rows))
    end = timed.departure(rows[0]) if len(rows) == 1 else timed.arrival(rows[1])
    reopening, train = _reopening_awaited(timed, rows[0], start, end), timed.train_of(service)
    if len(rows) == 1:
        text, ends = f"Hold {service_at(timed, rows[0])}", until(timed, end, reopening)
    else:
        text = f"{capitalised(timed.service(service))} stands {timed.words.between(*codes)}"
        ends = format_minute(end) if reopening is None else "the line reopens"
    aboard = f", with {count(load, 'passenger')}" if load and len(rows) > 1 else ""
    if aboard and end - start > _LONGEST_ON_BOARD:
        aboard += ". That is too long on board: set it back to a platform, or get them off"
    return Wait(
        service=timed.ids[service],
        train=train.id if train else None,
        stations=codes,
        start=start,
        end=end,
        until_reopening=reopening is not None,
        load=load,
        text=f"{text} from {format_minute(start)} until {ends}{aboard}",
    )
