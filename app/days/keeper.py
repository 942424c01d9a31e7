"""What a network needs while nobody is looking: its next day, and plans for the days ahead."""

import datetime as dt
import logging
import threading
from contextlib import suppress
from itertools import islice
from typing import Self

from sqlalchemy.exc import SQLAlchemyError

from app.adoption.out_of_date import is_stale, news_since
from app.days.turning import up_to_date
from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.live import alerts
from app.live.railway import Railway, railway
from app.log.store import events
from app.log.store.events import TURNOUT
from app.reports.store import disruptions
from app.shared.limits import LimitError
from app.shared.settings import Settings
from app.shared.store.database import Store
from app.solves import queue
from app.solves.again import leading
from app.solves.solve_order import SolveOrder
from app.solves.store import starts
from turnout.errors import InputError

_LOOK_SECONDS = 2.0
_DAYS_AHEAD = 7
"""Of long works, so many days are solved at a time."""

log = logging.getLogger(__name__)


class Keeper:
    """Every server has one. Whichever comes first does the work."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self._store, self._settings = store, settings
        self._planned_at: dict[int, int] = {}
        """By network, its last event when its days were last gone through."""
        self._failing: set[int] = set()
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._thread.join(_LOOK_SECONDS)

    def look(self) -> None:
        for network_id in events.last_ids(self._store):
            try:
                self._keep(network_id)
            except SQLAlchemyError:
                raise
            except Exception:
                # One network's fault must not keep the others on yesterday.
                if network_id not in self._failing:
                    log.exception("Network %d could not be kept up to date", network_id)
                self._failing.add(network_id)
            else:
                self._failing.discard(network_id)

    def _watch(self) -> None:
        while not self._over.wait(_LOOK_SECONDS):
            # The supervisor reports a database that is away.
            with suppress(SQLAlchemyError):
                self.look()

    def _keep(self, network_id: int) -> None:
        state = up_to_date(self._store, network_id)
        if any(incident.is_alert for incident in state.open.values()):
            alerts.drop_stale(self._store, network_id)
        if state.follows_clock and state.open and self._planned_at.get(network_id) != state.last_id:
            self._planned_at[network_id] = state.last_id
            now = railway(self._store, network_id)
            for day in _days_to_plan(now):
                try:
                    self._plan(now.on(day))
                except LimitError:
                    self._planned_at.pop(network_id, None)  # Until the queue has room.
                    return
                except InputError:
                    continue  # The feed does not have that day yet.

    def _plan(self, now: Railway) -> None:
        """Once for each day and report, and again if a plan for a day ahead no longer fits.

        Only a dispatcher adopts.
        """
        if (lead := leading(now)) is None:
            return
        latest = disruptions.latest_solve(self._store, [lead.row.id], now.day)
        if latest and not _is_overtaken(now, latest):
            return
        order = SolveOrder(batch=not now.is_running_day)
        start = queue.start_for(now, lead.report, lead.incident.id, now.day)
        queue.check_limits(self._store, order)
        with self._store.transaction() as session:
            others = jobs.of_disruption(session, lead.row.id)
            if all(job.day != now.day or (latest and job.id <= latest.id) for job in others):
                job = queue.queue_solve(session, self._settings, lead.row.id, order, start)
                queue.log_solve(session, job, TURNOUT)


def _is_overtaken(now: Railway, solve: JobRow) -> bool:
    if now.is_running_day or not is_stale(now, now.day):
        return False
    start, own = starts.or_alone(now.store, solve), solve.disruption_id
    ids = [*start.other_ids, *filter(None, [own])]
    return any(news_since(now, start, ids, solve.timetable_id or now.timetable.id))


def _days_to_plan(now: Railway) -> list[dt.date]:
    """Those to come, and the running one if it has begun with trouble from the day before."""
    tomorrow = now.day + dt.timedelta(days=1)
    days = {day for day in now.state.working if day >= tomorrow}
    for each in now.open:
        days.update(islice(each.report.days(now.store, tomorrow), _DAYS_AHEAD))
        if each.incident.changed.day < now.day and not each.incident.is_alert:
            days.add(now.day)
    return sorted(days)
