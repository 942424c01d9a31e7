"""The decisions that are worth trying: those about trains that the delays touch (section 3.2.1)."""

from turnout.engines.delay.options import cuts, holds, spares, stops
from turnout.engines.delay.options.option import Option
from turnout.engines.delay.outlook import Outlook
from turnout.passengers.flows.measure import Measure
from turnout.schedule.locks import Locked


def options_in(outlook: Outlook, measure: Measure) -> list[Option]:
    found = [
        *cuts.turns(outlook),
        *cuts.cancellations(outlook),
        *stops.skipped(outlook),
        *stops.added(outlook),
        *holds.for_gaps(outlook),
        *holds.for_connections(outlook, measure),
        *holds.for_passing(outlook),
        *spares.extras(outlook),
        *spares.starts(outlook),
    ]
    locked = Locked(outlook.scheduler)
    allowed = (o for o in found if o.terms.allowed and not locked.banned(list(o.orders)))
    distinct = {option.orders: option for option in allowed}
    return list(distinct.values())
