"""An alert, with its solve, when live delays will spread."""

import logging

from app.jobs import queue_limit
from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.live.railway import Railway, Reported, railway
from app.live.running import as_ordered
from app.live.store import sources
from app.log.store import sightings
from app.log.store.tables import Kind
from app.log.store.writing import until_in_turn, writing
from app.reports import titles
from app.reports.report import Report
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow, Purpose
from app.shared import limits
from app.shared.store.database import Store
from app.solves.start_point import start_of
from turnout.errors import InputError
from turnout.impact import knock_on
from turnout.model.budget import Budget
from turnout.model.situation import Situation
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption

_LEAST_DELAY = 3 * 60
_CLEARLY_WORSE = 5 * 60
_QUIET = 10 * 60
"""After an alert, so that a bad morning does not raise one at every poll."""
_SHOWN = 30 * 60
_LIVE = "(live data)"

log = logging.getLogger(__name__)


def open_alert(now: Railway) -> tuple[DisruptionRow, JobRow | None] | None:
    """The latest, until a plan for it is adopted, it is dismissed, or it has gone stale."""
    for alert in reversed(unanswered(now)):
        if not is_stale(now, alert):
            return alert.row, disruptions.latest_solve(now.store, [alert.row.id])
    return None


def unanswered(now: Railway) -> list[Reported]:
    adopted = {each.incident.id for each in now.adopted}
    return [e for e in now.open_today if e.incident.is_alert and e.incident.id not in adopted]


def is_stale(now: Railway, alert: Reported) -> bool:
    """It is old, or live data no longer has any of its trains late."""
    if not _is_within(now, alert.incident.reported.time, _SHOWN):
        return True
    late = {delay.train for delay in now.live.late(now.clock)} if now.live else set()
    return not now.past and late.isdisjoint(d.train for d in alert.placed.on_the_day.delays)


@until_in_turn
def drop_stale(store: Store, network_id: int) -> None:
    now = railway(store, network_id)
    if stale := [alert.row for alert in unanswered(now) if is_stale(now, alert)]:
        with writing(store, now.state, _LIVE, time=now.clock) as events:
            for row in stale:
                events.add(Kind.LAPSED, f"The alert for {row.name} lapsed", **row.in_log)


def take_note(now: Railway) -> None:
    """Of a feed that has come in: keeps what it says for the log, and raises or drops alerts."""
    store, live = now.store, now.live
    if live is None or live.now is None or now.clock is None:
        return
    seen = sightings.Sighting(late=live.late(now.clock), cancelled=live.cancelled)
    sightings.keep(store, now.network_id, now.timetable.id, now.day, now.clock, seen)
    try:
        drop_stale(store, now.network_id)
        _alert(store, now.network_id)
    except InputError as error:
        # The feed is good, whatever the scheduler makes of it.
        log.warning("No alert could be worked out for network %d: %s", now.network_id, error)


@until_in_turn
def _alert(store: Store, network_id: int) -> None:
    now = railway(store, network_id)
    live, source = now.live, now.source
    if not (live and source):
        return
    late = [d for d in live.beyond(now.case, as_ordered(now)) if d.seconds >= _LEAST_DELAY]
    news = [delay for delay in late if _is_news(delay, source.alerted.get(delay.train))]
    raised = now.state.on(now.day, Kind.ALERT)
    if not news or (source.alerted and raised and _is_within(now, raised[-1].time, _QUIET)):
        return
    if not knock_on(Situation(now.case, Disruption(delays=tuple(news), now=now.minute))):
        return
    trouble = Disruption(delays=tuple(late), now=now.minute)
    start, replaced = start_of(now, trouble, is_new=True), unanswered(now)
    queue_limit.check_queue(store, jobs.Priority.ALERT)
    with writing(store, now.state, _LIVE, time=now.minute) as events:
        session = events.session
        locked = sources.lock(session, network_id)
        if (locked.alerted, locked.rehearsal) != (source.alerted, source.rehearsal):
            return
        locked.alerted = source.alerted | {delay.train: delay.seconds for delay in late}
        for earlier in (each.row for each in replaced):
            text = f"The alert for {earlier.name} gave way to a later one"
            events.add(Kind.ALERT_REPLACED, text, **earlier.in_log)
        report = Report(now.timetable.id, now.day, trouble)
        row = report.add(session, now.case, Purpose.REPORT, is_alert=True)
        text = f"A delay will spread: {titles.title(trouble, now.case)}"
        events.add(Kind.ALERT, text, **row.in_log)
        most_seconds = limits.read_limits().solve_seconds
        job = jobs.add_solve(session, row.id, Budget(), jobs.Priority.ALERT, 1, most_seconds)
        start.put_on(job)
        events.audit("alert.raise", f"disruption {row.id}, with job {job.id}")


def _is_news(delay: Delay, alerted: int | None) -> bool:
    return alerted is None or delay.seconds >= alerted + _CLEARLY_WORSE


def _is_within(now: Railway, time: int | None, seconds: int) -> bool:
    return now.minute is not None and time is not None and 0 <= now.minute - time < seconds
