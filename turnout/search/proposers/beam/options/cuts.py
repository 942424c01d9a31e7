"""Short-turns and cancellations."""

from collections.abc import Iterator

from turnout.actions.cancel import comes_back, returns
from turnout.actions.turn import trains_back
from turnout.compiled import NEVER, NONE
from turnout.model.clock import to_seconds
from turnout.schedule.platforms import ONE_EACH_WAY
from turnout.schedule.steps import END, START, StepRow
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.options.option import Option, arrival

_PARTNERS = 2


def turns(forecast: Forecast) -> Iterator[Option]:
    """A late train ends on its way, and its unit forms one that was to come from beyond."""
    terms = forecast.settings.turn
    lead = forecast.lead(terms)
    for call in forecast.late_calls:
        if (
            forecast.is_on_the_way(call)
            and forecast.is_free(forecast.train_of[call])
            and forecast.railway.stations["turn"][forecast.station[call]]
            and forecast.late_in[call] > 0
            and forecast.arrives[call] >= forecast.earliest(lead)
            and forecast.can_drop(call)
        ):
            for back in _partners(forecast, call, lead):
                origin = forecast.first[forecast.train_of[back]]
                steps = StepRow(END, call), StepRow(START, back, unit=call), StepRow(END, origin)
                first = min(forecast.arrives[call], forecast.leaves[origin])
                yield Option("turn", terms, steps, call, lead, first, arrival(call))


def cancellations(forecast: Forecast) -> Iterator[Option]:
    """A train alone, or with its return, which leaves every unit where it is needed."""
    terms = forecast.settings.cancel
    lead = forecast.lead(terms)
    for train in dict.fromkeys(forecast.train_of[call] for call in forecast.late_calls):
        if can_cancel(forecast, train, lead):
            call = forecast.first[train]
            alone = Option(
                "cancel", terms, (StepRow(END, call),), call, lead, forecast.leaves[call]
            )
            yield alone
            back = _return_of(forecast, train)
            if back != NONE and can_cancel(forecast, back, lead):
                yield alone._replace(steps=(*alone.steps, StepRow(END, forecast.first[back])))


def can_cancel(forecast: Forecast, train: int, lead: int) -> bool:
    origin = forecast.first[train]
    return (
        forecast.is_free(train)
        and forecast.can_drop(origin)
        and forecast.earliest(lead) <= forecast.leaves[origin]
        and forecast.due[origin] <= forecast.rules.until
    )


def _partners(forecast: Forecast, call: int, lead: int) -> list[int]:
    """The unit's own return, and the trains back that are due nearest to when it is ready."""
    train, ready = forecast.train_of[call], forecast.arrives[call] + forecast.rules.turn
    latest = forecast.arrives[call] + to_seconds(forecast.settings.longest_turn_minutes)
    gone, trains = _platform_needed(forecast, call), forecast.index.case.trains
    backs = [
        back
        for back in trains_back(forecast.scheduler, call, forecast.arrives[call])
        if forecast.due[call] < forecast.due[back] <= latest
        and forecast.is_on_the_way(back)
        and comes_back(trains[train], trains[forecast.train_of[back]])
        and can_cancel(forecast, forecast.train_of[back], lead)
        and max(ready, forecast.due[back]) <= gone
    ]
    own = _return_of(forecast, train)
    backs.sort(key=lambda back: (forecast.train_of[back] != own, abs(forecast.due[back] - ready)))
    return backs[: _PARTNERS + any(forecast.train_of[back] == own for back in backs)]


def _return_of(forecast: Forecast, train: int) -> int:
    case = forecast.index.case
    return forecast.index.train.get(returns(case).get(case.trains[train].id, ""), NONE)


def _platform_needed(forecast: Forecast, call: int) -> int:
    """When a train that ends here must have left, if the next one in has no other platform."""
    if forecast.railway.stations["platforms"][forecast.station[call]] > ONE_EACH_WAY:
        return NEVER
    arrivals = (
        forecast.arrives[other + 1] for other in forecast.on_track(forecast.track[call - 1])
    )
    following = min((time for time in arrivals if time > forecast.arrives[call]), default=NEVER)
    return following - forecast.rules.headway
