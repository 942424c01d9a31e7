"""Live sources, and whose turn it is to poll one."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.live.store.tables import SourceRow
from app.networks.store import networks
from app.networks.store.tables import NetworkRow
from app.shared.store.database import Store
from app.shared.store.vault import SealedError


def of_network(store: Store, network_id: int) -> SourceRow | None:
    with store.glance() as session:
        return session.get(SourceRow, network_id)


def rehearsal_of(session: Session, network_id: int, by: str | None = None) -> SourceRow | None:
    """That user's, or with no user, anybody's."""
    copies = select(SourceRow).filter_by(rehearses_id=network_id)
    return session.scalar(copies.limit(1) if by is None else copies.filter_by(rehearsed_by=by))


def with_rehearsals(session: Session, network_id: int) -> list[int]:
    """A network's id, and then those of its copies."""
    copies = select(SourceRow.network_id).filter_by(rehearses_id=network_id)
    return [network_id, *session.scalars(copies.order_by(SourceRow.network_id))]


def lock(session: Session, network_id: int) -> SourceRow:
    """With its network. It is made when first needed."""
    networks.lock(session, network_id)
    source = session.get(SourceRow, network_id, populate_existing=True)
    if source is None:
        source = SourceRow(network_id=network_id)
        session.add(source)
        session.flush()
    return source


def feed(store: Store, network_id: int) -> bytes | None:
    with store.glance() as session:
        return session.scalar(select(SourceRow.feed).filter_by(network_id=network_id))


def forget_feed(source: SourceRow) -> None:
    source.feed = source.made_at = source.received_at = source.day = None
    source.fresh_at = source.seconds_off = source.feed_digest = source.updates_digest = None
    source.etag = source.last_modified = None
    source.is_capture = source.is_file = False
    source.alerted = {}


def claim_due(store: Store, length: dt.timedelta) -> Sequence[SourceRow]:
    """No server takes these again for so long, unless this one says when."""
    in_use = select(NetworkRow.id).where(NetworkRow.archived_at.is_(None))
    due = (SourceRow.poll_at <= store.now()) & SourceRow.network_id.in_(in_use)
    with store.glance() as session:
        # Looking first spares SQLite a write lock every second.
        if session.scalar(select(SourceRow.network_id).where(due).limit(1)) is None:
            return []
    take = update(SourceRow).where(due).values(poll_at=store.now() + length)
    with store.transaction() as session:
        return session.scalars(take.returning(SourceRow)).all()


def polled(store: Store, claimed: SourceRow, pause: float | None, failure: str | None) -> None:
    """It counts for nothing if the source has been changed since it was claimed."""
    change = update(SourceRow).filter_by(network_id=claimed.network_id, poll_at=claimed.poll_at)
    with store.transaction() as session:
        session.execute(
            change.values(
                poll_at=None if pause is None else store.now() + dt.timedelta(seconds=pause),
                failures=claimed.failures + 1 if failure else 0,
                failure=failure,
            )
        )


def rehearsal_ids(store: Store) -> set[int]:
    """The networks that are copies to rehearse on."""
    copies = select(SourceRow.network_id).where(SourceRow.rehearses_id.is_not(None))
    with store.glance() as session:
        return set(session.scalars(copies))


def address(store: Store, source: SourceRow | None) -> str | None:
    """None if nothing is polled, or the secret key is lost. Then each poll fails, and says so."""
    with suppress(SealedError):
        return store.vault.unseal(source.sealed_url if source else None)
    return None


def count_unreadable(store: Store) -> int:
    """The polled sources that were encrypted with another secret key."""
    with store.glance() as session:
        polled = session.scalars(select(SourceRow).where(SourceRow.sealed_url.is_not(None))).all()
    return sum(address(store, source) is None for source in polled)
