"""Disruptions as they were written. What became of each is in the log."""

import datetime as dt
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint, false
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.networks.store.tables import TimetableRow
from app.shared import clock
from app.shared.store.tables import LASTING_IDS, Row, as_words


class Purpose(StrEnum):
    REPORT = "report"
    WHAT_IF = "what_if"
    PLAYBOOK = "playbook"
    """An entry of one."""


class DisruptionRow(Row):
    """It never changes. To amend a report is to make a new version of it."""

    __tablename__ = "disruptions"
    __table_args__ = (
        UniqueConstraint("timetable_id", "example"),
        Index(None, "purpose", "example"),
        LASTING_IDS,
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    timetable_id: Mapped[int] = mapped_column(ForeignKey(TimetableRow.id))
    """The one whose stations and trains it names."""
    place: Mapped[str]
    period: Mapped[str]
    """With `place`, its name in a list, which then needs no case to be read."""
    content: Mapped[dict[str, Any]]
    """As in a disruption file."""
    example: Mapped[str | None]
    """Its file's name among the examples; None for a user's own."""
    created_at: Mapped[dt.datetime] = mapped_column(default=lambda: clock.now())
    first_id: Mapped[int | None] = mapped_column(ForeignKey("disruptions.id"), index=True)
    """Its first version; None for that itself."""
    is_alert: Mapped[bool] = mapped_column(default=False, server_default=false())
    """Live data raised it."""
    purpose: Mapped[Purpose] = mapped_column(as_words(Purpose), server_default="report")
    day: Mapped[dt.date | None]
    """The service day of its times. None for one that has not happened, and suits any day."""

    timetable: Mapped[TimetableRow] = relationship(lazy="joined")

    @property
    def incident_id(self) -> int:
        """What all its versions share."""
        return self.first_id or self.id

    @property
    def name(self) -> str:
        return f"{self.place} ({self.period})"

    @property
    def in_log(self) -> dict[str, int]:
        """The columns of an event that is about it."""
        return {"incident_id": self.incident_id, "disruption_id": self.id}
