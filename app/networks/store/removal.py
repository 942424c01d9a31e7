"""Deleting a network with all that is its own."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Select, func, select
from sqlalchemy.orm import Session

from app.adoption.store.tables import AdoptionRow
from app.jobs.store.tables import JobKind, JobRow
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.log.store.tables import EventRow, SightingRow
from app.networks.store import files, networks
from app.networks.store.tables import (
    FeedRow,
    NetworkRow,
    RemovedExampleRow,
    TimetableRow,
    UploadRow,
)
from app.playbooks.store.tables import EntryRow, PlaybookRow
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import ConflictError, Store, require
from app.storage.store import uploads
from app.storage.store.deleting import delete_jobs, delete_where, take_storage_turn


@dataclass(frozen=True)
class Holdings:
    """What would go with a network."""

    versions: int
    log_entries: int
    adopted_plans: int
    solves: int
    playbooks: int
    rehearsals: int


def holdings(store: Store, network_id: int) -> Holdings:
    own = _timetables([network_id])
    with store.glance() as session:

        def count(*wanted: ColumnElement[bool]) -> int:
            return session.scalars(select(func.count()).where(*wanted)).one()

        return Holdings(
            count(TimetableRow.network_id == network_id, TimetableRow.is_version.is_(True)),
            count(EventRow.network_id == network_id),
            count(AdoptionRow.network_id == network_id),
            count(JobRow.timetable_id.in_(own), JobRow.kind == JobKind.SOLVE),
            count(PlaybookRow.timetable_id.in_(own)),
            count(SourceRow.rehearses_id == network_id),
        )


def remove(session: Session, network_id: int) -> str:
    """It gives the name that the network had."""
    _check_archived(require(session, NetworkRow, network_id))
    take_storage_turn(session)
    ids = sources.with_rehearsals(session, network_id)
    timetables = _timetables(ids)
    disruptions = select(DisruptionRow.id).where(DisruptionRow.timetable_id.in_(timetables))
    made = select(TimetableRow.upload_id).where(TimetableRow.network_id.in_(ids))
    imports = UploadRow.network_id.in_(ids) | UploadRow.id.in_(made)
    feed_of = dict(session.execute(select(UploadRow.id, UploadRow.feed_id).where(imports)).all())
    own_jobs = JobRow.disruption_id.in_(disruptions) | JobRow.upload_id.in_(feed_of)
    # In the order in which a worker locks them: its job, and then the network.
    session.execute(select(JobRow.id).where(own_jobs).with_for_update())
    family = [networks.hold(session, each) for each in ids]
    _check_archived(network := family[0])
    files.hold(session)

    playbooks = select(PlaybookRow.id).where(PlaybookRow.timetable_id.in_(timetables))
    for table in EventRow, SightingRow, AdoptionRow, SourceRow:
        delete_where(session, table, table.network_id.in_(ids))
    delete_where(session, EntryRow, EntryRow.playbook_id.in_(playbooks))
    delete_where(session, PlaybookRow, PlaybookRow.timetable_id.in_(timetables))
    delete_jobs(session, own_jobs)
    delete_where(session, DisruptionRow, DisruptionRow.timetable_id.in_(timetables))
    delete_where(session, TimetableRow, TimetableRow.network_id.in_(ids))
    delete_where(session, UploadRow, UploadRow.id.in_(feed_of))
    is_unused = FeedRow.id.not_in(select(UploadRow.feed_id))
    delete_where(session, FeedRow, FeedRow.id.in_(set(feed_of.values())) & is_unused)
    uploads.delete_unused_files(session)
    delete_where(session, NetworkRow, NetworkRow.id.in_(ids))
    session.add_all(RemovedExampleRow(example=each.example) for each in family if each.example)
    return network.name


def _timetables(network_ids: Sequence[int]) -> Select[int]:
    return select(TimetableRow.id).where(TimetableRow.network_id.in_(network_ids))


def _check_archived(network: NetworkRow) -> None:
    if not network.archived_at:
        raise ConflictError(f"{network.name} is in use. Archive it first.")
