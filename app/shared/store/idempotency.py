"""Keys that callers put on their requests, so that one sent twice creates one thing."""

import datetime as dt
from dataclasses import dataclass

from sqlalchemy import ColumnElement, delete, select, update
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Mapped, mapped_column

from app.shared.store.database import Store
from app.shared.store.tables import Row, utc_now

KEPT_FOR = dt.timedelta(hours=24)


class IdempotencyKeyRow(Row):
    __tablename__ = "idempotency_keys"

    caller: Mapped[str] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    fingerprint: Mapped[str]
    """A hash of the request's address and content."""
    created_id: Mapped[int | None]
    """What the request created. None while it is at work."""
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now, index=True)


@dataclass(frozen=True)
class Key:
    caller: str
    text: str

    @property
    def row(self) -> ColumnElement[bool]:
        return (IdempotencyKeyRow.caller == self.caller) & (IdempotencyKeyRow.key == self.text)


def reserve(store: Store, key: Key, fingerprint: str) -> bool:
    """Of any number of requests that race for a key, exactly one is told yes."""
    dialect = postgresql if store.is_postgres else sqlite
    take = (
        dialect.insert(IdempotencyKeyRow)
        .values(caller=key.caller, key=key.text, fingerprint=fingerprint)
        .on_conflict_do_nothing()
        .returning(IdempotencyKeyRow.key)
    )
    expired = IdempotencyKeyRow.created_at < utc_now() - KEPT_FOR
    with store.transaction() as session:
        session.execute(delete(IdempotencyKeyRow).where(expired))
        return session.scalar(take) is not None


def find(store: Store, key: Key) -> IdempotencyKeyRow | None:
    with store.transaction() as session:
        return session.scalar(select(IdempotencyKeyRow).where(key.row))


def complete(store: Store, key: Key, created_id: int) -> None:
    with store.transaction() as session:
        session.execute(update(IdempotencyKeyRow).where(key.row).values(created_id=created_id))


def release(store: Store, key: Key) -> None:
    with store.transaction() as session:
        session.execute(delete(IdempotencyKeyRow).where(key.row))
