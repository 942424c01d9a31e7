"""Reported disruptions."""

import datetime as dt
from enum import StrEnum
from typing import Any

from sqlalchemy import (
    ForeignKey,
    UniqueConstraint,
    false,
)
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.networks.store.tables import TimetableRow
from app.shared.store.tables import LASTING_IDS, Row, as_words, utc_now


class DisruptionState(StrEnum):
    OPEN = "open"
    REPLACED = "replaced"
    """By a later version of itself, or by a later alert."""
    CLOSED = "closed"
    PLAYBOOK = "playbook"
    """It has not happened: it is an entry of a playbook."""


class DisruptionRow(Row):
    """What it says never changes. To move its end is to make a new version."""

    __tablename__ = "disruptions"
    __table_args__ = (UniqueConstraint("timetable_id", "example"), LASTING_IDS)

    id: Mapped[int] = mapped_column(primary_key=True)
    timetable_id: Mapped[int] = mapped_column(ForeignKey(TimetableRow.id))
    place: Mapped[str]
    period: Mapped[str]
    """With `place`, its name in a list, which then needs no case to be read."""
    content: Mapped[dict[str, Any]]
    """As in a disruption file."""
    example: Mapped[str | None]
    """Its file's name among the examples; None for a user's own."""
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)
    state: Mapped[DisruptionState] = mapped_column(
        as_words(DisruptionState), default=DisruptionState.OPEN, server_default="open"
    )
    first_id: Mapped[int | None] = mapped_column(ForeignKey("disruptions.id"))
    """Its first version; None for that itself."""
    is_alert: Mapped[bool] = mapped_column(default=False, server_default=false())
    """Live data raised it."""
    closed_time: Mapped[int | None]
    """When it was closed, in seconds of the service day, if the railway had a clock."""

    timetable: Mapped[TimetableRow] = relationship(lazy="joined")

    @property
    def chain(self) -> int:
        """What all its versions share."""
        return self.first_id or self.id
