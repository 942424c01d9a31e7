"""Who changed what. Entries are only ever added."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.store.access_tables import AuditRow
from app.store.database import Store


def record(store: Store, by: str, action: str, subject: str) -> None:
    """An action reads as `job.stop`, and its subject as `job 12`."""
    with store.transaction() as session:
        add(session, by, action, subject)


def add(session: Session, by: str, action: str, subject: str) -> None:
    """As part of the change's own transaction."""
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
