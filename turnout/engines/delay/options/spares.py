"""Spare units, where a late train has yet to come. At its origin, it takes one unasked."""

from collections.abc import Iterator

from turnout.engines.delay.options.cuts import can_cancel
from turnout.engines.delay.options.option import Option
from turnout.engines.delay.outlook import Outlook
from turnout.schedule.orders import ADD, END, START, Order


def extras(outlook: Outlook) -> Iterator[Option]:
    """An extra train runs in the late one's path, and its unit can work the return on time."""
    terms = outlook.settings.spare
    lead = outlook.lead(terms)
    for call, time in _openings(outlook, lead):
        train, position = outlook.index.locate(call)
        stations = tuple(each.station for each in train.calls[position:])
        if any(before == after for before, after in zip(stations, stations[2:], strict=False)):
            continue  # it would have to reverse
        route = outlook.scheduler.routes.number(stations)
        order = Order(ADD, time=time, route=route, line=outlook.index.line[train.line])
        yield Option("extra", terms, (order,), call, lead, time, other=call)


def starts(outlook: Outlook) -> Iterator[Option]:
    """A train that would set out late starts on its way instead, on time."""
    terms = outlook.settings.spare
    lead = outlook.lead(terms)
    for call, time in _openings(outlook, lead):
        train = outlook.train_of[call]
        is_in_time = outlook.due[call] >= time and outlook.is_on_the_way(call)
        if is_in_time and can_cancel(outlook, train, lead):
            orders = Order(START, call), Order(END, outlook.first[train])
            first = min(time, outlook.leaves[outlook.first[train]])
            yield Option("start", terms, orders, call, lead, first)


def _openings(outlook: Outlook, lead: int) -> Iterator[tuple[int, int]]:
    """The calls from which a spare unit could leave well before the late train, and when."""
    stations = outlook.railway.stations
    for call in outlook.late_calls:
        train, station = outlook.train_of[call], stations[outlook.station[call]]
        time = max(outlook.due[call], outlook.earliest(lead), outlook.rules.first_new_departure)
        if (
            station["spare_units"]
            and station["turn"]
            and call < outlook.last[train]
            and not outlook.index.case.trains[train].fixed
            and time + outlook.rules.headway < outlook.leaves[call]
        ):
            yield call, time
