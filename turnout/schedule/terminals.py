"""Trains that start or end at another terminal.

That terminal stands in for the train's first or last published call.
"""

from turnout.arrays.day import Day
from turnout.arrays.railway import Railway
from turnout.compiled import NONE, Record, inner
from turnout.schedule.steps import RouteTable


@inner
def starts_elsewhere(railway: Railway, routes: RouteTable, diversion: Record) -> bool:
    track = routes.tracks[routes.starts[diversion.route]]
    return railway.tracks[track ^ 1].to != railway.published.calls[diversion.call].station


@inner
def ends_elsewhere(railway: Railway, routes: RouteTable, diversion: Record) -> bool:
    track = routes.tracks[routes.starts[diversion.route + 1] - 1]
    return railway.tracks[track].to != railway.published.calls[diversion.rejoin].station


@inner
def start_call(railway: Railway, day: Day, service: Record, row: int) -> int:
    """The published call for which a train's service starts, if it does so from this row."""
    call = day.calls[row].published
    return railway.published.services[service.train].first if call == NONE else call


@inner
def end_call(railway: Railway, day: Day, service: Record) -> int:
    """The published call by which orders name its unit. NONE for an added service."""
    call = day.calls[service.last].published
    is_elsewhere = call == NONE and service.train != NONE
    return railway.published.services[service.train].last if is_elsewhere else call
