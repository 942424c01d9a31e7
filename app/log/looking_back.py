"""A network as it stood at a past moment."""

import datetime as dt
from zoneinfo import ZoneInfo

from app.live.railway import Past, Railway
from app.log.store import events
from app.log.store.events import Event
from app.log.store.state import State, state_after
from app.networks.store.tables import TimetableRow
from app.shared import clock
from app.shared.times import local_time
from turnout.errors import InputError, Problem
from turnout.model.service_day import seconds_into

_SAME_CLOCK = 5 * 60


def at_event(now: Railway, event_id: int) -> Railway:
    event = events.find(now.store, now.network_id, event_id)
    return _after(now, event, event.at)


def at_moment(now: Railway, moment: dt.datetime) -> Railway:
    """One with no time zone is local. A whole minute includes all that the log lists under it."""
    timezone = now.hours.timezone
    moment = moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(timezone))
    if moment.year < 2000 or moment > clock.now():
        raise InputError(Problem("Give a moment that has passed.", field="as_of"))
    until = (
        moment
        if moment.second or moment.microsecond
        else moment.replace(second=59, microsecond=999999)
    )
    last = events.newest(now.store, now.network_id, until=until, limit=1)
    if not last:
        added = local_time(now.network.created_at, timezone, "%Y-%m-%d %H:%M")
        raise InputError(Problem(f"The log begins on {added}.", field="as_of"))
    return _after(now, last[0], until)


def _after(now: Railway, event: Event, at: dt.datetime) -> Railway:
    state = state_after(now.store, event)
    timetable = now.store.kept(TimetableRow, state.timetable_id)
    past = Past(at, _time_at(state, at, now.hours.timezone))
    return Railway(now.store, state, state.day, timetable, None, past)


def _time_at(state: State, at: dt.datetime, timezone: str) -> int | None:
    """The wall clock's, unless the day was running on a clock of its own, as a rehearsal does."""
    timed = [each for each in state.of_day.get(state.day, ()) if each.time is not None]
    if timed and not is_real_time(timed[-1], timezone):
        return timed[-1].time
    time = seconds_into(state.day, timezone, at)
    return time if 0 <= time < 2 * 24 * 3600 else None


def is_real_time(event: Event, timezone: str) -> bool:
    wall = seconds_into(event.day, timezone, event.at)
    return event.time is None or abs(event.time - wall) < _SAME_CLOCK
