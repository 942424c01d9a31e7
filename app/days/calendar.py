"""What is open on each day ahead, and how far its plan has got."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from itertools import islice

from app.adoption.out_of_date import is_stale
from app.adoption.store.tables import AdoptionRow
from app.jobs.store.tables import JobRow
from app.live.railway import Railway, Reported
from app.reports.report import report_of
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow

_MOST_LINKED = 7


@dataclass(frozen=True)
class CalendarDay:
    day: dt.date
    reports: list[DisruptionRow]
    working: AdoptionRow | None
    job: JobRow | None
    """The latest solve for any of them."""
    is_planned: bool
    """Whether a plan is adopted, and still fits."""


def calendar(now: Railway, first: dt.date, last: dt.date) -> list[CalendarDay]:
    """Days that are over have nothing open. They are in the log."""
    store, on = now.store, defaultdict[dt.date, list[Reported]](list)
    for each in (reported for reported in now.open if not reported.incident.is_alert):
        for day in each.report.days(store, max(first, now.day + dt.timedelta(days=1)), last):
            on[day].append(each)
    on[now.day] = [each for each in now.open_today if not each.incident.is_alert]
    solves = disruptions.solved_days(store, [each.row.id for each in now.open])
    found = []
    for day in (first + dt.timedelta(days=n) for n in range((last - first).days + 1)):
        adoption_id = now.state.working.get(day)
        working = store.kept(AdoptionRow, adoption_id) if adoption_id else None
        rows, fits = [each.row for each in on[day]], bool(working) and not is_stale(now, day)
        found.append(CalendarDay(day, rows, working, solves.get(day), fits))
    return found


def days_ahead(now: Railway, row: DisruptionRow) -> list[tuple[dt.date, JobRow | None]]:
    """The next few days that one disruption is about, each with its latest solve."""
    days = list(islice(report_of(now.store, row.id).days(now.store, now.state.day), _MOST_LINKED))
    solves = disruptions.solved_days(now.store, [row.id]) if days[1:] else {}
    return [(day, solves.get(day)) for day in days]
