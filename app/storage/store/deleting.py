"""What compacting, clearing and removing share."""

from sqlalchemy import ColumnElement, delete, select
from sqlalchemy.orm import Session

from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.shared.store.database import take_turn
from app.shared.store.tables import Row
from app.solves.store.tables import ClearedRow


def take_storage_turn(session: Session) -> None:
    """Of the three, one transaction goes at a time, on whichever server."""
    take_turn(session.connection(), "storage")


def delete_where(session: Session, table: type[Row], which: ColumnElement[bool]) -> None:
    session.execute(delete(table).where(which), execution_options={"synchronize_session": False})


def with_seeds(which: ColumnElement[bool]) -> ColumnElement[bool]:
    return which | JobRow.parent_id.in_(select(JobRow.id).where(which).correlate(None))


def delete_jobs(session: Session, which: ColumnElement[bool]) -> None:
    """With their seeds and results."""
    family = with_seeds(which)
    jobs.drop_results(session, family)
    delete_where(session, ClearedRow, ClearedRow.job_id.in_(select(JobRow.id).where(which)))
    delete_where(session, JobRow, family)
