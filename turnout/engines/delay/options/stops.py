"""Skipped and added stops. Passengers must be told before the train sets out."""

from collections.abc import Iterator

from turnout.compiled import NONE
from turnout.engines.delay.options.option import Option, arrival, departure, not_before
from turnout.engines.delay.outlook import Outlook
from turnout.model.settings import ActionTerms
from turnout.schedule.orders import SKIP, STOP, Order

_NEAR = 20 * 60


def skipped(outlook: Outlook) -> Iterator[Option]:
    for call in outlook.late_calls:
        if outlook.stops[call] and outlook.late_in[call] > 0:
            yield from _changed(outlook, "skip", outlook.settings.skip, Order(SKIP, call), call)


def added(outlook: Outlook) -> Iterator[Option]:
    """For a train that passes at about the time when a late one was to stop, or will."""
    for call in outlook.late_calls:
        if outlook.stops[call] and outlook.track[call] != NONE:
            first, last = outlook.due[call], outlook.leaves[call] + _NEAR
            for other in outlook.on_track(outlook.track[call]):
                if not outlook.stops[other] and first <= outlook.leaves[other] <= last:
                    order = Order(STOP, other)
                    yield from _changed(outlook, "stop", outlook.settings.stop, order, call)


def _changed(
    outlook: Outlook, kind: str, terms: ActionTerms, order: Order, late: int
) -> Iterator[Option]:
    call, lead = order.call, outlook.lead(terms)
    train = outlook.train_of[call]
    if (
        outlook.is_on_the_way(call)
        and outlook.is_free(train)
        and outlook.station[call - 1] != outlook.station[call + 1]
        and outlook.leaves[outlook.first[train]] >= outlook.earliest(lead)
        and outlook.arrives[call] >= outlook.rules.first_new_departure
    ):
        origin = outlook.first[train]
        sets_out = outlook.leaves[origin], departure(origin)
        in_time = not_before(arrival(call), outlook.rules.first_new_departure)
        yield Option(kind, terms, (order,), late, lead, *sets_out, (in_time,))
