"""Putting away all that has happened on a rehearsal's copy."""

from sqlalchemy.orm import Session

from app.adoption.store import adoptions
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.reports.store import disruptions
from turnout.model.case import Case


def new_copy(session: Session, case: Case, by: str, example: str | None) -> TimetableRow:
    timetable = networks.first_version(case, example=example)
    session.add(timetable)
    return timetable


def cleared(session: Session, network_id: int, case: Case, by: str) -> TimetableRow:
    """A new version, on which nothing has happened yet."""
    latest, timetable = networks.lock(session, network_id), networks.unnumbered(case)
    adoptions.end_all(session, network_id, None, by)
    disruptions.replace_all(session, latest.id)
    timetable.change = "The rehearsal was started again."
    networks.append(session, timetable, latest)
    return timetable
