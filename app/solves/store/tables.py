"""What solves have found."""

import datetime as dt

from sqlalchemy import (
    ForeignKey,
)
from sqlalchemy.orm import Mapped, mapped_column

from app.jobs.store.tables import JobRow
from app.shared.store.tables import Row, utc_now
from turnout.model.result import CHANGED_ID


class ResultRow(Row):
    """A solve's answer so far. Its key is the job's, so no job can have two.

    The job names the seed, the budget and the disruption, and that names the timetable.
    """

    __tablename__ = "results"

    job_id: Mapped[int] = mapped_column(ForeignKey(JobRow.id), primary_key=True)
    turnout_version: Mapped[str]
    attempt: Mapped[int]
    """The job's, when this was written."""
    revision: Mapped[int]
    """It rises with every write, so that a page can ask whether there is news."""
    outline: Mapped[bytes] = mapped_column(deferred=True)
    updated_at: Mapped[dt.datetime] = mapped_column(default=utc_now, onupdate=utc_now)


class PlanRow(Row):
    """One plan in full.

    It stays when it leaves the front, or its job begins again: someone may be working from it.
    Once the search is long over, only dispatchers' plans are rows. The rest are in a bundle.
    """

    __tablename__ = "plans"

    job_id: Mapped[int] = mapped_column(ForeignKey("results.job_id"), primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    content: Mapped[bytes]


IS_OWN_PLAN = PlanRow.id.regexp_match(CHANGED_ID)
"""Picks those that a dispatcher has made."""


class BundleRow(Row):
    """All the plans that a search found, compressed together."""

    __tablename__ = "plan_bundles"

    job_id: Mapped[int] = mapped_column(ForeignKey("results.job_id"), primary_key=True)
    content: Mapped[bytes]


class ClearedRow(Row):
    """What is left of a result that has been cleared."""

    __tablename__ = "cleared_results"

    job_id: Mapped[int] = mapped_column(ForeignKey(JobRow.id), primary_key=True)
    cleared_at: Mapped[dt.datetime]
    passenger_minutes_holding: Mapped[float]
    """The report of an incident that had no adopted plan gives this as its harm."""
