"""Skipped and added stops. Passengers must be told before the train sets out."""

from collections.abc import Iterator

from turnout.compiled import NONE
from turnout.model.settings import ActionTerms
from turnout.schedule.steps import SKIP, STOP, StepRow
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.options.option import Option, arrival, departure, not_before

_NEAR = 20 * 60


def skipped(forecast: Forecast) -> Iterator[Option]:
    for call in forecast.late_calls:
        if forecast.stops[call] and forecast.late_in[call] > 0:
            yield from _changed(forecast, "skip", forecast.settings.skip, StepRow(SKIP, call), call)


def added(forecast: Forecast) -> Iterator[Option]:
    """For a train that passes at about the time when a late one was to stop, or will."""
    for call in forecast.late_calls:
        if forecast.stops[call] and forecast.track[call] != NONE:
            first, last = forecast.due[call], forecast.leaves[call] + _NEAR
            for other in forecast.on_track(forecast.track[call]):
                if not forecast.stops[other] and first <= forecast.leaves[other] <= last:
                    step = StepRow(STOP, other)
                    yield from _changed(forecast, "stop", forecast.settings.stop, step, call)


def _changed(
    forecast: Forecast, kind: str, terms: ActionTerms, step: StepRow, late: int
) -> Iterator[Option]:
    call, lead = step.call, forecast.lead(terms)
    train = forecast.train_of[call]
    if (
        forecast.is_on_the_way(call)
        and forecast.is_free(train)
        and forecast.station[call - 1] != forecast.station[call + 1]
        and forecast.leaves[forecast.first[train]] >= forecast.earliest(lead)
        and forecast.arrives[call] >= forecast.rules.first_new_departure
    ):
        origin = forecast.first[train]
        sets_out = forecast.leaves[origin], departure(origin)
        in_time = not_before(arrival(call), forecast.rules.first_new_departure)
        yield Option(kind, terms, (step,), late, lead, *sets_out, (in_time,))
