"""Uploaded files, each kept once under the digest of its content."""

import hashlib
from typing import Self

from sqlalchemy import select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from app.networks.store.tables import FeedRow, FileRow
from app.shared.store.database import Store, take_turn
from turnout.formats.demand import Counts, DemandOptions
from turnout.formats.files import File
from turnout.model.value import Value


def hold(session: Session) -> None:
    """So that no file is cleared as unused while another transaction begins to use it."""
    take_turn(session.connection(), "files")


def keep(session: Session, content: bytes) -> str:
    digest = hashlib.sha256(content).hexdigest()
    hold(session)
    if session.scalar(select(FileRow.digest).filter_by(digest=digest)) is None:
        is_postgres = session.get_bind().dialect.name == "postgresql"
        insert = postgresql.insert(FileRow) if is_postgres else sqlite.insert(FileRow)
        session.execute(insert.values(digest=digest, content=content).on_conflict_do_nothing())
    return digest


def content(store: Store, digest: str) -> bytes:
    with store.glance() as session:
        return session.scalars(select(FileRow.content).filter_by(digest=digest)).one()


def add_feed(session: Session, file: File) -> FeedRow:
    feed = FeedRow(name=file.name, digest=keep(session, file.content))
    session.add(feed)
    session.flush()
    return feed


def feed_file(store: Store, feed: FeedRow) -> File:
    return File(feed.name, content(store, feed.digest))


class StoredFile(Value):
    name: str
    digest: str

    @classmethod
    def of(cls, session: Session, file: File) -> Self:
        return cls(name=file.name, digest=keep(session, file.content))

    def load(self, store: Store) -> File:
        return File(self.name, content(store, self.digest))


class StoredCounts(Value):
    table: StoredFile
    profile: StoredFile | None = None
    options: DemandOptions = DemandOptions()

    @classmethod
    def of(cls, session: Session, counts: Counts) -> Self:
        profile = counts.profile and StoredFile.of(session, counts.profile)
        table = StoredFile.of(session, counts.table)
        return cls(table=table, profile=profile, options=counts.options)

    def load(self, store: Store) -> Counts:
        profile = self.profile.load(store) if self.profile else None
        return Counts(self.table.load(store), profile, self.options)
