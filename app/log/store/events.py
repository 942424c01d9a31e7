"""Adding events, and reading them in order."""

import datetime as dt
from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, bindparam, func, select
from sqlalchemy.orm import Session

from app.log.store.tables import EventRow, Kind
from app.networks.store.tables import NetworkRow
from app.shared import clock
from app.shared.store.database import NotFoundError, Store, is_id

TURNOUT = "(Turnout)"
"""Who does what nobody asked for. No account can have this name."""


class Event(NamedTuple):
    """A row, light enough to keep."""

    id: int
    network_id: int
    at: dt.datetime
    actor: str
    kind: Kind
    day: dt.date
    time: int | None
    text: str
    incident_id: int | None
    disruption_id: int | None
    adoption_id: int | None
    timetable_id: int | None
    details: dict[str, Any]


_ALL = select(*(getattr(EventRow, name) for name in Event._fields))
_AFTER = _ALL.where(
    EventRow.network_id == bindparam("network_id"), EventRow.id > bindparam("after")
).order_by(EventRow.id)
_LAST_IDS = (
    select(
        NetworkRow.id,
        select(func.max(EventRow.id)).where(EventRow.network_id == NetworkRow.id).scalar_subquery(),
    )
    .where(NetworkRow.archived_at.is_(None))
    .order_by(NetworkRow.id)
)


def add(
    session: Session, network_id: int, by: str, kind: Kind, text: str, **columns: Any
) -> EventRow:
    """The caller holds the network's lock, so a network's events are committed in id order."""
    columns = {"details": {}} | columns
    row = EventRow(network_id=network_id, at=clock.now(), actor=by, kind=kind, text=text, **columns)
    session.add(row)
    session.flush()
    return row


def after(session: Session, network_id: int, event_id: int) -> list[Event]:
    found = session.execute(_AFTER, {"network_id": network_id, "after": event_id})
    return [Event(*row) for row in found]


def last_id(session: Session, network_id: int) -> int:
    return session.scalar(select(func.max(EventRow.id)).filter_by(network_id=network_id)) or 0


def last_ids(store: Store) -> dict[int, int]:
    """Of each network that is not archived, the oldest first."""
    with store.glance() as session:
        return dict(session.execute(_LAST_IDS).all())


def newest(
    store: Store,
    network_id: int,
    *,
    until: dt.datetime | None = None,
    before: int | None = None,
    limit: int,
) -> list[Event]:
    wanted = [EventRow.at <= until] if until else []
    wanted += [] if before is None else [EventRow.id < before]
    return _where(store, network_id, *wanted, limit=limit)


def find(store: Store, network_id: int, event_id: int) -> Event:
    if is_id(event_id) and (found := _where(store, network_id, EventRow.id == event_id)):
        return found[0]
    raise NotFoundError(f"This network has no event {event_id}.")


def between(store: Store, network_id: int, first_id: int, last: int) -> list[Event]:
    """The oldest first."""
    return _where(store, network_id, EventRow.id.between(first_id, last))[::-1]


def about(store: Store, incident_id: int, adoption_ids: Collection[int]) -> list[Event]:
    """Those of an incident, and those of these plans."""
    wanted = (EventRow.incident_id == incident_id) | EventRow.adoption_id.in_(adoption_ids)
    with store.glance() as session:
        return [Event(*row) for row in session.execute(_ALL.where(wanted))]


def _where(
    store: Store, network_id: int, *wanted: ColumnElement[bool], limit: int | None = None
) -> list[Event]:
    query = _ALL.where(EventRow.network_id == network_id, *wanted).order_by(EventRow.id.desc())
    with store.glance() as session:
        return [Event(*row) for row in session.execute(query.limit(limit))]
