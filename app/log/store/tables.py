"""The events of each network, and what live data said between them. Rows are only added."""

import datetime as dt
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.adoption.store.tables import AdoptionRow
from app.networks.store.tables import NetworkRow, TimetableRow
from app.reports.store.tables import DisruptionRow
from app.shared.store.tables import LASTING_IDS, Row, as_words


class Kind(StrEnum):
    """The `details` of an event hold what is named here."""

    VERSION = "timetable.changed"
    """`in_use`, unless it waits for its day. With another day than before, `follows`."""
    TIMETABLE = "timetable.used"
    """The running day has been made again from the newest version."""
    DAY = "day.started"
    NO_DAY = "day.missing"
    """There is no timetable for the day that has come, so the one before stays."""
    RESTART = "rehearsal.restarted"
    LIVE = "live.changed"
    """Somebody set the live source, sent a file or forgot the data."""
    NETWORK = "network.changed"
    """It was renamed, archived or brought back."""
    REPORTED = "report.filed"
    """With `cause` and `notes`, as for `AMENDED`."""
    AMENDED = "report.amended"
    """`planned` and `actual`, if an end has been moved."""
    NOTED = "report.noted"
    CLOSED = "report.closed"
    """`planned`: the end that it had."""
    LAPSED = "report.lapsed"
    """Its day ended, or its alert grew old, and nobody had closed it."""
    ALERT = "alert.raised"
    ALERT_REPLACED = "alert.replaced"
    ADOPTED = "plan.adopted"
    """It supersedes the working plan of its day."""
    WITHDRAWN = "plan.withdrawn"
    REINSTATED = "plan.reinstated"
    ENDED = "plan.ended"
    """Its last disruption was closed."""
    EXPIRED = "plan.expired"
    ORDER = "order.marked"
    """`order`, `state` and `planned`. For a refusal, `reason` and `refusal`."""
    ACCEPTED = "proposal.accepted"
    """`refusals`: the ids of the events whose proposed edit a planner has made."""
    DISMISSED = "proposal.dismissed"
    """`refusals`, likewise."""


class EventRow(Row):
    __tablename__ = "events"
    __table_args__ = (Index(None, "network_id", "id"), LASTING_IDS)

    id: Mapped[int] = mapped_column(primary_key=True)
    network_id: Mapped[int] = mapped_column(ForeignKey(NetworkRow.id))
    at: Mapped[dt.datetime]
    actor: Mapped[str]
    kind: Mapped[Kind] = mapped_column(as_words(Kind))
    day: Mapped[dt.date]
    """The service day that it is about."""
    time: Mapped[int | None]
    """In seconds of that day, if the railway had a clock or was told the time."""
    text: Mapped[str]
    """As it was worded then."""
    incident_id: Mapped[int | None] = mapped_column(ForeignKey(DisruptionRow.id), index=True)
    disruption_id: Mapped[int | None] = mapped_column(ForeignKey(DisruptionRow.id), index=True)
    """The first version of a report, and the one that it is about."""
    adoption_id: Mapped[int | None] = mapped_column(ForeignKey(AdoptionRow.id), index=True)
    timetable_id: Mapped[int | None] = mapped_column(ForeignKey(TimetableRow.id), index=True)
    details: Mapped[dict[str, Any]]


class SightingRow(Row):
    """Which trains live data had as late or cancelled, from this moment until the next row."""

    __tablename__ = "sightings"
    __table_args__ = (Index(None, "network_id", "day"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    network_id: Mapped[int] = mapped_column(ForeignKey(NetworkRow.id))
    timetable_id: Mapped[int] = mapped_column(ForeignKey(TimetableRow.id), index=True)
    at: Mapped[dt.datetime]
    day: Mapped[dt.date]
    time: Mapped[int]
    content: Mapped[bytes]
