"""Networks, their versions, and the files and imports that those were made from."""

import datetime as dt
from typing import Any

from sqlalchemy import (
    ForeignKey,
    Index,
    true,
)
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.shared import clock
from app.shared.store.tables import LASTING_IDS, Row, utc_now


class NetworkRow(Row):
    """It can be renamed and archived, so it is read afresh and never `kept`."""

    __tablename__ = "networks"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    example: Mapped[str | None] = mapped_column(unique=True)
    """Its folder under `examples/`; None for a user's own."""
    created_at: Mapped[dt.datetime] = mapped_column(default=lambda: clock.now())
    archived_at: Mapped[dt.datetime | None]
    """While it is set, the network can be read, but nothing happens on it."""


class RemovedExampleRow(Row):
    """An example that a planner has removed, and that no start of a server adds again."""

    __tablename__ = "removed_examples"

    example: Mapped[str] = mapped_column(primary_key=True)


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
    """One day of one version of a network. It never changes, so results can be reproduced."""

    __tablename__ = "timetables"
    __table_args__ = (
        Index(None, "network_id", "is_version", "version"),
        Index(None, "network_id", "date"),
        LASTING_IDS,
    )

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
    is_version: Mapped[bool] = mapped_column(default=True, server_default=true())
    """Otherwise it is another day, made with that version's feed, edits and counts."""
