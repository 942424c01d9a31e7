"""The decisions that are worth trying: those about trains that the delays touch (section 3.2.1)."""

from turnout.actions.locks import Locked
from turnout.passengers.flows.measure import Measure
from turnout.resources.joins import mirrored
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.options import cuts, holds, spares, stops
from turnout.search.proposers.beam.options.option import Option


def options_in(forecast: Forecast, measure: Measure) -> list[Option]:
    found = [
        *cuts.turns(forecast),
        *cuts.cancellations(forecast),
        *stops.skipped(forecast),
        *stops.added(forecast),
        *holds.for_gaps(forecast),
        *holds.for_connections(forecast, measure),
        *holds.for_passing(forecast),
        *spares.extras(forecast),
        *spares.starts(forecast),
    ]
    found = [each._replace(steps=tuple(mirrored(forecast.railway, each.steps))) for each in found]
    found = [each for each in found if forecast.can_all_be_given(each.steps)]
    locked = Locked(forecast.scheduler)
    allowed = (o for o in found if o.terms.allowed and not locked.banned(list(o.steps)))
    distinct = {frozenset(option.steps): option for option in allowed}
    return list(distinct.values())
