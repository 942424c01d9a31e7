"""Jobs as their owners see them: with what they have made, and without a solve's seeds."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import bindparam, select

from app.jobs.store.tables import JobRow
from app.shared.store.database import NotFoundError, Store
from app.solves.store.tables import ClearedRow, ResultRow

# It is one query, so a job that is done always shows what it made.
_STATUSES = (
    select(JobRow, ResultRow.revision, ClearedRow.cleared_at)
    .where(JobRow.parent_id.is_(None))
    .outerjoin(ResultRow, ResultRow.job_id == JobRow.id)
    .outerjoin(ClearedRow, ClearedRow.job_id == JobRow.id)
)
_STATUS = _STATUSES.where(JobRow.id == bindparam("id"))


@dataclass(frozen=True)
class JobStatus:
    job: JobRow
    result_revision: int | None
    result_cleared_at: dt.datetime | None

    @property
    def id(self) -> int:
        return self.job.id


def newest(
    store: Store, having: Mapping[str, object], *, before: int | None = None, limit: int
) -> list[JobStatus]:
    """As `paging.newest`."""
    wanted = (getattr(JobRow, name) == value for name, value in having.items() if value is not None)
    query = _STATUSES.where(*wanted).order_by(JobRow.id.desc()).limit(limit)
    with store.glance() as session:
        rows = session.execute(query if before is None else query.where(JobRow.id < before))
        return [JobStatus(*row) for row in rows]


def find(store: Store, job_id: int) -> JobStatus:
    if found := store.first(_STATUS, id=job_id):
        return JobStatus(*found)
    raise NotFoundError(f"There is no job {job_id}.")
