"""Adding a timetable, from a GTFS feed or from a case."""

import datetime as dt
from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, File, Response, UploadFile
from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from app.access.guards import Planner
from app.api.context import LARGEST_ID, locate
from app.api.idempotency import TheOnce
from app.api.job_schemas import Job
from app.api.jobs import accepted
from app.api.schema import Order
from app.api.timetables import Timetable
from app.dependencies import TheStore
from app.desk import importing
from app.store import audit, networks
from app.store.tables import TimetableRow

router = APIRouter(tags=["Timetables"])


class FeedUpload(Order):
    feed: UploadFile
    """A GTFS zip."""
    date: dt.date = Field(examples=["2026-03-10"])
    """The service day to take from it."""
    demand: UploadFile | SkipJsonSchema[None] = None
    """A demand table. Without one, demand is estimated."""
    capacity: int | None = Field(default=None, ge=1, le=importing.MOST_PLACES, examples=[400])
    """Places per train. Without it, no train is ever full."""
    routes: list[str] = Field(default_factory=list, examples=[[]])
    """Ids or names, each in a field of its own. By default, all rail and metro."""
    name: str | None = Field(default=None, max_length=importing.LONGEST_NAME, examples=["Valley"])
    """Of the new network. By default, the agency's."""


class CaseUpload(Order):
    case: UploadFile
    """A case, as a zip."""
    network_id: int | None = Field(default=None, ge=1, le=LARGEST_ID)
    """The network whose next version this is. Without it, the case starts a new network."""


@router.post("/imports", status_code=202)
def start_import(
    caller: Planner,
    store: TheStore,
    once: TheOnce,
    response: Response,
    upload: Annotated[FeedUpload, File()],
) -> Job:
    """Imports a GTFS feed as a new network. Once it is done, the job has a `timetable_id`."""
    order = importing.ImportOrder(
        feed=_read(upload.feed, "feed"),
        date=upload.date,
        demand=_read(upload.demand, "demand") if upload.demand else None,
        capacity=upload.capacity,
        routes=[route.strip() for route in upload.routes if route.strip()],
        name=(upload.name or "").strip() or None,
    )

    def create() -> int:
        job = importing.start_import(store, order)
        subject = f"job {job.id}: {order.feed.name} for {order.date}"
        audit.record(store, caller.name, "network.import", subject)
        return job.id

    return accepted(store, response, once.create(caller, asdict(order), create))


@router.post("/timetables", status_code=201)
def upload_case(
    caller: Planner,
    store: TheStore,
    once: TheOnce,
    response: Response,
    upload: Annotated[CaseUpload, File()],
) -> Timetable:
    """Checks and stores a case. Disruptions of earlier versions stay with those."""
    file = _read(upload.case, "case")

    def create() -> int:
        timetable = importing.add_case(store, file, upload.network_id)
        subject = f"timetable {timetable.id}: {file.name}, for network {timetable.network_id}"
        audit.record(store, caller.name, "timetable.upload", subject)
        return timetable.id

    timetable_id = once.create(caller, [asdict(file), upload.network_id], create)
    locate(response, f"/timetables/{timetable_id}")
    return Timetable.model_validate(store.get(TimetableRow, timetable_id))


def _read(upload: UploadFile, field: str) -> networks.File:
    return networks.File(upload.filename or field, upload.file.read())
