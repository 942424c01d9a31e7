"""Who changed what. Entries are only ever added."""

import datetime as dt
from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.shared.store.database import Store
from app.shared.store.tables import Row, utc_now


class AuditRow(Row):
    __tablename__ = "audit_entries"

    id: Mapped[int] = mapped_column(primary_key=True)
    at: Mapped[dt.datetime] = mapped_column(default=utc_now)
    actor: Mapped[str]
    action: Mapped[str]
    subject: Mapped[str]


def add(session: Session, by: str, action: str, subject: str) -> None:
    """In the change's own transaction. An action reads as `job.stop`, its subject as `job 12`."""
    session.add(AuditRow(actor=_printable(by), action=action, subject=_printable(subject)))


def entries(store: Store, limit: int, before: int | None = None) -> Sequence[AuditRow]:
    """The newest first. `before` is the id of the last entry of the page before."""
    query = select(AuditRow).order_by(AuditRow.id.desc()).limit(limit)
    if before is not None:
        query = query.where(AuditRow.id < before)
    with store.transaction() as session:
        return session.scalars(query).all()


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "\ufffd" for letter in text)
