"""Short-turns and cancellations."""

from collections.abc import Iterator

from turnout.compiled import NEVER, NONE
from turnout.engines.delay.options.option import Option, arrival
from turnout.engines.delay.outlook import Outlook
from turnout.model.clock import to_seconds
from turnout.schedule.orders import END, START, Order
from turnout.schedule.platforms import ONE_EACH_WAY

_PARTNERS = 2


def turns(outlook: Outlook) -> Iterator[Option]:
    """A late train ends on its way, and its unit forms one that was to come from beyond."""
    terms = outlook.settings.turn
    lead = outlook.lead(terms)
    for call in outlook.late_calls:
        if (
            outlook.is_on_the_way(call)
            and outlook.is_free(outlook.train_of[call])
            and outlook.railway.stations["turn"][outlook.station[call]]
            and outlook.late_in[call] > 0
            and outlook.arrives[call] >= outlook.earliest(lead)
            and outlook.can_drop(call)
        ):
            for back in _partners(outlook, call, lead):
                origin = outlook.first[outlook.train_of[back]]
                orders = Order(END, call), Order(START, back, unit=call), Order(END, origin)
                first = min(outlook.arrives[call], outlook.leaves[origin])
                yield Option("turn", terms, orders, call, lead, first, arrival(call))


def cancellations(outlook: Outlook) -> Iterator[Option]:
    """A train alone, or with its return, which leaves every unit where it is needed."""
    terms = outlook.settings.cancel
    lead = outlook.lead(terms)
    for train in dict.fromkeys(outlook.train_of[call] for call in outlook.late_calls):
        if can_cancel(outlook, train, lead):
            call = outlook.first[train]
            alone = Option("cancel", terms, (Order(END, call),), call, lead, outlook.leaves[call])
            yield alone
            back = _return_of(outlook, train)
            if back != NONE and can_cancel(outlook, back, lead):
                yield alone._replace(orders=(*alone.orders, Order(END, outlook.first[back])))


def can_cancel(outlook: Outlook, train: int, lead: int) -> bool:
    origin = outlook.first[train]
    return (
        outlook.is_free(train)
        and outlook.can_drop(origin)
        and outlook.earliest(lead) <= outlook.leaves[origin]
        and outlook.due[origin] <= outlook.rules.until
    )


def _partners(outlook: Outlook, call: int, lead: int) -> list[int]:
    """The unit's own return, and the trains back that are due nearest to when it is ready."""
    train, ready = outlook.train_of[call], outlook.arrives[call] + outlook.rules.turn
    latest = outlook.arrives[call] + to_seconds(outlook.settings.longest_turn_minutes)
    gone = _platform_needed(outlook, call)
    backs = [
        back
        for back in outlook.on_track(outlook.track[call - 1] ^ 1)
        if outlook.due[call] < outlook.due[back] <= latest
        and outlook.is_on_the_way(back)
        and _comes_back(outlook, train, outlook.train_of[back])
        and can_cancel(outlook, outlook.train_of[back], lead)
        and max(ready, outlook.due[back]) <= gone
    ]
    own = _return_of(outlook, train)
    backs.sort(key=lambda back: (outlook.train_of[back] != own, abs(outlook.due[back] - ready)))
    return backs[: _PARTNERS + any(outlook.train_of[back] == own for back in backs)]


def _platform_needed(outlook: Outlook, call: int) -> int:
    """When a train that ends here must have left, if the next one in has no other platform."""
    if outlook.railway.stations["platforms"][outlook.station[call]] > ONE_EACH_WAY:
        return NEVER
    arrivals = (outlook.arrives[other + 1] for other in outlook.on_track(outlook.track[call - 1]))
    following = min((time for time in arrivals if time > outlook.arrives[call]), default=NEVER)
    return following - outlook.rules.headway


def _return_of(outlook: Outlook, train: int) -> int:
    """The train that its unit works next: as published, else the first that it could."""
    if following := outlook.index.case.trains[train].next:
        return outlook.index.train[following]
    end = outlook.last[train]
    ready = outlook.due[end] + outlook.rules.turn
    for call in outlook.on_track(outlook.track[end - 1] ^ 1):
        if outlook.due[call] >= ready and _comes_back(outlook, train, outlook.train_of[call]):
            return outlook.train_of[call]
    return NONE


def _comes_back(outlook: Outlook, train: int, other: int) -> bool:
    """Whether the other starts where this one ends, on the same working or the same line."""
    own, theirs = outlook.index.case.trains[train], outlook.index.case.trains[other]
    return (
        theirs.calls[0].station == own.calls[-1].station
        and theirs.unit_type == own.unit_type
        and (
            own.next == theirs.id
            or own.line == theirs.line
            or own.calls[0].station == theirs.calls[-1].station
        )
    )
