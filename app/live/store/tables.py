"""Where live data comes from."""

import datetime as dt
from typing import Any

from sqlalchemy import BigInteger, ForeignKey, UniqueConstraint, false
from sqlalchemy.orm import Mapped, mapped_column

from app.networks.store.tables import NetworkRow
from app.shared.store.tables import Row


class SourceRow(Row):
    """A network's live source, with the last good feed that came from it."""

    __tablename__ = "sources"
    __table_args__ = (UniqueConstraint("rehearses_id", "rehearsed_by"),)

    network_id: Mapped[int] = mapped_column(ForeignKey(NetworkRow.id), primary_key=True)
    sealed_url: Mapped[str | None]
    """Encrypted by the store's vault, like the key: many sources take a key in their address."""
    key_header: Mapped[str | None]
    sealed_key: Mapped[str | None]
    every_seconds: Mapped[int] = mapped_column(default=30)
    trip_id_affix: Mapped[str | None]
    """What is dropped from the feed's trip ids."""
    is_public: Mapped[bool] = mapped_column(default=False)
    """Whether anybody may read the feeds that go out."""
    rehearses_id: Mapped[int | None] = mapped_column(ForeignKey(NetworkRow.id))
    """The network of which this one is a copy to rehearse on."""
    rehearsed_by: Mapped[str | None]
    """Who alone can start that rehearsal afresh."""
    rehearsal: Mapped[dict[str, Any] | None]
    poll_at: Mapped[dt.datetime | None]
    """When the next poll is due. A server that begins one moves this on, so no other does."""
    failures: Mapped[int] = mapped_column(default=0)
    failure: Mapped[str | None]
    feed: Mapped[bytes | None] = mapped_column(deferred=True)
    made_at: Mapped[dt.datetime | None]
    received_at: Mapped[dt.datetime | None]
    fresh_at: Mapped[dt.datetime | None]
    """When its trains were last heard of. The data's age counts from then."""
    seconds_off: Mapped[int | None] = mapped_column(BigInteger)
    """How far its header was ahead of the clock when it came, if that is more than a little."""
    is_capture: Mapped[bool] = mapped_column(default=False, server_default=false())
    """Whether it was taken as a record of another time, and not for the present."""
    is_file: Mapped[bool] = mapped_column(default=False, server_default=false())
    feed_digest: Mapped[str | None]
    updates_digest: Mapped[str | None]
    etag: Mapped[str | None]
    last_modified: Mapped[str | None]
    """With `etag`, what the source calls this feed."""
    day: Mapped[dt.date | None]
    """The service day that the feed was read for."""
    alerted: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """For that day, the delay of each train when it was last in an alert."""
