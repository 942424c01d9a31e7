"""Long lists, a slice at a time."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from sqlalchemy import ColumnElement, select

from app.shared.store.database import Store
from app.shared.store.tables import Row

Listed = TypeVar("Listed", bound=Row)


def newest(
    store: Store,
    table: type[Listed],
    having: Mapping[str, object] | None = None,
    *conditions: ColumnElement[bool],
    before: int | None,
    limit: int,
) -> Sequence[Listed]:
    """Going on from an id, so that rows added meanwhile shift nothing.

    `having` gives values by column; None stands for any.
    """
    values = {column: value for column, value in (having or {}).items() if value is not None}
    key = table.__table__.c.id
    query = select(table).filter_by(**values).where(*conditions)
    query = query.order_by(key.desc()).limit(limit)
    with store.transaction() as session:
        return session.scalars(query if before is None else query.where(key < before)).all()
