"""A simulated feed: a case's trains at any moment, as planned but for chosen delays."""

import datetime as dt
from collections.abc import Sequence

from turnout.live.ids import day_start
from turnout.live.trip_updates import trip_updates
from turnout.live.trips import passenger_trips
from turnout.model.case import Case
from turnout.model.movement import Movement
from turnout.model.plan import Plan, Service, ServiceCall
from turnout.troubles.delay import Delay

_AHEAD = 30 * 60
"""A train is in the feed from so long before it leaves, and until it has arrived."""


def simulated_feed(
    case: Case, plan: Plan, delays: Sequence[Delay], day: dt.date, now: int
) -> bytes:
    """A delay becomes known when its train is due at the station. It is never made up."""
    known = [d for d in delays if case.train[d.train].calls[d.position].arrival <= now]
    services = []
    for trip in passenger_trips(case, plan):
        if trip.train:
            calls = _calls(trip.movement, [d for d in known if d.train == trip.train.id])
            if (calls[0].departure or 0) - _AHEAD <= now <= (calls[-1].arrival or 0):
                services.append(Service(id=trip.id, train=trip.train.id, calls=calls))
    cancelled = [case.train[train] for train in plan.cancelled]
    due = tuple(t.id for t in cancelled if t.departure - _AHEAD <= now <= t.arrival)
    made = dt.datetime.fromtimestamp(day_start(case, day) + now, dt.UTC)
    return trip_updates(case, Plan(cancelled=due, services=tuple(services)), day, made)


def _calls(movement: Movement, delays: Sequence[Delay]) -> tuple[ServiceCall, ...]:
    """As planned, moved by whatever of a delay the plan has not allowed for."""
    calls, shift = [], 0
    for visit in movement.visits:
        arrival = visit.arrival + shift
        for delay in delays:
            if movement.train and delay.position == visit.position:
                due = movement.train.calls[delay.position].departure
                shift = max(shift, due + delay.seconds - visit.departure)
        calls.append(
            ServiceCall(
                station=visit.station,
                arrival=arrival,
                departure=visit.departure + shift,
                stops=visit.stops,
                call=visit.position,
            )
        )
    return tuple(calls)
