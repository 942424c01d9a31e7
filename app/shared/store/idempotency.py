"""Keys that callers put on their requests, so that one sent twice creates one thing."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass

from sqlalchemy import ColumnElement, delete, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.shared.store.database import ConflictError, Store
from app.shared.store.tables import Row, utc_now

KEPT_FOR = dt.timedelta(hours=24)


class IdempotencyKeyRow(Row):
    __tablename__ = "idempotency_keys"

    caller: Mapped[str] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    fingerprint: Mapped[str]
    """A hash of the request's address and content."""
    created_id: Mapped[int]
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now, index=True)


@dataclass(frozen=True)
class Key:
    caller: str
    key: str
    fingerprint: str


_in_hand: ContextVar[Key | None] = ContextVar("idempotency_key", default=None)


@contextmanager
def under(key: Key) -> Iterator[None]:
    """What is created meanwhile is noted under this key."""
    before = _in_hand.set(key)
    try:
        yield
    finally:
        _in_hand.reset(before)


def note(session: Session, created_id: int) -> None:
    """In the transaction that creates it, so that both are stored or neither is.

    Of any number of requests that race with one key, all but one are rolled back here.
    """
    if (key := _in_hand.get()) is None:
        return
    dialect = sqlite if session.connection().dialect.name == "sqlite" else postgresql
    take = dialect.insert(IdempotencyKeyRow).values(created_id=created_id, **asdict(key))
    session.execute(delete(IdempotencyKeyRow).where(_has_expired()))
    if session.scalar(take.on_conflict_do_nothing().returning(IdempotencyKeyRow.key)) is None:
        raise ConflictError("Another request with this key was quicker.")


def find(store: Store, key: Key) -> IdempotencyKeyRow | None:
    same = select(IdempotencyKeyRow).filter_by(caller=key.caller, key=key.key)
    with store.glance() as session:
        return session.scalar(same.where(~_has_expired()))


def _has_expired() -> ColumnElement[bool]:
    return IdempotencyKeyRow.created_at < utc_now() - KEPT_FOR
