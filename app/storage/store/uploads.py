"""Uploads that no network was made from: feeds that were only looked at, and failed imports."""

import datetime as dt
import re
from collections.abc import Collection

from sqlalchemy import ColumnElement, Text, cast, func, select
from sqlalchemy.orm import Session

from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.networks.store import files
from app.networks.store.files import StoredCounts
from app.networks.store.tables import FeedRow, FileRow, TimetableRow, UploadRow
from app.shared.store.database import Store
from app.storage.store.deleting import delete_jobs, delete_where, take_storage_turn
from app.storage.store.item import Item

_DIGEST = re.compile(r"[0-9a-f]{64}")


def unused(session: Session, before: dt.datetime) -> list[Item]:
    """The files that would go. An item's id is that of its feed or import."""
    failed = session.scalars(select(UploadRow).where(_has_failed(before))).all()
    feeds = session.scalars(select(FeedRow).where(_is_unused(before))).all()
    sent = {feed.digest: (feed.id, feed.name, feed.created_at) for feed in feeds}
    for upload in failed:
        if upload.counts:
            counts = StoredCounts.model_validate(upload.counts)
            for file in filter(None, (counts.table, counts.profile)):
                sent[file.digest] = upload.id, file.name, upload.created_at
    in_use = _in_use(session, [each.id for each in feeds], [each.id for each in failed])
    going = FileRow.digest.in_(sent.keys() - in_use)
    sizes = session.execute(select(FileRow.digest, func.length(FileRow.content)).where(going))
    return sorted((Item(*sent[digest], size) for digest, size in sizes), key=lambda i: i.made_at)


def clear(store: Store, before: dt.datetime) -> list[Item]:
    """It gives the files that went."""
    with store.transaction() as session:
        take_storage_turn(session)
        files.hold(session)
        found = unused(session, before)
        failed = session.scalars(select(UploadRow.id).where(_has_failed(before))).all()
        delete_jobs(session, JobRow.upload_id.in_(failed))
        delete_where(session, UploadRow, UploadRow.id.in_(failed))
        delete_where(session, FeedRow, _is_unused(before))
        delete_unused_files(session)
    return found


def delete_unused_files(session: Session) -> None:
    """The caller holds the files."""
    unneeded = set(session.scalars(select(FileRow.digest))) - _in_use(session)
    delete_where(session, FileRow, FileRow.digest.in_(unneeded))


def _has_failed(before: dt.datetime) -> ColumnElement[bool]:
    """Picks the imports that ended with no timetable."""
    made = select(TimetableRow.upload_id).where(TimetableRow.upload_id.is_not(None))
    of_use = jobs.OPEN | JobRow.timetable_id.is_not(None)
    working = select(JobRow.upload_id).where(JobRow.upload_id.is_not(None), of_use)
    return (
        (UploadRow.created_at < before) & UploadRow.id.not_in(made) & UploadRow.id.not_in(working)
    )


def _is_unused(before: dt.datetime) -> ColumnElement[bool]:
    """Picks feeds."""
    imported = select(UploadRow.feed_id).where(~_has_failed(before))
    return (FeedRow.created_at < before) & FeedRow.id.not_in(imported)


def _in_use(
    session: Session, but_feeds: Collection[int] = (), but_uploads: Collection[int] = ()
) -> set[str]:
    """Any digest in a recipe counts, whatever its field, so that a new field cannot be missed."""
    found = set(session.scalars(select(FeedRow.digest).where(FeedRow.id.not_in(but_feeds))))
    counts = select(cast(UploadRow.counts, Text)).where(UploadRow.id.not_in(but_uploads))
    for query in counts, select(cast(TimetableRow.recipe, Text)):
        for written in session.scalars(query):
            found.update(_DIGEST.findall(written or ""))
    return found
