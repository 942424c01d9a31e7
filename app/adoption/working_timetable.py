"""The working timetable, for passengers' information systems."""

import datetime as dt
from typing import Literal

from app.live.railway import Railway, railway
from app.live.store import sources
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionState
from app.shared.store.database import NotFoundError, Store
from app.shared.store.tables import utc_now
from turnout.live import exports
from turnout.live.alerts import alerts
from turnout.live.ids import day_start
from turnout.live.trip_updates import trip_updates

Realtime = Literal["trip-updates.pb", "alerts.pb"]


def realtime(now: Railway, name: Realtime) -> bytes:
    """With no working plan, both feeds are empty."""
    made = utc_now()
    if now.rehearsal:
        made = dt.datetime.fromtimestamp(day_start(now.case, now.day) + now.rehearsal.clock, dt.UTC)
    if name == "trip-updates.pb":
        return trip_updates(now.case, now.plan, now.day, made)
    restrictions = [
        restriction
        for row in now.adopted
        if row.state == DisruptionState.OPEN
        for restriction in disruptions.situation(now.store, row).disruption.restrictions
    ]
    return alerts(now.case, restrictions, now.plan, now.day, made)


def public_railway(store: Store, network_id: int) -> Railway:
    """A stranger cannot tell a private network from one that does not exist."""
    source = sources.of_network(store, network_id)
    if source is None or not source.is_public:
        raise NotFoundError("There is no public feed at this address.")
    return railway(store, network_id)


def gtfs(now: Railway, agency_url: str = exports.NO_URL) -> bytes:
    return exports.as_gtfs(now.case, now.plan, now.day, agency_url)


def table(now: Railway) -> bytes:
    return exports.as_csv(now.case, now.plan)
