"""The schema for the running railway: where live data comes from, and which plans were adopted."""

import datetime as dt
from typing import Any

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.store.tables import LASTING_IDS, Row, utc_now


class SourceRow(Row):
    """A network's live source, with the last good feed that came from it."""

    __tablename__ = "sources"

    network_id: Mapped[int] = mapped_column(ForeignKey("networks.id"), primary_key=True)
    url: Mapped[str | None]
    key_header: Mapped[str | None]
    key: Mapped[str | None]
    every_seconds: Mapped[int] = mapped_column(default=30)
    is_public: Mapped[bool] = mapped_column(default=False)
    """Whether anybody may read the feeds that go out."""
    rehearses_id: Mapped[int | None] = mapped_column(ForeignKey("networks.id"), unique=True)
    """The network of which this one is a copy to rehearse on."""
    rehearsal: Mapped[dict[str, Any] | None]
    poll_at: Mapped[dt.datetime | None]
    """When the next poll is due. A server that begins one moves this on, so no other does."""
    failures: Mapped[int] = mapped_column(default=0)
    failure: Mapped[str | None]
    feed: Mapped[bytes | None] = mapped_column(deferred=True)
    made_at: Mapped[dt.datetime | None]
    received_at: Mapped[dt.datetime | None]
    day: Mapped[dt.date | None]
    """The service day that the feed was read for."""
    alerted: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """For that day, the delay of each train when it was last in an alert."""


class AdoptionRow(Row):
    """The log of adopted plans. The latest that still stands is the working plan."""

    __tablename__ = "adoptions"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    network_id: Mapped[int] = mapped_column(ForeignKey("networks.id"), index=True)
    timetable_id: Mapped[int] = mapped_column(ForeignKey("timetables.id"))
    day: Mapped[dt.date]
    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id"))
    plan_id: Mapped[str]
    summary: Mapped[str]
    plan: Mapped[bytes] = mapped_column(deferred=True)
    """A copy: the search may go on, or be cancelled."""
    since: Mapped[int]
    now: Mapped[int | None]
    disruption_ids: Mapped[list[int]] = mapped_column(JSON)
    """All that the plan is about."""
    late: Mapped[list[dict[str, Any]]]
    """The live delays that it allows for besides: the fields of each `Delay`."""
    adopted_by: Mapped[str]
    adopted_at: Mapped[dt.datetime] = mapped_column(default=utc_now)
    ended_by: Mapped[str | None]
    ended_at: Mapped[dt.datetime | None]
    is_withdrawn: Mapped[bool] = mapped_column(default=False)
    """Otherwise it ended when its disruptions were closed."""

    def is_of(self, job_id: int, plan_id: str) -> bool:
        return (self.job_id, self.plan_id) == (job_id, plan_id)
