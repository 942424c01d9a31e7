"""The log of a network, and an incident's report."""

import datetime as dt
from functools import partial
from typing import Self
from zoneinfo import ZoneInfo

from fastapi import APIRouter

from app.accounts.guards import FOR_VIEWERS
from app.live.api.live import TheRailway
from app.log.incident import incident_report
from app.log.store import events
from app.log.store.events import Event
from app.log.store.state import state_of
from app.log.store.tables import Kind
from app.networks.store.service_hours import service_hours
from app.orders.api import Order
from app.shared.api.context import Id
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from app.shared.store.database import Store
from turnout.model.clock import Time

router = APIRouter(tags=["The log"], dependencies=[FOR_VIEWERS])


class LogEntry(Answer):
    """It never changes."""

    id: int = like(12)
    at: dt.datetime
    """In the railway's local time, with its offset."""
    by: str = like("desk1")
    kind: Kind
    day: dt.date
    time: Time | None
    """The service day that it is about, and the time of that day if the railway had one."""
    text: str = like("Closed Lausanne – Renens (07:05–08:20, sudden)")
    cause: str | None = like("Tree on the line")
    notes: str | None = like(None)
    planned: str | None = like("ends 08:20")
    actual: str | None = like("closed 08:41")
    incident_id: int | None = like(3)
    """The id of its disruption's first version."""
    disruption_id: int | None = like(4)
    adoption_id: int | None = like(None)
    timetable_id: int | None = like(None)
    order_id: str | None = like(None)

    @classmethod
    def of(cls, store: Store, event: Event) -> Self:
        timezone = service_hours(store, state_of(store, event.network_id).timetable_id).timezone
        said = {key: event.details.get(key) for key in ("cause", "notes", "planned", "actual")}
        own = {"at": event.at.astimezone(ZoneInfo(timezone)), "by": event.actor}
        return cls(**event._asdict() | said | own, order_id=event.details.get("order"))


class Incident(Answer):
    id: int = like(3)
    disruption_id: int = like(4)
    """Its latest version."""
    is_open: bool
    passenger_hours_lost: float | None = like(412.5)
    """By each day's last plan, with all that was planned together with it. With none adopted, by
    its last solve if nothing is done."""
    adoption_ids: list[int]
    orders: list[Order]
    timeline: list[LogEntry]
    """The oldest first."""


@router.get("/networks/{network_id}/log")
def list_log(store: TheStore, pager: ThePager, now: TheRailway) -> Page[LogEntry]:
    """All that has happened, the newest first."""
    return pager.newest(partial(events.newest, store, now.network_id), partial(LogEntry.of, store))


@router.get("/disruptions/{disruption_id}/incident")
def get_incident(store: TheStore, disruption_id: Id) -> Incident:
    """A report through all its versions, with its plans and their orders."""
    found = incident_report(store, disruption_id)
    return Incident(
        id=found.incident.id,
        disruption_id=found.incident.version_id,
        is_open=found.incident.ended is None,
        passenger_hours_lost=found.passenger_hours,
        adoption_ids=[each.adoption_id for each in found.tenures],
        orders=[Order.of(order) for day in found.days for order in day.orders],
        timeline=[LogEntry.of(store, event) for event in found.timeline],
    )
