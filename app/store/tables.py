"""The schema. It uses nothing that SQLite or Postgres lacks."""

import datetime as dt
import re
from enum import StrEnum
from typing import Any, ClassVar

from sqlalchemy import (
    JSON,
    DateTime,
    Dialect,
    Enum,
    ForeignKey,
    Index,
    MetaData,
    Text,
    TypeDecorator,
    UniqueConstraint,
    false,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship


def utc_now() -> dt.datetime:
    return dt.datetime.now(dt.UTC)


class UtcTime(TypeDecorator[dt.datetime]):
    """A moment in UTC. SQLite drops the zone, so it is put back on reading."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: dt.datetime | None, dialect: Dialect) -> dt.datetime | None:
        return None if value is None else value.astimezone(dt.UTC)

    def process_result_value(
        self, value: dt.datetime | None, dialect: Dialect
    ) -> dt.datetime | None:
        if value is None:
            return None
        return value.astimezone(dt.UTC) if value.tzinfo else value.replace(tzinfo=dt.UTC)


class AnyText(TypeDecorator[str]):
    """Postgres refuses a NUL, and both databases half a surrogate pair: each becomes U+FFFD."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and re.sub(r"[\x00\ud800-\udfff]", "\ufffd", value)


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


class DisruptionState(StrEnum):
    OPEN = "open"
    REPLACED = "replaced"
    """By a later version of itself, or by a later alert."""
    CLOSED = "closed"
    PLAYBOOK = "playbook"
    """It has not happened: it is an entry of a playbook."""


def _words(kind: type[StrEnum]) -> Enum:
    """Plain text in the database, so that a new value needs no migration."""
    return Enum(kind, native_enum=False, length=20, values_callable=lambda k: [*map(str, k)])


# Ids are in addresses that people keep. SQLite alone would give a deleted row's id to the next.
LASTING_IDS = {"sqlite_autoincrement": True}


class Row(DeclarativeBase):
    # Unnamed constraints could not be altered by a later migration on SQLite.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map: ClassVar = {
        str: AnyText,
        dt.datetime: UtcTime,
        dict[str, Any]: JSON,
        list[dict[str, Any]]: JSON,
        list[str]: JSON,
        JobKind: _words(JobKind),
        JobState: _words(JobState),
        DisruptionState: _words(DisruptionState),
    }


class NetworkRow(Row):
    __tablename__ = "networks"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    example: Mapped[str | None] = mapped_column(unique=True)
    """Its folder under `examples/`; None for a user's own."""
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)


class FileRow(Row):
    """The content of an uploaded file, kept once however many versions use it."""

    __tablename__ = "files"

    digest: Mapped[str] = mapped_column(primary_key=True)
    content: Mapped[bytes] = mapped_column(deferred=True)


class FeedRow(Row):
    __tablename__ = "feeds"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    digest: Mapped[str] = mapped_column(ForeignKey("files.digest"))
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)


class UploadRow(Row):
    """The feed and the choices of one import."""

    __tablename__ = "uploads"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str | None]
    date: Mapped[dt.date]
    capacity: Mapped[int | None]
    routes: Mapped[list[str]]
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)
    feed_id: Mapped[int] = mapped_column(ForeignKey("feeds.id"))
    network_id: Mapped[int | None] = mapped_column(ForeignKey("networks.id"))
    """The one that it makes a version of; None for a new network."""
    counts: Mapped[dict[str, Any] | None]
    """A `StoredCounts`, if any came with it."""

    feed: Mapped[FeedRow] = relationship(lazy="joined")


class TimetableRow(Row):
    """One version of a network's case. It never changes, so results can be reproduced."""

    __tablename__ = "timetables"
    __table_args__ = (UniqueConstraint("network_id", "version"), LASTING_IDS)

    id: Mapped[int] = mapped_column(primary_key=True)
    network_id: Mapped[int] = mapped_column(ForeignKey("networks.id"))
    version: Mapped[int]
    date: Mapped[dt.date | None]
    case_zip: Mapped[bytes] = mapped_column(deferred=True)
    notes: Mapped[list[str]]
    """What the import guessed or dropped."""
    upload_id: Mapped[int | None] = mapped_column(ForeignKey("uploads.id"), index=True)
    """The import that made this very version."""
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)
    change: Mapped[str | None]
    """In words, how it differs from the version before."""
    recipe: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    """A `Recipe`: what it was made from. None for an uploaded case, which is its own."""

    network: Mapped[NetworkRow] = relationship(lazy="joined")


class DisruptionRow(Row):
    """What it says never changes. To move its end is to make a new version."""

    __tablename__ = "disruptions"
    __table_args__ = (UniqueConstraint("timetable_id", "example"), LASTING_IDS)

    id: Mapped[int] = mapped_column(primary_key=True)
    timetable_id: Mapped[int] = mapped_column(ForeignKey("timetables.id"))
    place: Mapped[str]
    period: Mapped[str]
    """With `place`, its name in a list, which then needs no case to be read."""
    content: Mapped[dict[str, Any]]
    """As in a disruption file."""
    example: Mapped[str | None]
    """Its file's name among the examples; None for a user's own."""
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)
    state: Mapped[DisruptionState] = mapped_column(
        default=DisruptionState.OPEN, server_default="open"
    )
    first_id: Mapped[int | None] = mapped_column(ForeignKey("disruptions.id"))
    """Its first version; None for that itself."""
    is_alert: Mapped[bool] = mapped_column(default=False, server_default=false())
    """Live data raised it."""
    closed_time: Mapped[int | None]
    """When it was closed, in seconds of the service day, if the railway had a clock."""

    timetable: Mapped[TimetableRow] = relationship(lazy="joined")

    @property
    def chain(self) -> int:
        """What all its versions share."""
        return self.first_id or self.id


class JobRow(Row):
    """A solve of `disruption`, a seed of the solve `parent`, or an import of `upload`."""

    __tablename__ = "jobs"
    __table_args__ = (Index(None, "state", "priority"), LASTING_IDS)

    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[JobKind]
    disruption_id: Mapped[int | None] = mapped_column(ForeignKey("disruptions.id"), index=True)
    upload_id: Mapped[int | None] = mapped_column(ForeignKey("uploads.id"))
    budget: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """A solve's `Budget`, with its seed."""
    priority: Mapped[int]
    state: Mapped[JobState] = mapped_column(default=JobState.QUEUED)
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

    @property
    def is_over(self) -> bool:
        return self.state not in (JobState.QUEUED, JobState.RUNNING)


class ResultRow(Row):
    """A solve's answer so far. Its key is the job's, so no job can have two.

    The job names the seed, the budget and the disruption, and that names the timetable.
    """

    __tablename__ = "results"

    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id"), primary_key=True)
    turnout_version: Mapped[str]
    attempt: Mapped[int]
    revision: Mapped[int]
    """It rises with every write, so that a page can ask whether there is news."""
    outline: Mapped[bytes] = mapped_column(deferred=True)
    updated_at: Mapped[dt.datetime] = mapped_column(default=utc_now, onupdate=utc_now)


class PlanRow(Row):
    """One plan in full. It stays when it leaves the front, because someone may be reading it."""

    __tablename__ = "plans"

    job_id: Mapped[int] = mapped_column(ForeignKey("results.job_id"), primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    content: Mapped[bytes]
