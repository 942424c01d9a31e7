"""Networks, the versions of their timetables, and the uploads that they came from."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from app.store.database import Store, require
from app.store.tables import NetworkRow, TimetableRow, UploadRow
from turnout.formats.cases import case_to_bytes
from turnout.model.case import Case


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


def first_version(
    case: Case,
    *,
    notes: Sequence[str] = (),
    upload_id: int | None = None,
    example: str | None = None,
) -> TimetableRow:
    """A new network's rows, for the caller to add in its own transaction."""
    return TimetableRow(
        network=NetworkRow(name=case.settings.name, example=example),
        version=1,
        date=case.settings.date,
        case_zip=case_to_bytes(case),
        notes=list(notes),
        upload_id=upload_id,
    )


def add_version(store: Store, network_id: int, case: Case) -> TimetableRow:
    timetable = TimetableRow(date=case.settings.date, case_zip=case_to_bytes(case), notes=[])
    latest = select(func.max(TimetableRow.version)).filter_by(network_id=network_id)
    with store.transaction() as session:
        network = require(session, NetworkRow, network_id)
        # A write that changes nothing locks the row on both databases, so uploads take turns.
        session.execute(update(NetworkRow).filter_by(id=network_id).values(name=NetworkRow.name))
        timetable.version = session.scalars(latest).one() + 1
        timetable.network = network
        session.add(timetable)
    return timetable


def case_zip(store: Store, timetable_id: int) -> bytes:
    with store.transaction() as session:
        return require(session, TimetableRow, timetable_id).case_zip


def current_timetable(store: Store, network_id: int) -> TimetableRow:
    with store.transaction() as session:
        require(session, NetworkRow, network_id)
        versions = select(TimetableRow).filter_by(network_id=network_id)
        return session.scalars(versions.order_by(TimetableRow.version.desc()).limit(1)).one()


def current_timetables(store: Store) -> Sequence[TimetableRow]:
    """One for each network, the oldest network first."""
    latest = select(func.max(TimetableRow.id)).group_by(TimetableRow.network_id)
    query = select(TimetableRow).where(TimetableRow.id.in_(latest))
    with store.transaction() as session:
        return session.scalars(query.order_by(TimetableRow.network_id)).all()


def timetable_from(store: Store, upload_id: int) -> TimetableRow | None:
    with store.transaction() as session:
        return session.scalar(select(TimetableRow).filter_by(upload_id=upload_id))


def has_example(session: Session, example: str) -> bool:
    return session.scalar(select(NetworkRow.id).filter_by(example=example)) is not None


def uploaded_files(store: Store, upload_id: int) -> tuple[File, File | None]:
    """The feed, and the demand if any was sent."""
    with store.transaction() as session:
        upload = require(session, UploadRow, upload_id)
        feed = File(upload.feed_name, upload.feed)
        if upload.demand_name is None or upload.demand is None:
            return feed, None
        return feed, File(upload.demand_name, upload.demand)
