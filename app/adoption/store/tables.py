"""Plans as they were adopted. What became of each is in the log."""

import datetime as dt
from typing import Any

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.jobs.store.tables import JobRow
from app.networks.store.tables import NetworkRow, TimetableRow
from app.shared import clock
from app.shared.store.tables import LASTING_IDS, Row


class AdoptionRow(Row):
    """It never changes."""

    __tablename__ = "adoptions"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    network_id: Mapped[int] = mapped_column(ForeignKey(NetworkRow.id), index=True)
    timetable_id: Mapped[int] = mapped_column(ForeignKey(TimetableRow.id))
    day: Mapped[dt.date]
    job_id: Mapped[int] = mapped_column(ForeignKey(JobRow.id), index=True)
    plan_id: Mapped[str]
    summary: Mapped[str]
    plan: Mapped[bytes] = mapped_column(deferred=True)
    """A copy: the search may go on."""
    since: Mapped[int]
    now: Mapped[int | None]
    """The present that it starts from. None if it was made ahead of all its trouble."""
    disruption_ids: Mapped[list[int]] = mapped_column(JSON)
    """All that the plan is about."""
    late: Mapped[list[dict[str, Any]]]
    """The live delays that it allows for besides: the fields of each `Delay`."""
    adopted_by: Mapped[str]
    adopted_at: Mapped[dt.datetime] = mapped_column(default=lambda: clock.now())
    follows_id: Mapped[int | None] = mapped_column(ForeignKey("adoptions.id"))
    """The working plan that it superseded."""

    def is_of(self, job_id: int, plan_id: str) -> bool:
        return (self.job_id, self.plan_id) == (job_id, plan_id)
