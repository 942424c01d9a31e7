"""Parts of sentences that several kinds of action share."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS, SERVICE_KINDS
from turnout.compiled import NONE
from turnout.model.action import Instruction, Step
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.schedule.situation_arrays import closed_tracks
from turnout.schedule.steps import StepRow
from turnout.units.working import Unit
from turnout.words import Words, capitalised, count, is_short, line_name, listed, minutes_late

_MOST_NAMED = 3
_MOST_LINES = 2
_LONGEST_LIST = 36
_LONG_BEFORE = 15 * 60
_UNITS = {
    "standing": "a unit that stands there",
    "moved": "the unit that has come empty",
    "spare": "a spare unit",
    "missing": "a unit that must be found",
}


def trains_of(case: Case, steps: Sequence[Step]) -> str:
    """As "3 S2 and S3 trains", or "14 trains" if that would be long. One alone is named."""
    trains = {step.train for step in steps if step.train}
    if len(trains) == 1:
        return Words(case.network).train(case.train[min(trains)])
    lines = sorted({case.train[train].line for train in trains})
    if 0 < len(lines) <= _MOST_NAMED and all(map(is_short, lines)):
        return count(len(trains), f"{listed(map(line_name, lines))} train")
    return count(len(trains), "train")


def stations_of(case: Case, steps: Sequence[Step]) -> str:
    """The busiest first."""
    busy = Counter(case.train[s.train].calls[s.call or 0].station for s in steps if s.train)
    names = [case.network.station[code].name for code, _ in busy.most_common()] or [""]
    if len(names) <= 2 or len(listed(names)) <= _LONGEST_LIST:
        return listed(names)
    named = 2 if len(names) > 3 and len(listed(names[:2])) <= _LONGEST_LIST else 1
    return listed([*names[:named], f"{len(names) - named} other stations"])


def place(timed: TimedDay, row: int) -> str:
    """Its station. Where the train calls there twice, with when it is due."""
    call = int(timed.calls["published"][row])
    return timed.station(row) if call == NONE else place_of_call(timed, call)


def place_of_call(timed: TimedDay, call: int) -> str:
    train, position = timed.index.locate(call)
    code = train.calls[position].station
    is_twice = sum(each.station == code for each in train.calls) > 1
    return timed.words.station(code) + f" (due {format_minute(timed.due(call))})" * is_twice


def service_at(timed: TimedDay, row: int) -> str:
    """As "the 07:00 S2 from Vallorbe at Morges". An origin is named once."""
    service, where = int(timed.service_of[row]), place(timed, row)
    train = timed.train_of(service)
    if train and where == timed.station(row):
        return timed.words.train_at(train, timed.code(row))
    return f"{timed.service(service)} at {where}"


def until(timed: TimedDay, time: int, reopening: int | None) -> str:
    """The end of a wait. One that is for a closed line counts from when that really reopens."""
    if reopening is None or time < reopening - _LONG_BEFORE:
        return format_minute(time)
    if not (minutes := minutes_late(time, reopening)):
        return "the line reopens"
    return f"{abs(minutes)} min {'after' if minutes > 0 else 'before'} the line reopens"


def reopening_at(timed: TimedDay, row: int) -> int | None:
    """When the track ahead reopens, if it is ready for it before."""
    if not timed.awaits_reopening(row):
        return None
    return max(
        restriction.end
        for number, restriction in enumerate(timed.situation.felt_restrictions)
        if closed_tracks(timed.scheduler.arrays, number)[timed.calls["track"][row]]
        and restriction.end <= timed.departure(row)
    )


def leaving(timed: TimedDay, row: int) -> str:
    """As "at 06:41", but never a time of day for the closed stretch."""
    reopening = reopening_at(timed, row)
    when = until(timed, timed.departure(row), reopening)
    return f"at {when}" if reopening is None else when if when[0].isdigit() else f"when {when}"


def unit_for(timed: TimedDay, service: int) -> str:
    return unit_named(timed, timed.units.of(service))


def unit_named(timed: TimedDay, unit: Unit) -> str:
    if unit.names:
        names = f"unit{'s' * (len(unit.names) > 1)} {listed(unit.names)}"
        is_one = unit.source == "brought" and len(unit.names) == 1
        return f"{names} off {timed.service(unit.bringer)}" if is_one else names
    if unit.source == "brought":
        return f"the unit of {timed.service(unit.bringer)}"
    return _UNITS[unit.source]


def way(timed: TimedDay, stations: tuple[str, ...]) -> str:
    """As "from Morges to Lausanne", via as few stations as leave no doubt."""
    network, via, rest = timed.index.case.network, [], stations
    while len(rest) > 1:
        sizes = (n for n in range(len(rest), 2, -1) if not network.section(rest[0], rest[n - 1]))
        size = next(
            (n for n in sizes if network.shortest_path(rest[0], rest[n - 1]) == rest[:n]), 2
        )
        rest = rest[size - 1 :]
        via.append(timed.words.station(rest[0]))
    *between, last = via
    ends = f"from {timed.words.station(stations[0])} to {last}"
    return f"{ends} via {listed(between)}" if between else ends


def told(timed: TimedDay, text: str, *calls: int) -> Instruction:
    """For the stations and the drivers of these published calls."""
    located = [timed.index.locate(call) for call in calls if call != NONE]
    return Instruction(
        text=capitalised(text),
        stations=tuple(dict.fromkeys(train.calls[at].station for train, at in located)),
        trains=tuple(dict.fromkeys(train.id for train, _ in located)),
    )


def told_at(timed: TimedDay, text: str, *rows: int) -> Instruction:
    """For the stations of these rows, and the driver of their service."""
    service = int(timed.service_of[rows[0]])
    train = timed.train_of(service)
    return Instruction(
        text=capitalised(text),
        stations=tuple(dict.fromkeys(map(timed.code, rows))),
        trains=(train.id,) if train else (),
        service=None if train else SERVICE_KINDS[timed.services["kind"][service]],
    )


def for_want_of_a_unit(timed: TimedDay, origin: int) -> str:
    """Why a train does not set out, if the plan leaves its station no unit at that time."""
    railway, services, time = timed.index.railway, timed.services, timed.due(origin)
    station = railway.published.calls["station"][origin]
    unit_type = railway.published.services["unit_type"][railway.train_of[origin]]
    own = services[(services["unit_type"] == unit_type) & (services["kind"] != BUS)]
    starts, ends = timed.calls[own["first"]], timed.calls[own["last"]]
    come = (ends["station"] == station) & (ends["arrival"] + own["turn"] <= time) & ~own["fails"]
    gone = (starts["station"] == station) & (starts["departure"] <= time)
    there = railway.stock[station, unit_type] + come.sum() - gone.sum()
    has_spares = railway.stations["spare_units"][station] > 0
    return "" if there > 0 or has_spares else ", for want of a unit"


def cancelling(timed: TimedDay, first: int, last: int, why: str = "") -> Instruction:
    """The part of a train between two of its published calls."""
    stretch = f"between {place_of_call(timed, first)} and {place_of_call(timed, last)}"
    return told(timed, f"cancel {timed.train(first)} {stretch}{why}", first, last)


def every_train(timed: TimedDay, verb: str, steps: list[StepRow]) -> str:
    """A standing order's headline: "at Vevey, turn every S2 train towards Montreux that …"."""
    train, position = timed.index.locate(steps[0].call)
    here, there = (timed.words.station(c.station) for c in train.calls[position : position + 2])
    lines = sorted({timed.index.locate(step.call)[0].line for step in steps})
    due, how_many = when_due(timed, steps), count(len(steps), "train")
    if not _spares_others(timed, steps):
        every = "every train"
    elif len(lines) <= _MOST_LINES and all(line and is_short(line) for line in lines):
        every = f"every {listed(map(line_name, lines))} train"
    else:
        return f"at {here}, {verb} these {how_many} towards {there}, which are due {due}"
    return f"at {here}, {verb} {every} towards {there} that is due {due} ({how_many})"


def when_due(timed: TimedDay, steps: list[StepRow]) -> str:
    first, last = (format_minute(timed.due(step.call)) for step in (steps[0], steps[-1]))
    return f"at {first}" if first == last else f"from {first} to {last}"


def _spares_others(timed: TimedDay, steps: list[StepRow]) -> bool:
    """Whether trains of other lines get there in the same period, and are not meant."""
    published = timed.index.railway.published.calls
    present = timed.calls["published"][timed.service_of != NONE]
    present = present[published["track"][present] == published["track"][steps[0].call]]
    others = np.setdiff1d(present, [NONE, *(step.call for step in steps)])
    minutes = published["departure"][others] // 60
    first, last = (timed.due(step.call) // 60 for step in (steps[0], steps[-1]))
    return bool(((first <= minutes) & (minutes <= last)).any())
