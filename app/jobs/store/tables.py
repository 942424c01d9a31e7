"""The queue: a row for each solve, seed and import."""

import datetime as dt
from enum import StrEnum
from typing import Any

from sqlalchemy import (
    ForeignKey,
    Index,
)
from sqlalchemy.orm import Mapped, mapped_column

from app.networks.store.tables import TimetableRow, UploadRow
from app.reports.store.tables import DisruptionRow
from app.shared.store.tables import LASTING_IDS, Row, as_words, utc_now


class JobKind(StrEnum):
    SOLVE = "solve"
    SEED = "seed"
    """One of the searches of a solve that is spread over workers."""
    IMPORT = "import"


class JobState(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


class JobRow(Row):
    """A solve of `disruption`, a seed of the solve `parent`, or an import of `upload`."""

    __tablename__ = "jobs"
    __table_args__ = (Index(None, "state", "priority"), LASTING_IDS)

    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[JobKind] = mapped_column(as_words(JobKind))
    disruption_id: Mapped[int | None] = mapped_column(ForeignKey(DisruptionRow.id), index=True)
    upload_id: Mapped[int | None] = mapped_column(ForeignKey(UploadRow.id))
    budget: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """A solve's `Budget`, with its seed."""
    priority: Mapped[int]
    state: Mapped[JobState] = mapped_column(as_words(JobState), default=JobState.QUEUED)
    attempt: Mapped[int] = mapped_column(default=0)
    worker: Mapped[str | None]
    lease_until: Mapped[dt.datetime | None]
    stop_requested: Mapped[bool] = mapped_column(default=False)
    progress: Mapped[float | None]
    activity: Mapped[str] = mapped_column(default="")
    problems: Mapped[list[dict[str, Any]]] = mapped_column(default=list)
    """Why it failed: the fields of each `Problem`."""
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)
    started_at: Mapped[dt.datetime | None]
    finished_at: Mapped[dt.datetime | None]
    parent_id: Mapped[int | None] = mapped_column(ForeignKey("jobs.id"), index=True)
    seeds: Mapped[int] = mapped_column(default=1, server_default="1")
    """With more than one, this solve searches nothing itself: it merges what its seeds find."""
    most_seconds: Mapped[float | None]
    """When a search by evaluations is cut short."""
    start: Mapped[dict[str, Any] | None]
    """A solve's `Start`: the live data and the working plan that it began from."""
    locks: Mapped[dict[str, Any] | None]
    """What the dispatcher has locked and forbidden, for a solve that searches around that."""
    precedents: Mapped[list[dict[str, Any]] | None]
    """The entries of a playbook that a solve starts from, each a `Match`."""
    timetable_id: Mapped[int | None] = mapped_column(ForeignKey(TimetableRow.id))
    """The one that a solve works on, or that an import has made."""
    day: Mapped[dt.date | None]
    """The service day that a solve is for. An import with one makes that day, and no version."""
    asked_by: Mapped[str | None]
    """Who asked for an import."""

    @property
    def is_over(self) -> bool:
        return self.state not in (JobState.QUEUED, JobState.RUNNING)
