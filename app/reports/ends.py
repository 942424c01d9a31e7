"""Moving the end of a disruption, adding a note to it, and closing it."""

import datetime as dt
from contextlib import suppress
from dataclasses import replace
from typing import Any

from app.adoption.store.tables import AdoptionRow
from app.jobs.store.tables import JobRow
from app.live.railway import Railway, railway
from app.log.store.events import Event, find
from app.log.store.tables import Kind
from app.log.store.writing import until_in_turn, writing
from app.reports import reports, standing
from app.reports.report import read_report, report_of
from app.reports.reports import Filing
from app.reports.store.tables import DisruptionRow, Purpose
from app.shared.settings import Settings
from app.shared.store.database import Store
from turnout.errors import InputError, Problem
from turnout.formats.dated_times import date_of, read_dated, write_dated
from turnout.formats.disruptions import LONGEST_NOTES
from turnout.model.case import Case
from turnout.model.clock import format_minute, format_time, parse_clock
from turnout.troubles.disruption import TROUBLES
from turnout.troubles.restriction import Restriction


def move_end(
    store: Store,
    settings: Settings,
    disruption_id: int,
    by: str,
    *,
    end: str | None,
    latest_end: str | None = None,
    now: str | None = None,
    closure: int = 0,
) -> JobRow | None:
    """Makes a new version, and queues a solve if it needs one. With no `end`, it ends now."""
    row = store.kept(DisruptionRow, disruption_id)
    running, before = railway(store, row.timetable.network_id), report_of(store, row.id)
    standing.check_solvable(running.state, row)
    keys = (kind.KEY for kind in TROUBLES if issubclass(kind, Restriction))
    lists = {key: [dict(each) for each in row.content.get(key, ())] for key in keys}
    closures = [entry for entries in lists.values() for entry in entries]
    if not 0 <= closure < len(closures):
        raise InputError(Problem("This disruption has no such closure.", field="closure"))
    day = max(running.day, before.first_day(store, running.day))
    minute = running.minute if day == running.day else None
    now = now or (None if minute is None else format_time(minute))
    reported_at = row.content.get("now") if day == (row.day or day) else None
    if end == "" or not (end or now or reported_at):
        raise InputError(Problem("Give the new end, such as 08:50.", field="end"))
    if day != (row.day or day) or date_of(closures[closure].get("start")):
        now, end, latest_end = (_dated(text, day, running) for text in (now, end, latest_end))
    now = now or reported_at
    closures[closure] |= {"end": end or now, "latest_end": latest_end}
    _drop_stages_not_reached(closures[closure], store.case(row.timetable_id), row.day)
    written = row.content | lists | {"now": now, "until": None}
    try:
        changed = read_report(store, row.timetable_id, row.day, written)
    except InputError as error:
        named = (Problem(p.cause, field=(p.field or "").rpartition(".")[2]) for p in error.problems)
        raise InputError(*named) from None
    changed = replace(changed, is_dated=day > running.day)
    return reports.file_and_solve(store, settings, Filing(changed, by, row.purpose, row))


def _drop_stages_not_reached(entry: dict[str, Any], case: Case, day: dt.date | None) -> None:
    """A line may reopen in full sooner than it was to in part."""

    def seconds(text: str) -> int:
        if day and date_of(text):
            return read_dated(text, day, case.settings.timezone)
        return parse_clock(text)

    # An end that cannot be read is for the reader of the whole report to refuse.
    with suppress(ValueError):
        if stages := entry.get("stages"):
            entry["stages"] = [s for s in stages if seconds(s["start"]) < seconds(entry["end"])]


def _dated(text: str | None, day: dt.date, now: Railway) -> str | None:
    """A time alone is of the day in hand, whichever day the report began on."""
    try:
        return text and write_dated(parse_clock(text), day, now.hours.timezone)
    except ValueError:
        return text


@until_in_turn
def close(store: Store, disruption_id: int, by: str, time: int | None = None) -> DisruptionRow:
    """A working plan ends with the last disruption that it is about. How the day ran stays.

    `time` is for a railway with no clock.
    """
    row = store.kept(DisruptionRow, disruption_id)
    now = railway(store, row.timetable.network_id)
    standing.check_open(now.state, row)
    time = time if now.clock is None else now.clock
    text, details = f"{'Dismissed' if row.is_alert else 'Closed'} {row.name}", {}
    report = report_of(store, row.id)
    if report.disruption.restrictions or report.disruption.cuts:
        details = {"planned": reports.said_end(now, reports.last_end(now, report))}
        details |= {} if time is None else {"actual": f"closed {format_minute(time)}"}
    plans = [store.kept(AdoptionRow, each) for each in now.state.working.values()]
    done = [p for p in plans if row.incident_id in incidents_of(store, p)]
    done = [p for p in done if incidents_of(store, p) & now.state.open.keys() == {row.incident_id}]
    with writing(store, now.state, by) as log:
        log.add(Kind.CLOSED, text, time=time, details=details, **row.in_log)
        log.audit("disruption.close", f"disruption {row.id}")
        for plan in done:
            text = f"The plan “{plan.summary}” ended with its last disruption"
            then = time if plan.day == now.day else 0
            log.add(Kind.ENDED, text, day=plan.day, time=then, adoption_id=plan.id)
    return row


def incidents_of(store: Store, plan: AdoptionRow) -> set[int]:
    return {store.kept(DisruptionRow, each).incident_id for each in plan.disruption_ids}


@until_in_turn
def add_note(store: Store, disruption_id: int, by: str, text: str) -> Event:
    """Also to one that is closed, as a cause is often learnt later."""
    row, text = store.kept(DisruptionRow, disruption_id), text.strip()
    now = railway(store, row.timetable.network_id)
    if row.purpose != Purpose.REPORT:
        standing.check_open(now.state, row)
    if not 0 < len(text) <= LONGEST_NOTES:
        cause = f"Write a note of up to {LONGEST_NOTES:,} characters."
        raise InputError(Problem(cause, field="text"))
    with writing(store, now.state, by, time=now.clock) as log:
        noted = log.add(Kind.NOTED, f"Note on {row.place}", details={"notes": text}, **row.in_log)
        log.audit("disruption.note", f"disruption {row.id}")
    return find(store, now.network_id, noted.id)
