"""A decision in a dispatcher's words: one sentence, and a line for each train if it has several."""

from collections import Counter
from collections.abc import Callable
from itertools import groupby

import numpy as np

from turnout.arrays.day import BUS, EMPTY
from turnout.briefing.reading import Reading
from turnout.briefing.withdrawals import withdrawal
from turnout.compiled import NONE
from turnout.model.clock import format_minute
from turnout.schedule.decisions import Decision
from turnout.schedule.ground import single_line_of
from turnout.schedule.orders import END, SKIP, Order
from turnout.words import clock, count, duration, listed

Worded = tuple[str, list[str]]


def word(reading: Reading, decision: Decision) -> Worded:
    orders = decision.orders if decision.kind == "retime" else [item[0] for item in decision.items]
    if decision.kind == "withdraw":
        return withdrawal(reading, decision)
    if decision.kind in _AS_A_WHOLE:
        return _AS_A_WHOLE[decision.kind](reading, orders)
    if decision.kind == "cancel" and len(decision.items[0]) > 1:
        train, back = (_train(reading, order) for order in decision.items[0])
        return f"cancel {train} and its return, {back}", []
    if decision.other != NONE:
        return _for_another(reading, decision), []
    say = _ONE_BY_ONE[decision.kind]
    lines = [say(reading, item[0]) + _not_from_origin(reading, item[1:]) for item in decision.items]
    if len(lines) == 1:
        return lines[0], []
    if decision.kind in ("hold", "empty"):
        return "; ".join(lines), []
    following = [order for item in decision.items for order in item[1:]]
    return _standing(reading, decision.kind, orders) + _not_from_origin(reading, following), lines


def _standing(reading: Reading, kind: str, orders: list[Order]) -> str:
    train, position = reading.index.locate(orders[0].call)
    here, there = (reading.words.station(c.station) for c in train.calls[position : position + 2])
    lines = sorted({reading.index.locate(order.call)[0].line for order in orders})
    every = f"every {listed(lines)} train" if _spares_others(reading, orders) else "every train"
    first, last = (format_minute(reading.due(order.call)) for order in (orders[0], orders[-1]))
    due = f"at {first}" if first == last else f"from {first} to {last}"
    how = ""
    if kind == "divert":
        how = f", to run {_via(reading, orders[0])}"
    elif kind == "start":
        how = f" with {_units_for(reading, orders)}"
    elif kind == "turn":
        services = [reading.service_of[reading.row(order.call)] for order in orders]
        kind = "end" if (reading.services["forms"][services] == NONE).all() else kind
        if ended := sum(not reading.has_part(service, 1) for service in services):
            how = f"; for {ended} of them, cancel the rest of the run"
    which = f"{every} towards {there} that is due {due} ({count(len(orders), 'train')})"
    return f"at {here}, {kind} {which}{how}"


def _spares_others(reading: Reading, orders: list[Order]) -> bool:
    """Whether trains of other lines get there in the same period, and are not meant."""
    published = reading.index.railway.published.calls
    present = reading.calls["published"][reading.service_of != NONE]
    others = published[np.setdiff1d(present, [NONE, *(order.call for order in orders)])]
    minutes = others["departure"][others["track"] == published["track"][orders[0].call]] // 60
    first, last = (reading.due(order.call) // 60 for order in (orders[0], orders[-1]))
    return bool(((first <= minutes) & (minutes <= last)).any())


def _not_from_origin(reading: Reading, following: list[Order]) -> str:
    """A train that starts on its way must be stopped at its origin, and someone there be told."""
    trains = [reading.index.locate(order.call)[0] for order in following if order.do == END]
    if len(trains) > 1:
        origins = listed(dict.fromkeys(reading.words.station(t.calls[0].station) for t in trains))
        return f"; cancel {len(trains)} trains from {origins} up to there"
    return f"; cancel {reading.words.train(trains[0])} up to there" if trains else ""


def _train(reading: Reading, order: Order) -> str:
    return reading.words.train(reading.index.locate(order.call)[0])


def _turn(reading: Reading, order: Order) -> str:
    row = reading.row(order.call)
    service = int(reading.service_of[row])
    verb, unit = _unit_goes(reading, row, int(reading.services["forms"][service]))
    rest = "" if reading.has_part(service, 1) else ", and cancel the rest of its run"
    return f"{verb} {_train(reading, order)} at {reading.station(row)}{rest}; {unit}"


def _unit_goes(reading: Reading, row: int, formed: int) -> tuple[str, str]:
    if formed == NONE:
        return "end", "its unit stays there"
    first, last = reading.services[["first", "last"]][formed].item()
    if reading.train_of(formed):
        return "turn", f"it forms {reading.onward(formed)}{_if_late(reading, first)}"
    if reading.calls["track"][first] != reading.calls["track"][row - 1] ^ 1:
        return "end", f"keep its unit for {reading.service(formed)}"
    how = "empty" if reading.services["kind"][formed] == EMPTY else "as an extra train"
    return "turn", f"it goes back {how} to {reading.station(last)} {reading.leaving(first)}"


def _if_late(reading: Reading, row: int) -> str:
    is_late = reading.departure(row) // 60 > reading.due(reading.calls["published"][row]) // 60
    return f", leaving {reading.leaving(row)}" if is_late else ""


def _cancel(reading: Reading, order: Order) -> str:
    return f"cancel {_train(reading, order)}"


def _start(reading: Reading, order: Order) -> str:
    row = reading.row(order.call)
    service, unit = int(reading.service_of[row]), _unit_for(reading, row)
    if order.unit != NONE:
        unit = f"the unit of {reading.words.train(reading.index.locate(order.unit)[0])}"
    start = f"start {reading.onward(service)} at {reading.station(row)} with {unit}"
    if reading.has_part(service, -1) and reading.services["fails"][service - 1]:
        start += ", in place of the failed one"
    return f"{start}{_if_late(reading, row)}"


def _unit_for(reading: Reading, row: int) -> str:
    """For a train that starts there. Only a unit that holds a platform is known by name."""
    services = reading.services
    if (giver := int(services["takes"][reading.service_of[row]])) != NONE:
        return f"the unit of {reading.service(giver)}"
    has_spares = reading.index.case.network.station[reading.code(row)].spare_units
    is_free = (services["train"] == NONE) & (services["kind"] != BUS) & (services["forms"] == NONE)
    ends = reading.calls[services["last"][is_free]]
    is_there = ends["station"] == reading.calls["station"][row]
    if (is_there & (ends["arrival"] <= reading.departure(row))).any():
        return "a spare unit or one that is brought there" if has_spares else "a unit brought there"
    return "a spare unit" if has_spares else "a unit that stands there"


def _units_for(reading: Reading, orders: list[Order]) -> str:
    units = {_unit_for(reading, reading.row(order.call)) for order in orders}
    return units.pop() if len(units) == 1 else "the unit given for each"


def _divert(reading: Reading, order: Order) -> str:
    train, position = reading.index.locate(order.call)
    at = reading.words.train_at(train, train.calls[position].station)
    return f"divert {at}, to run {_via(reading, order)}"


def _via(reading: Reading, order: Order) -> str:
    _, *between, end = map(reading.words.station, reading.scheduler.routes.stations[order.route])
    return f"via {listed(between)} to {end}" if between else f"straight to {end}"


def _hold(reading: Reading, order: Order) -> str:
    row = reading.row(order.call)
    train = reading.words.train_at(reading.index.locate(order.call)[0], reading.code(row))
    if not reading.awaits_reopening(row):
        return f"hold {train} until {format_minute(reading.departure(row))}"
    runs, calls = reading.on_rails, reading.calls
    ahead = runs[calls["track"][runs] == calls["track"][row]]
    ahead = ahead[calls["departure"][ahead] < reading.departure(row)]
    if not len(ahead):
        return f"when the line reopens, hold {train} for a few minutes more"
    leader = reading.service(reading.service_of[ahead[calls["departure"][ahead].argmax()]])
    return f"when the line reopens, hold {train} until {leader} has left"


def _for_another(reading: Reading, decision: Decision) -> str:
    (order,) = decision.orders
    other = reading.words.train(reading.index.locate(decision.other)[0])
    if decision.kind == "extra":
        return f"{_added(reading, order)}, ahead of {other}"
    if decision.kind == "reorder":
        return f"{_hold(reading, order)}, to let {other} go first"
    own, theirs = reading.index.railway.published.calls[[order.call, decision.other]]
    is_behind = own["track"] == theirs["track"] and own["departure"] <= theirs["arrival"]
    purpose = "to even out the gap to" if is_behind else "for the connection from"
    return f"{_hold(reading, order)}, {purpose} {other}"


def _change_stop(reading: Reading, order: Order) -> str:
    station = reading.station(reading.row(order.call))
    if order.do == SKIP:
        return f"run {_train(reading, order)} through {station} without stopping"
    due = format_minute(reading.departure(reading.row(order.call)))
    return f"stop {_train(reading, order)} additionally at {station}, at {due}"


def _added(reading: Reading, order: Order) -> str:
    stations = reading.scheduler.routes.stations[order.route]
    first, *_, last = map(reading.words.station, stations)
    usual = reading.index.case.network.shortest_path(stations[0], stations[-1]) or ()
    via = next((f" via {reading.words.station(s)}" for s in stations if s not in usual), "")
    service = reading.added(order)[-1]
    start = reading.services["first"][service]
    what = "move a unit empty" if order.service == EMPTY else "run an extra train"
    unit = ""
    if order.unit != NONE:
        unit = f", with the unit of {reading.words.train(reading.index.locate(order.unit)[0])}"
    elif reading.index.case.network.station[stations[0]].spare_units:
        unit = ", with a spare unit"
    text = f"{what} from {first} to {last}{via}, leaving {reading.leaving(start)}{unit}"
    if (row := reading.meets_closure(service)) is not None and row != start:
        text += f", and not beyond {reading.station(row)} until the line reopens"
    return text


def _buses(reading: Reading, orders: list[Order]) -> Worded:
    routes, name = reading.scheduler.routes.stations, reading.words.station
    details, times, all_trips = [], [], []
    for route in dict.fromkeys(order.route for order in orders):
        alike = Counter(order for order in orders if order.route == route)
        trips = [trip for order, buses in alike.items() for trip in reading.added(order)[-buses:]]
        own = sorted(reading.calls["departure"][reading.services["first"][trips]].tolist())
        said = [
            time if buses == 1 else f"{time} ({buses} buses)"
            for time, buses in Counter(map(format_minute, own)).items()
        ]
        details.append(f"from {name(routes[route][0])} at {listed(said)}")
        all_trips += trips
        times += own
    first, *between, last = map(name, routes[orders[0].route])
    way = f"between {first} and {last}" if len(details) > 1 else f"from {first} to {last}"
    way += f", calling at {listed(between)}" if between else ""
    period = " to ".join(dict.fromkeys(map(format_minute, (min(times), max(times)))))
    if len(times) == 1:
        return f"run a bus at {period} {way}", []
    leave = reading.calls["departure"][reading.services["first"][all_trips]]
    arrive = reading.calls["arrival"][reading.services["last"][all_trips]]
    at_once = max(int(((leave <= time) & (time < arrive)).sum()) for time in times)
    when = f"{'from' if ' to ' in period else 'at'} {period}"
    return f"run buses {way}: {len(times)} trips {when}, up to {at_once} at once", details


def _sequence(reading: Reading, orders: list[Order]) -> Worded:
    ground, calls, runs = reading.scheduler.ground, reading.calls, reading.on_rails
    held = {reading.row(order.call) for order in orders}
    number = int(ground.single_line[:, calls["track"][min(held)]].nonzero()[0][0])
    closure, line = reading.situation.closures[number], ground.single_line[number]
    way = line[calls["track"][runs]]
    is_first = reading.services["first"][reading.service_of[runs]] == runs
    entries = runs[(way != 0) & (is_first | (line[calls["track"][runs - 1]] != way))].tolist()
    last = max(closure.end, *(reading.departure(row) + 1 for row in held))
    # Trains that are gone before the first is held leave before the order need be given.
    since = max(closure.start, min(reading.due(order.call) for order in orders))
    during = [r for r in entries if r in held or since <= reading.departure(r) < last]
    details = [
        f"from {station}: "
        + listed(
            f"{reading.service(reading.service_of[row])} at {format_minute(reading.departure(row))}"
            for row in rows
        )
        for station, rows in groupby(sorted(during, key=reading.departure), reading.station)
    ]
    stations = single_line_of(closure, reading.index.case.network)
    between = reading.words.between(stations[0], stations[-1])
    return f"work the single line {between} in this order", details


def _retime(reading: Reading, orders: list[Order]) -> Worded:
    train, position = reading.index.locate(orders[0].call)
    shifts = [order.time - reading.due(order.call) for order in orders]
    steps = list(zip(orders, np.diff(shifts, prepend=0).tolist(), strict=True))
    details = []
    for order, more in steps[not position :]:
        station = reading.station(reading.row(order.call))
        details.append(
            f"at {station}, wait {duration(more)} longer, and leave at {clock(order.time)}"
        )
    name, stops = reading.words.train(train), count(len(details), "longer stop")
    if position:
        return f"give {name} {stops}", details
    shift = shifts[0]
    when = (
        f"{duration(abs(shift))} {'later' if shift > 0 else 'earlier'}, at {clock(orders[0].time)}"
    )
    return f"run {name} {when}" + (f", with {stops}" if details else ""), details


_ONE_BY_ONE: dict[str, Callable[[Reading, Order], str]] = {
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
_AS_A_WHOLE: dict[str, Callable[[Reading, list[Order]], Worded]] = {
    "bus": _buses,
    "sequence": _sequence,
    "retime": _retime,
}
