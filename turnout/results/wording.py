"""A decision in a dispatcher's words: one sentence, and a line for each train if it has several."""

from collections import Counter
from collections.abc import Callable
from itertools import groupby

import numpy as np

from turnout.actions.decisions import Decision
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS, EMPTY
from turnout.compiled import NONE
from turnout.model.clock import format_minute
from turnout.results.withdrawals import withdrawal
from turnout.schedule.situation_arrays import single_line_of
from turnout.schedule.steps import END, SKIP, StepRow
from turnout.words import clock, count, duration, listed

Worded = tuple[str, list[str]]


def word(timed: TimedDay, decision: Decision) -> Worded:
    steps = decision.steps if decision.kind == "retime" else [item[0] for item in decision.items]
    if decision.kind == "withdraw":
        return withdrawal(timed, decision)
    if decision.kind in _AS_A_WHOLE:
        return _AS_A_WHOLE[decision.kind](timed, steps)
    if decision.kind == "cancel" and len(decision.items[0]) > 1:
        train, back = (_train(timed, step) for step in decision.items[0])
        return f"cancel {train} and its return, {back}", []
    if decision.other != NONE:
        return _for_another(timed, decision), []
    say = _ONE_BY_ONE[decision.kind]
    lines = [say(timed, item[0]) + _not_from_origin(timed, item[1:]) for item in decision.items]
    if len(lines) == 1:
        return lines[0], []
    if decision.kind in ("hold", "empty"):
        return "; ".join(lines), []
    following = [step for item in decision.items for step in item[1:]]
    return _standing(timed, decision.kind, steps) + _not_from_origin(timed, following), lines


def _standing(timed: TimedDay, kind: str, steps: list[StepRow]) -> str:
    train, position = timed.index.locate(steps[0].call)
    here, there = (timed.words.station(c.station) for c in train.calls[position : position + 2])
    lines = sorted({timed.index.locate(step.call)[0].line for step in steps})
    every = f"every {listed(lines)} train" if _spares_others(timed, steps) else "every train"
    first, last = (format_minute(timed.due(step.call)) for step in (steps[0], steps[-1]))
    due = f"at {first}" if first == last else f"from {first} to {last}"
    how = ""
    if kind == "divert":
        how = f", to run {_via(timed, steps[0])}"
    elif kind == "start":
        how = f" with {_units_for(timed, steps)}"
    elif kind == "turn":
        services = [timed.service_of[timed.row(step.call)] for step in steps]
        kind = "end" if (timed.services["forms"][services] == NONE).all() else kind
        if ended := sum(not timed.has_part(service, 1) for service in services):
            how = f"; for {ended} of them, cancel the rest of the run"
    which = f"{every} towards {there} that is due {due} ({count(len(steps), 'train')})"
    return f"at {here}, {kind} {which}{how}"


def _spares_others(timed: TimedDay, steps: list[StepRow]) -> bool:
    """Whether trains of other lines get there in the same period, and are not meant."""
    published = timed.index.railway.published.calls
    present = timed.calls["published"][timed.service_of != NONE]
    others = published[np.setdiff1d(present, [NONE, *(step.call for step in steps)])]
    minutes = others["departure"][others["track"] == published["track"][steps[0].call]] // 60
    first, last = (timed.due(step.call) // 60 for step in (steps[0], steps[-1]))
    return bool(((first <= minutes) & (minutes <= last)).any())


def _not_from_origin(timed: TimedDay, following: list[StepRow]) -> str:
    """A train that starts on its way must be stopped at its origin, and someone there be told."""
    trains = [timed.index.locate(step.call)[0] for step in following if step.do == END]
    if len(trains) > 1:
        origins = listed(dict.fromkeys(timed.words.station(t.calls[0].station) for t in trains))
        return f"; cancel {len(trains)} trains from {origins} up to there"
    return f"; cancel {timed.words.train(trains[0])} up to there" if trains else ""


def _train(timed: TimedDay, step: StepRow) -> str:
    return timed.words.train(timed.index.locate(step.call)[0])


def _turn(timed: TimedDay, step: StepRow) -> str:
    row = timed.row(step.call)
    service = int(timed.service_of[row])
    verb, unit = _unit_goes(timed, row, int(timed.services["forms"][service]))
    rest = "" if timed.has_part(service, 1) else ", and cancel the rest of its run"
    return f"{verb} {_train(timed, step)} at {timed.station(row)}{rest}; {unit}"


def _unit_goes(timed: TimedDay, row: int, formed: int) -> tuple[str, str]:
    if formed == NONE:
        return "end", "its unit stays there"
    first, last = timed.services[["first", "last"]][formed].item()
    if timed.train_of(formed):
        return "turn", f"it forms {timed.onward(formed)}{_if_late(timed, first)}"
    if timed.calls["track"][first] != timed.calls["track"][row - 1] ^ 1:
        return "end", f"keep its unit for {timed.service(formed)}"
    how = "empty" if timed.services["kind"][formed] == EMPTY else "as an extra train"
    return "turn", f"it goes back {how} to {timed.station(last)} {timed.leaving(first)}"


def _if_late(timed: TimedDay, row: int) -> str:
    is_late = timed.departure(row) // 60 > timed.due(timed.calls["published"][row]) // 60
    return f", leaving {timed.leaving(row)}" if is_late else ""


def _cancel(timed: TimedDay, step: StepRow) -> str:
    return f"cancel {_train(timed, step)}"


def _start(timed: TimedDay, step: StepRow) -> str:
    row = timed.row(step.call)
    service, unit = int(timed.service_of[row]), _unit_for(timed, row)
    if step.unit != NONE:
        unit = f"the unit of {timed.words.train(timed.index.locate(step.unit)[0])}"
    start = f"start {timed.onward(service)} at {timed.station(row)} with {unit}"
    if timed.has_part(service, -1) and timed.services["fails"][service - 1]:
        start += ", in place of the failed one"
    return f"{start}{_if_late(timed, row)}"


def _unit_for(timed: TimedDay, row: int) -> str:
    """For a train that starts there. Only a unit that holds a platform is known by name."""
    services = timed.services
    if (giver := int(services["takes"][timed.service_of[row]])) != NONE:
        return f"the unit of {timed.service(giver)}"
    has_spares = timed.index.case.network.station[timed.code(row)].spare_units
    is_free = (services["train"] == NONE) & (services["kind"] != BUS) & (services["forms"] == NONE)
    ends = timed.calls[services["last"][is_free]]
    is_there = ends["station"] == timed.calls["station"][row]
    if (is_there & (ends["arrival"] <= timed.departure(row))).any():
        return "a spare unit or one that is brought there" if has_spares else "a unit brought there"
    return "a spare unit" if has_spares else "a unit that stands there"


def _units_for(timed: TimedDay, steps: list[StepRow]) -> str:
    units = {_unit_for(timed, timed.row(step.call)) for step in steps}
    return units.pop() if len(units) == 1 else "the unit given for each"


def _divert(timed: TimedDay, step: StepRow) -> str:
    train, position = timed.index.locate(step.call)
    at = timed.words.train_at(train, train.calls[position].station)
    return f"divert {at}, to run {_via(timed, step)}"


def _via(timed: TimedDay, step: StepRow) -> str:
    _, *between, end = map(timed.words.station, timed.scheduler.routes.stations[step.route])
    return f"via {listed(between)} to {end}" if between else f"straight to {end}"


def _hold(timed: TimedDay, step: StepRow) -> str:
    row = timed.row(step.call)
    train = timed.words.train_at(timed.index.locate(step.call)[0], timed.code(row))
    if not timed.awaits_reopening(row):
        return f"hold {train} until {format_minute(timed.departure(row))}"
    runs, calls = timed.on_rails, timed.calls
    ahead = runs[calls["track"][runs] == calls["track"][row]]
    ahead = ahead[calls["departure"][ahead] < timed.departure(row)]
    if not len(ahead):
        return f"when the line reopens, hold {train} for a few minutes more"
    leader = timed.service(timed.service_of[ahead[calls["departure"][ahead].argmax()]])
    return f"when the line reopens, hold {train} until {leader} has left"


def _for_another(timed: TimedDay, decision: Decision) -> str:
    (step,) = decision.steps
    other = timed.words.train(timed.index.locate(decision.other)[0])
    if decision.kind == "extra":
        return f"{_added(timed, step)}, ahead of {other}"
    if decision.kind == "reorder":
        return f"{_hold(timed, step)}, to let {other} go first"
    own, theirs = timed.index.railway.published.calls[[step.call, decision.other]]
    is_behind = own["track"] == theirs["track"] and own["departure"] <= theirs["arrival"]
    purpose = "to even out the gap to" if is_behind else "for the connection from"
    return f"{_hold(timed, step)}, {purpose} {other}"


def _change_stop(timed: TimedDay, step: StepRow) -> str:
    station = timed.station(timed.row(step.call))
    if step.do == SKIP:
        return f"run {_train(timed, step)} through {station} without stopping"
    due = format_minute(timed.departure(timed.row(step.call)))
    return f"stop {_train(timed, step)} additionally at {station}, at {due}"


def _added(timed: TimedDay, step: StepRow) -> str:
    stations = timed.scheduler.routes.stations[step.route]
    first, *_, last = map(timed.words.station, stations)
    usual = timed.index.case.network.shortest_path(stations[0], stations[-1]) or ()
    via = next((f" via {timed.words.station(s)}" for s in stations if s not in usual), "")
    service = timed.added(step)[-1]
    start = timed.services["first"][service]
    what = "move a unit empty" if step.service == EMPTY else "run an extra train"
    unit = ""
    if step.unit != NONE:
        unit = f", with the unit of {timed.words.train(timed.index.locate(step.unit)[0])}"
    elif timed.index.case.network.station[stations[0]].spare_units:
        unit = ", with a spare unit"
    text = f"{what} from {first} to {last}{via}, leaving {timed.leaving(start)}{unit}"
    if (row := timed.meets_closure(service)) is not None and row != start:
        text += f", and not beyond {timed.station(row)} until the line reopens"
    return text


def _buses(timed: TimedDay, steps: list[StepRow]) -> Worded:
    routes, name = timed.scheduler.routes.stations, timed.words.station
    details, times, all_trips = [], [], []
    for route in dict.fromkeys(step.route for step in steps):
        alike = Counter(step for step in steps if step.route == route)
        trips = [trip for step, buses in alike.items() for trip in timed.added(step)[-buses:]]
        own = sorted(timed.calls["departure"][timed.services["first"][trips]].tolist())
        said = [
            time if buses == 1 else f"{time} ({buses} buses)"
            for time, buses in Counter(map(format_minute, own)).items()
        ]
        details.append(f"from {name(routes[route][0])} at {listed(said)}")
        all_trips += trips
        times += own
    first, *between, last = map(name, routes[steps[0].route])
    way = f"between {first} and {last}" if len(details) > 1 else f"from {first} to {last}"
    way += f", calling at {listed(between)}" if between else ""
    period = " to ".join(dict.fromkeys(map(format_minute, (min(times), max(times)))))
    if len(times) == 1:
        return f"run a bus at {period} {way}", []
    leave = timed.calls["departure"][timed.services["first"][all_trips]]
    arrive = timed.calls["arrival"][timed.services["last"][all_trips]]
    at_once = max(int(((leave <= time) & (time < arrive)).sum()) for time in times)
    when = f"{'from' if ' to ' in period else 'at'} {period}"
    return f"run buses {way}: {len(times)} trips {when}, up to {at_once} at once", details


def _sequence(timed: TimedDay, steps: list[StepRow]) -> Worded:
    arrays, calls, runs = timed.scheduler.arrays, timed.calls, timed.on_rails
    held = {timed.row(step.call) for step in steps}
    number = int(arrays.single_line[:, calls["track"][min(held)]].nonzero()[0][0])
    restriction, line = timed.situation.restrictions[number], arrays.single_line[number]
    way = line[calls["track"][runs]]
    is_first = timed.services["first"][timed.service_of[runs]] == runs
    entries = runs[(way != 0) & (is_first | (line[calls["track"][runs - 1]] != way))].tolist()
    last = max(restriction.end, *(timed.departure(row) + 1 for row in held))
    # Trains that are gone before the first is held leave before the order need be given.
    since = max(restriction.start, min(timed.due(step.call) for step in steps))
    during = [r for r in entries if r in held or since <= timed.departure(r) < last]
    details = [
        f"from {station}: "
        + listed(
            f"{timed.service(timed.service_of[row])} at {format_minute(timed.departure(row))}"
            for row in rows
        )
        for station, rows in groupby(sorted(during, key=timed.departure), timed.station)
    ]
    stations = single_line_of(restriction, timed.index.case.network)
    between = timed.words.between(stations[0], stations[-1])
    return f"work the single line {between} in this order", details


def _retime(timed: TimedDay, steps: list[StepRow]) -> Worded:
    train, position = timed.index.locate(steps[0].call)
    shifts = [step.time - timed.due(step.call) for step in steps]
    waits = list(zip(steps, np.diff(shifts, prepend=0).tolist(), strict=True))
    details = []
    for step, more in waits[not position :]:
        station = timed.station(timed.row(step.call))
        details.append(
            f"at {station}, wait {duration(more)} longer, and leave at {clock(step.time)}"
        )
    name, stops = timed.words.train(train), count(len(details), "longer stop")
    if position:
        return f"give {name} {stops}", details
    shift = shifts[0]
    when = (
        f"{duration(abs(shift))} {'later' if shift > 0 else 'earlier'}, at {clock(steps[0].time)}"
    )
    return f"run {name} {when}" + (f", with {stops}" if details else ""), details


_ONE_BY_ONE: dict[str, Callable[[TimedDay, StepRow], str]] = {
    "turn": _turn,
    "cancel": _cancel,
    "start": _start,
    "divert": _divert,
    "hold": _hold,
    "skip": _change_stop,
    "stop": _change_stop,
    "extra": _added,
    "empty": _added,
}
_AS_A_WHOLE: dict[str, Callable[[TimedDay, list[StepRow]], Worded]] = {
    "bus": _buses,
    "sequence": _sequence,
    "retime": _retime,
}
