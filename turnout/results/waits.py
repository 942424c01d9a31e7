"""The trains that stand while the line is closed: at platforms, or trapped between stations."""

from collections.abc import Collection, Iterator

import numpy as np

from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import Day
from turnout.arrays.speed_limits import slowed_runs
from turnout.compiled import NONE, Array
from turnout.model.clock import format_minute
from turnout.model.result import Finding, Wait
from turnout.schedule.retries import STANDING
from turnout.schedule.situation_arrays import closed_tracks
from turnout.words import capitalised, count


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


def at_platforms(timed: TimedDay, loads: Array) -> tuple[Wait, ...]:
    """Each train's first wait, if that starts before the reopening. Later ones are knock-on."""
    runs, calls, services = timed.on_rails, timed.calls, timed.services
    timing = timed.scheduler.arrays.timing[calls["published"][runs]]
    service = timed.service_of[runs]
    is_first = services["first"][service] == runs
    ready = np.where(is_first, 0, calls["arrival"][runs] + timing["least_dwell"])
    ready = np.maximum(ready, timing["not_before"])
    ready = np.where(calls["published"][runs] == NONE, calls["arrival"][runs], ready)
    reopening = max(
        (restriction.end for restriction in timed.situation.felt_restrictions), default=0
    )
    stands = (calls["departure"][runs] - ready > STANDING) & (ready < reopening)
    found: dict[int, Wait] = {}
    for row, time in zip(runs[stands].tolist(), ready[stands].tolist(), strict=True):
        number = int(timed.service_of[row])
        if row != services["first"][number]:
            wait = _wait(
                timed,
                (row,),
                max(timed.arrival(row), timed.situation.start),
                int(loads[row - 1]),
            )
            found.setdefault(number, wait)
        elif _is_blocked(timed, row, time):  # else it waits for its unit, and needs no order
            found.setdefault(number, _wait(timed, (row,), time, 0))
    return tuple(sorted(found.values(), key=lambda wait: wait.start))


def for_units(timed: TimedDay, named: Collection[str]) -> Iterator[Wait]:
    """Where a cut leaves too few units, trains start late. Those `named` in an order say so."""
    allowances = (each for each in timed.situation.felt_allowances if each.cut.units)
    short = {train for each in allowances for train in each.direction_of}.difference(named)
    for service, row in enumerate(timed.services["first"].tolist() if short else ()):
        train = timed.train_of(service)
        if train and train.id in short and timed.departure(row) - timed.ready(row) > STANDING:
            wait = _wait(timed, (row,), timed.ready(row), 0)
            yield wait.model_copy(update={"text": f"{wait.text}, for want of a unit"})


def against_a_ban(timed: TimedDay) -> dict[tuple[str, str], Finding]:
    """By service and station: the trains that stand where they were not to be held."""
    found = {}
    for service, row, *_ in timed.scheduler.barred_stands.of(Day(timed.calls, timed.services)):
        name, until = capitalised(timed.service(service)), format_minute(timed.departure(row))
        start = min(timed.ready(row), timed.arrival(row))
        cause = "is there already" if start <= timed.situation.start else "can wait nowhere else"
        found[timed.ids[service], timed.code(row)] = Finding(
            rule="hold",
            text=f"{name} is not to be held at {timed.station(row)}, but {cause}, "
            f"and cannot leave before {until}.",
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


def _is_for_reopening(timed: TimedDay, row: int, start: int, end: int) -> bool:
    """Whether it lasts past the reopening, or ends only so that the train gets there for it."""
    onward = timed.calls[row : timed.services["last"][timed.service_of[row]]]
    for number, restriction in enumerate(timed.situation.felt_restrictions):
        closed = closed_tracks(timed.scheduler.arrays, number)
        entries = onward["arrival"][closed[onward["track"]]].tolist()
        reopens = closed.any() and not restriction.is_setting_up
        if reopens and start < restriction.end <= max([end, *entries[:1]]):
            return True
    return False


def _wait(timed: TimedDay, rows: tuple[int, ...], start: int, load: int) -> Wait:
    service, codes = int(timed.service_of[rows[0]]), tuple(map(timed.code, rows))
    end = timed.departure(rows[0]) if len(rows) == 1 else timed.arrival(rows[1])
    until_reopening = _is_for_reopening(timed, rows[0], start, end)
    until = "the line reopens" if until_reopening else format_minute(end)
    name, train = timed.service(service), timed.train_of(service)
    if len(rows) == 1 and train:
        text = f"Hold {timed.words.train_at(train, codes[0])}"
    elif len(rows) == 1:
        text = f"Hold {name} at {timed.station(rows[0])}"
    else:
        text = f"{capitalised(name)} stands {timed.words.between(*codes)}"
    aboard = f", with {count(load, 'passenger')}" if load and len(rows) > 1 else ""
    return Wait(
        service=timed.ids[service],
        train=train.id if train else None,
        stations=codes,
        start=start,
        end=end,
        until_reopening=until_reopening,
        load=load,
        text=f"{text} from {format_minute(start)} until {until}{aboard}",
    )
