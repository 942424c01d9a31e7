"""Networks, and the versions of their timetables."""

from collections.abc import Sequence

from sqlalchemy import bindparam, func, select, update
from sqlalchemy.orm import Session

from app.networks.store.tables import NetworkRow, TimetableRow
from app.shared.store.database import NotFoundError, Store, is_id, require
from turnout.formats.cases import case_to_bytes
from turnout.model.case import Case

_CURRENT_IDS = select(func.max(TimetableRow.id)).group_by(TimetableRow.network_id)
_CURRENT = (
    select(TimetableRow).where(TimetableRow.id.in_(_CURRENT_IDS)).order_by(TimetableRow.network_id)
)
_LATEST = (
    select(TimetableRow)
    .filter_by(network_id=bindparam("network_id"))
    .order_by(TimetableRow.version.desc())
    .limit(1)
)


def first_version(case: Case, *, example: str | None = None) -> TimetableRow:
    """A new network's rows, for the caller to add in its own transaction."""
    timetable = unnumbered(case)
    timetable.network, timetable.version = NetworkRow(name=case.settings.name, example=example), 1
    return timetable


def unnumbered(case: Case) -> TimetableRow:
    return TimetableRow(date=case.settings.date, case_zip=case_to_bytes(case), notes=[])


def lock(session: Session, network_id: int) -> TimetableRow:
    """Its latest version, which stays so until the transaction ends."""
    require(session, NetworkRow, network_id)
    # A write that changes nothing locks the row on both databases, so changes take turns.
    session.execute(update(NetworkRow).filter_by(id=network_id).values(name=NetworkRow.name))
    return session.scalars(_LATEST, {"network_id": network_id}).one()


def append(session: Session, timetable: TimetableRow, latest: TimetableRow) -> None:
    timetable.network, timetable.version = latest.network, latest.version + 1
    session.add(timetable)


def current_timetable(store: Store, network_id: int) -> TimetableRow:
    found = store.first(_LATEST, network_id=network_id) if is_id(network_id) else None
    if found is None:
        raise NotFoundError(f"There is no network {network_id}.")
    return found[0]


def current_ids(store: Store) -> Sequence[int]:
    """Of each network's current timetable."""
    with store.glance() as session:
        return session.scalars(_CURRENT_IDS).all()


def current_timetables(store: Store) -> Sequence[TimetableRow]:
    """One for each network, the oldest network first."""
    with store.glance() as session:
        return session.scalars(_CURRENT).all()


def timetable_from(store: Store, upload_id: int) -> TimetableRow | None:
    with store.transaction() as session:
        return session.scalar(select(TimetableRow).filter_by(upload_id=upload_id))


def example_id(session: Session, example: str) -> int | None:
    return session.scalar(select(NetworkRow.id).filter_by(example=example))
