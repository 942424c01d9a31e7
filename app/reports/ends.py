"""Moving the end of a closure, and closing a disruption."""

from app.adoption.store import adoptions
from app.jobs.store.tables import JobRow
from app.live.railway import railway
from app.networks.store import networks
from app.reports import reports
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow, DisruptionState
from app.shared.settings import Settings
from app.shared.store import audit
from app.shared.store.database import Store
from turnout.errors import InputError, Problem
from turnout.formats.disruptions import parse_disruption
from turnout.model.clock import format_time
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
) -> JobRow:
    """Makes a new version and queues its solve. With no `end`, the line reopens now."""
    row = store.get(DisruptionRow, disruption_id)
    disruptions.check_open(row)
    keys = (kind.KEY for kind in TROUBLES if issubclass(kind, Restriction))
    lists = {key: [dict(each) for each in row.content.get(key, ())] for key in keys}
    closures = [entry for entries in lists.values() for entry in entries]
    if not 0 <= closure < len(closures):
        raise InputError(Problem("This disruption has no such closure.", field="closure"))
    clock = railway(store, row.timetable.network_id).minute
    now = now or (row.content.get("now") if clock is None else format_time(clock))
    if end == "" or not (end or now):
        raise InputError(Problem("Give the new end, such as 08:50.", field="end"))
    closures[closure] |= {"end": end or now, "latest_end": latest_end}
    written = row.content | lists | {"now": now, "until": None}
    try:
        changed = parse_disruption(written, store.case(row.timetable_id))
    except InputError as error:
        named = (Problem(p.cause, field=(p.field or "").rpartition(".")[2]) for p in error.problems)
        raise InputError(*named) from None
    job = reports.report(store, settings, row.timetable_id, changed, replacing=row)
    subject = f"disruption {row.id}, now {job.disruption_id}, to end at {end or now}"
    audit.record(store, by, "disruption.change", subject)
    return job


def close(store: Store, disruption_id: int, by: str) -> DisruptionRow:
    """With the last disruption that it is about, the working plan ends too."""
    row = store.get(DisruptionRow, disruption_id)
    now = railway(store, row.timetable.network_id)
    with store.transaction() as session:
        networks.lock(session, now.network_id)
        row = disruptions.leave(session, row.id, DisruptionState.CLOSED)
        row.closed_time = now.minute
        audit.add(session, by, "disruption.close", f"disruption {row.id}")
        if working := adoptions.working(session, now.network_id, now.fixed_day):
            about = disruptions.latest_of(session, working.disruption_ids)
            if all(each.state == DisruptionState.CLOSED for each in about):
                adoptions.end_all(session, now.network_id, now.fixed_day, by)
    return row
