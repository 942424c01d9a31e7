"""A rehearsal's copy of a network, on which nothing has happened yet."""

from sqlalchemy.orm import Session

from app.log.store import events
from app.log.store.tables import Kind
from app.networks.clock import running_day
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from turnout.model.case import Case


def new_copy(session: Session, case: Case, by: str, example: str | None) -> TimetableRow:
    timetable = networks.unnumbered(case)
    return networks.create(session, timetable, case, by, example, has_own_clock=True)


def cleared(session: Session, network_id: int, case: Case, by: str) -> TimetableRow:
    """A new version. Its reports and plans are put away, and stay in its log.

    A copy that was archived is in use again.
    """
    networks.hold(session, network_id).archived_at = None
    timetable = networks.unnumbered(case)
    timetable.change = "The rehearsal was started again"
    networks.number(session, timetable, networks.lock(session, network_id))
    columns = {"day": timetable.date or running_day(case), "timetable_id": timetable.id}
    events.add(session, network_id, by, Kind.RESTART, timetable.change, **columns)
    return timetable
