"""The schema for playbooks: a closure of every section, solved ahead of need."""

import datetime as dt
from typing import Any

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.jobs.store.tables import JobRow
from app.networks.store.tables import TimetableRow
from app.reports.store.tables import DisruptionRow
from app.shared.store.tables import LASTING_IDS, Row, utc_now


class PlaybookRow(Row):
    __tablename__ = "playbooks"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    timetable_id: Mapped[int] = mapped_column(ForeignKey(TimetableRow.id), index=True)
    start: Mapped[int]
    end: Mapped[int]
    """Of each closure, in seconds of the service day."""
    seconds: Mapped[float | None]
    evaluations: Mapped[int | None] = mapped_column(BigInteger)
    """The budget of each search."""
    is_stopped: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[dt.datetime] = mapped_column(default=utc_now)

    timetable: Mapped[TimetableRow] = relationship(lazy="joined")


class EntryRow(Row):
    __tablename__ = "playbook_entries"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    playbook_id: Mapped[int] = mapped_column(ForeignKey("playbooks.id"), index=True)
    stations: Mapped[list[str]]
    """The two ends of its section."""
    disruption_id: Mapped[int] = mapped_column(ForeignKey(DisruptionRow.id))
    job_id: Mapped[int | None] = mapped_column(ForeignKey(JobRow.id), index=True)
    """None until its turn comes to join the queue."""
    outcome: Mapped[dict[str, Any] | None]
    """An `Outcome`: what a ranking needs of its result."""
    precedent: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    """A `Precedent`: what a later solve needs."""
