"""For how long what nobody needs is kept."""

import datetime as dt

from sqlalchemy import update
from sqlalchemy.orm import Session

from app.shared.store.database import Store, take_turn
from app.storage.store.tables import RetentionRow

_ONLY = 1


def find(store: Store) -> RetentionRow | None:
    with store.glance() as session:
        return session.get(RetentionRow, _ONLY)


def put(session: Session, days: int | None, by: str) -> bool:
    """None turns it off. False if it was so already."""
    take_turn(session.connection(), "retention")
    row = session.get(RetentionRow, _ONLY)
    if days == (row.days if row else None):
        return False
    if days is None:
        session.delete(row)
    else:
        session.merge(RetentionRow(id=_ONLY, days=days, set_by=by, applied_on=None))
    return True


def claim(store: Store, today: dt.date) -> int | None:
    """Its days, for the one server that asks first on each day."""
    row = find(store)
    if row is None or row.applied_on == today:
        return None
    due = update(RetentionRow).where(RetentionRow.applied_on.is_distinct_from(today))
    with store.transaction() as session:
        return session.scalar(due.values(applied_on=today).returning(RetentionRow.days))
