"""Filing a report or a what-if, amending one, and having it solved."""

import datetime as dt
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from app.adoption.store.tables import AdoptionRow
from app.jobs.store.tables import JobRow
from app.live.railway import Railway, railway
from app.log.store.tables import Kind
from app.log.store.writing import Writer, until_in_turn, writing
from app.networks.store.tables import TimetableRow
from app.reports import standing, titles
from app.reports.report import Report, read_report, report_of
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow, Purpose
from app.shared.settings import Settings
from app.shared.store import idempotency
from app.shared.store.database import ConflictError, Store
from app.shared.store.tables import utc_now
from app.solves.queue import (
    check_limits,
    has_trains_to_plan,
    is_like,
    log_solve,
    queue_solve,
    solve_again,
    start_for,
    start_now,
)
from app.solves.solve_order import USUAL, SolveOrder
from turnout.errors import InputError
from turnout.formats.carrying import has_no_end, periods
from turnout.formats.dated_times import FURTHEST
from turnout.formats.disruptions import first_date
from turnout.model.service_day import moment_of
from turnout.troubles.trouble import NEXT_DAY

_TIMELY = 5 * 60
"""A report that gives the real time, to within so much, shows that the railway is running."""


@dataclass(frozen=True)
class Filing:
    report: Report
    by: str
    purpose: Purpose = Purpose.REPORT
    amends: DisruptionRow | None = None
    is_from_form: bool = False
    """Then it is not filed twice, and its time now is the one that a page offered."""


class AlreadyFiledError(Exception):
    def __init__(self, disruption_id: int) -> None:
        self.disruption_id = disruption_id


def read(store: Store, timetable_id: int, written: Mapping[str, Any]) -> Report:
    """Works for a later day are read against that day's timetable, if the feed has it yet."""
    timetable = store.kept(TimetableRow, timetable_id)
    now = railway(store, timetable.network_id)
    day, date = timetable.date or now.day, first_date(written)
    if date is None or not day < date <= day + FURTHEST:
        return replace(read_report(store, timetable.id, day, written), is_dated=day > now.day)
    report = _read_on(now, date, timetable, written)
    start = min((each.start for each in periods(report.disruption)), default=0)
    # Just after midnight, the trains that it meets are those of the evening before.
    if (eve := now.hours.running_day(at=moment_of(date, now.hours.timezone, start))) < date:
        with suppress(InputError):
            return _read_on(now, eve, timetable, written)
    return report


def _read_on(
    now: Railway, day: dt.date, timetable: TimetableRow, written: Mapping[str, Any]
) -> Report:
    with suppress(InputError):
        timetable = now.on(day).timetable
    return replace(read_report(now.store, timetable.id, day, written), is_dated=day > now.day)


@until_in_turn
def file(
    store: Store, filing: Filing, solving: tuple[Settings, SolveOrder] | None = None
) -> tuple[DisruptionRow, JobRow | None]:
    """With its first solve, if asked. What could not be planned for is refused, and not stored.

    But an amendment may leave nothing to plan for, and then there is no solve.
    """
    report, amends = filing.report, filing.amends
    if not report.disruption.troubles:
        raise InputError("Say what has gone wrong: a closure, a late train or a fleet cut.")
    now = railway(store, store.kept(TimetableRow, report.timetable_id).network_id)
    if filing.purpose == Purpose.REPORT:
        _check_fileable(now, filing)
    first_id = amends.incident_id if amends and filing.purpose == Purpose.REPORT else None
    start = None
    if first_id and not has_trains_to_plan(now, report):
        solving = None
    elif solving or report.first_day(store, now.day) <= now.day:
        start = start_for(now, report, first_id, is_new=True)
    if solving:
        check_limits(store, solving[1])
    case, job = store.case(report.timetable_id), None
    needless = list(_plans_left_idle(now, report, first_id)) if first_id else []
    with writing(store, now.state, filing.by) as log:
        row = report.add(log.session, case, filing.purpose, first_id=first_id)
        if filing.purpose == Purpose.REPORT:
            _log(log, now, filing, row)
            for plan in needless:
                text = f"The plan “{plan.summary}” for {plan.day:%A} {plan.day} is no longer needed"
                time = now.clock if plan.day == now.day else 0
                log.add(Kind.ENDED, text, day=plan.day, time=time, adoption_id=plan.id)
        elif filing.is_from_form and (twin := disruptions.just_tried(log.session, row)):
            raise AlreadyFiledError(twin)
        else:
            log.audit("disruption.try", f"disruption {row.id}")
        if solving:
            job = queue_solve(log.session, solving[0], row.id, solving[1], start)
            log_solve(log.session, job, filing.by)
        idempotency.note(log.session, row.id)
    return row, job


def file_and_solve(store: Store, settings: Settings, filing: Filing) -> JobRow | None:
    return file(store, filing, (settings, USUAL))[1]


def file_once(store: Store, settings: Settings, filing: Filing) -> JobRow | None:
    """For a form: what is sent twice, or by two desks, leads to the one that is filed already."""
    try:
        return file_and_solve(store, settings, replace(filing, is_from_form=True))
    except AlreadyFiledError as found:
        job = disruptions.latest_solve(store, [found.disruption_id])
        start = start_now(store, store.kept(DisruptionRow, found.disruption_id))
        if job and utc_now() - job.created_at < disruptions.JUST_NOW and is_like(job, USUAL, start):
            return job
        return solve_again(store, settings, found.disruption_id, USUAL, filing.by)


def file_unless_filed(store: Store, filing: Filing) -> int:
    """With no solve. It gives the disruption's id."""
    try:
        return file(store, replace(filing, is_from_form=True))[0].id
    except AlreadyFiledError as found:
        return found.disruption_id


def as_report(store: Store, what_if_id: int, by: str) -> Filing:
    """A what-if has happened. It stays as it is, and a report is to be filed that says the same."""
    row = store.kept(DisruptionRow, what_if_id)
    if row.purpose != Purpose.WHAT_IF:
        raise ConflictError("This is no what-if.")
    report, today = report_of(store, row.id), railway(store, row.timetable.network_id).day
    report = replace(report, day=report.day or today, is_dated=(report.day or today) > today)
    return Filing(report, by)


def _check_fileable(now: Railway, filing: Filing) -> None:
    report, day = filing.report, filing.report.day or now.day
    for each in now.open if filing.is_from_form else ():
        is_own = filing.amends is None or filing.amends.incident_id == each.incident.id
        is_as_timed = filing.amends is None or each.report.disruption.now == report.disruption.now
        if is_own and is_as_timed and _gist(each.report) == _gist(report):
            raise AlreadyFiledError(each.row.id)
    if filing.amends:
        standing.check_open(now.state, filing.amends)
    elif (missing := now.state.missing) and day < missing.day:
        raise ConflictError(
            f"That is for {day:%A} {day}, and today is {missing.day:%A} {missing.day}, which has "
            "no timetable. A planner can load a feed or a case that has it. Or try a what-if."
        )
    elif day < now.day:
        raise ConflictError(
            f"That is for {day:%A} {day}, and {now.day:%A} {now.day} is running. Report it on "
            f"timetable {now.timetable.id}, or try it as a what-if."
        )


def _plans_left_idle(now: Railway, report: Report, incident_id: int) -> Iterator[AdoptionRow]:
    """Those for days on which nothing is open once the incident says this."""
    for day, adoption_id in now.state.working.items():
        plan = now.store.kept(AdoptionRow, adoption_id)
        others = (each.report for each in now.open if each.incident.id != incident_id)
        reports = report, *others
        if day == now.day:
            placed = (each.on(now.store, now.timetable.id, day) for each in reports)
            is_needed = any(each.on_the_day.troubles for each in placed)
        else:
            is_needed = any(any(each.days(now.store, day, day)) for each in reports)
        if not is_needed:
            yield plan


def _gist(report: Report) -> tuple[object, ...]:
    disruption = report.disruption
    return report.day, disruption.troubles, disruption.until, report.cause, report.notes


def _log(log: Writer, now: Railway, filing: Filing, row: DisruptionRow) -> None:
    report, amends = filing.report, filing.amends
    given = report.on(now.store, now.timetable.id, now.day).on_the_day.now
    said = {"cause": report.cause, "notes": report.notes}
    details: dict[str, Any] = {key: text for key, text in said.items() if text}
    case = now.store.case(report.timetable_id)
    name = row.name if report.has_dates(case) else titles.title(report.disruption, case)
    if amends:
        kind, text = Kind.AMENDED, f"Amended to {name}"
        details |= _ends(now, report_of(now.store, amends.id), report, given)
        log.audit("disruption.change", f"disruption {amends.id}, now {row.id}")
    else:
        kind, text = Kind.REPORTED, f"Reported {name}"
        ago = None if given is None else now.hours.time_on(now.day) - given
        details["is_timely"] = filing.is_from_form and ago is not None and 0 <= ago < _TIMELY
        log.audit("disruption.report", f"disruption {row.id}")
    day, time = max(now.day, report.first_day(now.store, now.day)), now.clock
    time = None if day != now.day else given if time is None else time
    log.add(kind, text, day=day, time=time, details=details, **row.in_log)


def _ends(now: Railway, before: Report, after: Report, given: int | None) -> dict[str, str]:
    """What was planned, and what was the case, if it is said to be over."""
    planned, new = (last_end(now, each) for each in (before, after))
    is_over = new is not None and new <= max(given or 0, now.clock or 0)
    if not is_over or new is None or new == planned:
        return {}
    return {"planned": said_end(now, planned), "actual": said_end(now, new)}


def last_end(now: Railway, report: Report) -> int | None:
    """In the day's times. None if it has none."""
    own = periods(report.on(now.store, now.timetable.id, now.day).whole)
    return max(each.end for each in own) if own and not any(map(has_no_end, own)) else None


def said_end(now: Railway, end: int | None) -> str:
    if end is None:
        return "no end"
    return f"ends {titles.moment(end, now.case, None if 0 <= end < NEXT_DAY else now.day)}"
