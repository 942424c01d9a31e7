"""The working timetable, for passengers' information systems."""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

from app.live.railway import Railway, railway
from app.live.running import as_expected, as_ordered
from app.live.store import sources
from app.networks.store import networks
from app.shared import clock
from app.shared.store.database import NotFoundError, Store
from turnout.errors import InputError
from turnout.live import exports
from turnout.live.alerts import alerts
from turnout.live.feed import merged
from turnout.live.ids import day_start
from turnout.live.trip_updates import trip_updates
from turnout.troubles.restriction import Restriction

Realtime = Literal["trip-updates.pb", "alerts.pb"]


def realtime(now: Railway, name: Realtime) -> bytes:
    """The running day's, with the plans that are adopted for days to come."""
    made, day = clock.now(), now.date_in_feeds
    if now.rehearsal:
        made = dt.datetime.fromtimestamp(day_start(now.case, day) + now.rehearsal.clock, dt.UTC)
    if name == "trip-updates.pb":
        feeds = [trip_updates(now.case, as_expected(now, to_come=True), day, made)]
        feeds += (trip_updates(e.case, as_ordered(e), e.day, made) for e in _planned_ahead(now))
    else:
        plan = as_expected(now, to_come=True)
        feeds = [alerts(now.case, _restrictions(now), plan, day, made, _past_by(now))]
        feeds += (alerts(e.case, [], as_ordered(e), e.day, made, 0) for e in _planned_ahead(now))
    return merged(feeds)


def _past_by(now: Railway) -> int:
    """On a day that is studied, or a case that is only tried, nothing is known to be over."""
    if now.clock is None and now.timetable.date and now.state.follows_clock:
        return now.hours.time_on(now.day)
    return now.clock or 0


def _planned_ahead(now: Railway) -> Iterator[Railway]:
    for day in sorted(now.state.working):
        # A new feed may no longer have that day.
        with suppress(InputError):
            if day > now.day:
                yield now.on(day)


def _restrictions(now: Railway) -> list[Restriction]:
    """Of every open report, planned for or not, and however far ahead."""
    return [each for reported in now.open for each in reported.placed.whole.restrictions]


def public_railway(store: Store, network_id: int) -> Railway:
    """A stranger cannot tell a private network from one that does not exist."""
    source = sources.of_network(store, network_id)
    if source is None or not source.is_public or networks.find(store, network_id).archived_at:
        raise NotFoundError("There is no public feed at this address.")
    return railway(store, network_id)


def gtfs(now: Railway, agency_url: str | None = None) -> bytes:
    return exports.as_gtfs(now.case, as_ordered(now), now.date_in_feeds, agency_url)


def table(now: Railway) -> bytes:
    return exports.as_csv(now.case, as_ordered(now))
