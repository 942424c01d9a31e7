"""An alert, with its solve, when live delays will spread."""

import logging

from app.jobs import queue_limit
from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.live.railway import Railway
from app.live.store import sources
from app.reports import reports
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow, DisruptionState
from app.shared import limits
from app.shared.store import audit
from app.solves.start_point import start_of
from turnout.errors import InputError
from turnout.impact import knock_on
from turnout.model.budget import Budget
from turnout.model.clock import parse_time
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
    """The latest, until a plan for it is adopted, it is dismissed, or it has grown old."""
    row = disruptions.latest_alert(now.store, now.timetable.id) if now.live else None
    if row is None or not _awaits_answer(now, row) or not _is_within(now, row, _SHOWN):
        return None
    return row, disruptions.latest_solve(now.store, row.id)


def alert_if_spreading(now: Railway) -> None:
    try:
        _alert(now)
    except InputError as error:
        # The feed is good, whatever the scheduler makes of it.
        log.warning("No alert could be worked out for network %d: %s", now.network_id, error)


def _alert(now: Railway) -> None:
    store, live, source = now.store, now.live, now.source
    if not (live and source) or live.now is None or now.clock is None:
        return
    late = [d for d in live.beyond(now.case, now.plan) if d.seconds >= _LEAST_DELAY]
    news = [delay for delay in late if _is_news(delay, source.alerted.get(delay.train))]
    last = disruptions.latest_alert(store, now.timetable.id)
    if not news or (source.alerted and last and _is_within(now, last, _QUIET)):
        return
    if not knock_on(Situation(now.case, Disruption(delays=tuple(news), now=now.minute))):
        return
    trouble = Disruption(delays=tuple(late), now=now.minute)
    start, _ = start_of(now, now.timetable.id, trouble)
    queue_limit.check_queue(store, jobs.Priority.ALERT)
    with store.transaction() as session:
        locked = sources.lock(session, now.network_id)
        if (locked.alerted, locked.rehearsal) != (source.alerted, source.rehearsal):
            return
        locked.alerted = source.alerted | {delay.train: delay.seconds for delay in late}
        if last and _awaits_answer(now, last):
            disruptions.leave(session, last.id, DisruptionState.REPLACED)
        row = reports.add_disruption(session, now.timetable.id, now.case, trouble)
        row.is_alert = True
        most_seconds = limits.read_limits().solve_seconds
        job = jobs.add_solve(session, row.id, Budget(), jobs.Priority.ALERT, 1, most_seconds)
        job.start = start.model_dump(mode="json") if start else None
        audit.add(session, _LIVE, "alert.raise", f"disruption {row.id}, with job {job.id}")


def _is_news(delay: Delay, alerted: int | None) -> bool:
    return alerted is None or delay.seconds >= alerted + _CLEARLY_WORSE


def _awaits_answer(now: Railway, alert: DisruptionRow) -> bool:
    is_adopted = now.working is not None and alert.id in now.working.disruption_ids
    return alert.state == DisruptionState.OPEN and not is_adopted


def _is_within(now: Railway, alert: DisruptionRow, seconds: int) -> bool:
    return now.minute is not None and 0 <= now.minute - parse_time(alert.content["now"]) < seconds
