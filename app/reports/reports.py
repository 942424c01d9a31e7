"""Reporting a disruption and having it solved."""

from sqlalchemy.orm import Session

from app.jobs.store.tables import JobRow
from app.live.railway import Railway, railway
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.reports import titles
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow, DisruptionState
from app.shared.settings import Settings
from app.shared.store import audit
from app.shared.store.database import Store
from app.solves.queue import check_limits, log_solve, queue_solve
from app.solves.solve_order import USUAL, SolveOrder
from app.solves.start_point import start_of
from turnout.errors import InputError
from turnout.formats.disruptions import disruption_to_json
from turnout.model.case import Case
from turnout.troubles.disruption import Disruption


def report(
    store: Store,
    settings: Settings,
    timetable_id: int,
    disruption: Disruption,
    order: SolveOrder = USUAL,
    replacing: DisruptionRow | None = None,
) -> JobRow:
    """Stores the disruption, or a new version of one, and queues its first solve."""
    case = store.case(timetable_id)
    check_limits(store, order)
    now = railway(store, store.get(TimetableRow, timetable_id).network_id)
    first_id = replacing.chain if replacing else None
    start, _ = start_of(now, timetable_id, disruption, first_id)
    with store.transaction() as session:
        if replacing:
            networks.lock(session, now.network_id)
            disruptions.leave(session, replacing.id, DisruptionState.REPLACED)
        row = add_disruption(session, timetable_id, case, disruption)
        row.first_id = first_id
        return queue_solve(session, settings, row.id, order, start)


def report_now(
    now: Railway, settings: Settings, disruption: Disruption, by: str, amends: int | None = None
) -> JobRow:
    """As `report`, on the timetable in use. `amends` is the disruption that it was copied from."""
    # A copy of what the working plan is about would be counted on top of it.
    replacing = next((row for row in now.adopted if row.id == amends), None)
    job = report(now.store, settings, now.timetable.id, disruption, replacing=replacing)
    with now.store.transaction() as session:
        audit.add(session, by, "disruption.report", f"disruption {job.disruption_id}")
        log_solve(session, job, by)
    return job


def report_unsolved(store: Store, timetable_id: int, disruption: Disruption, by: str) -> int:
    case = store.case(timetable_id)
    with store.transaction() as session:
        row = add_disruption(session, timetable_id, case, disruption)
        audit.add(session, by, "disruption.report", f"disruption {row.id}")
    return row.id


def add_disruption(
    session: Session,
    timetable_id: int,
    case: Case,
    disruption: Disruption,
    example: str | None = None,
) -> DisruptionRow:
    if not disruption.troubles:
        raise InputError("Say what has gone wrong: a closure, a late train or a fleet cut.")
    row = DisruptionRow(
        timetable_id=timetable_id,
        place=titles.place(disruption, case),
        period=titles.period(disruption, case),
        content=disruption_to_json(disruption, case),
        example=example,
    )
    session.add(row)
    session.flush()
    return row
