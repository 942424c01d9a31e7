"""Spare units, where a late train has yet to come. At its origin, it takes one unasked."""

from collections.abc import Iterator

from turnout.schedule.steps import ADD, END, START, StepRow
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.options.cuts import can_cancel
from turnout.search.proposers.beam.options.option import Option


def extras(forecast: Forecast) -> Iterator[Option]:
    """An extra train runs in the late one's path, and its unit can work the return on time."""
    terms = forecast.settings.spare
    lead = forecast.lead(terms)
    for call, time in _openings(forecast, lead):
        train, position = forecast.index.locate(call)
        stations = tuple(each.station for each in train.calls[position:])
        if any(before == after for before, after in zip(stations, stations[2:], strict=False)):
            continue  # it would have to reverse
        route = forecast.scheduler.routes.number(stations)
        step = StepRow(ADD, time=time, route=route, line=forecast.index.line[train.line])
        yield Option("extra", terms, (step,), call, lead, time, other=call)


def starts(forecast: Forecast) -> Iterator[Option]:
    """A train that would set out late starts on its way instead, on time."""
    terms = forecast.settings.spare
    lead = forecast.lead(terms)
    for call, time in _openings(forecast, lead):
        train = forecast.train_of[call]
        is_in_time = forecast.due[call] >= time and forecast.is_on_the_way(call)
        if is_in_time and can_cancel(forecast, train, lead):
            steps = StepRow(START, call), StepRow(END, forecast.first[train])
            first = min(time, forecast.leaves[forecast.first[train]])
            yield Option("start", terms, steps, call, lead, first)


def _openings(forecast: Forecast, lead: int) -> Iterator[tuple[int, int]]:
    """The calls from which a spare unit could leave well before the late train, and when."""
    stations = forecast.railway.stations
    for call in forecast.late_calls:
        train, station = forecast.train_of[call], stations[forecast.station[call]]
        time = max(forecast.due[call], forecast.earliest(lead), forecast.rules.first_new_departure)
        if (
            station["spare_units"]
            and station["turn"]
            and call < forecast.last[train]
            and not forecast.index.case.trains[train].fixed
            and time + forecast.rules.headway < forecast.leaves[call]
        ):
            yield call, time
