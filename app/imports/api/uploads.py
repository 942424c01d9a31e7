"""Adding a timetable, from a GTFS feed or from a case."""

import datetime as dt
from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, File, Response, UploadFile
from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from app.accounts.guards import Dispatcher, Planner
from app.imports import importer
from app.jobs.api.jobs import accepted
from app.jobs.api.schemas import Job
from app.networks.api.timetables import Timetable
from app.networks.store.tables import TimetableRow
from app.planning.api.edits import CountsUpload
from app.shared.api.context import Id, locate
from app.shared.api.idempotency import TheOnce
from app.shared.api.schema import Order
from app.shared.dependencies import TheStore
from app.shared.store.database import LARGEST_ID
from app.shared.uploads import chosen, received
from turnout.errors import InputError, Problem
from turnout.formats.demand import Counts
from turnout.model.timetable import MOST_PLACES

router = APIRouter(tags=["Timetables"])


class FeedUpload(CountsUpload):
    feed: UploadFile | SkipJsonSchema[None] = None
    """A GTFS zip."""
    feed_id: int | None = Field(default=None, ge=1, le=LARGEST_ID)
    """In place of `feed`: one that is stored."""
    date: dt.date = Field(examples=["2026-03-10"])
    """The service day to take from it."""
    capacity: int | None = Field(default=None, ge=1, le=MOST_PLACES, examples=[400])
    """Places per train. Without it, no train is ever full."""
    routes: list[str] = Field(default_factory=list, examples=[[]])
    """Ids or names, each in a field of its own. By default, all rail and metro."""
    name: str | None = Field(default=None, max_length=importer.LONGEST_NAME, examples=["Valley"])
    """Of the new network. By default, the agency's."""
    network_id: int | None = Field(default=None, ge=1, le=LARGEST_ID)
    """The network whose next version this is. It keeps its name, its edits and its counts."""

    def order(self) -> importer.ImportOrder:
        feed, table = chosen(self.feed, "feed"), chosen(self.demand, "demand")
        profile = chosen(self.profile, "profile")
        if profile and not table:
            raise InputError(Problem("A profile needs counts to spread.", field="demand"))
        source = feed or self.feed_id
        if source is None or (feed and self.feed_id):
            raise InputError(Problem("Send either a feed or a feed_id.", field="feed"))
        return importer.ImportOrder(
            feed=source,
            date=self.date,
            counts=Counts(table, profile, self.options()) if table else None,
            capacity=self.capacity,
            routes=[route.strip() for route in self.routes if route.strip()],
            name=(self.name or "").strip() or None,
            network_id=self.network_id,
        )


class CaseUpload(Order):
    case: UploadFile
    """A case, as a zip or a workbook."""
    network_id: int | None = Field(default=None, ge=1, le=LARGEST_ID)
    """The network whose next version this is. Without it, the case starts a new network."""


class Day(Order):
    date: dt.date = Field(examples=["2026-03-11"])


@router.post("/imports", status_code=202)
def start_import(
    caller: Planner,
    store: TheStore,
    once: TheOnce,
    response: Response,
    upload: Annotated[FeedUpload, File()],
) -> Job:
    """Imports a day of a GTFS feed. Once it is done, the job has a `timetable_id`."""
    order = upload.order()

    def create() -> int:
        return importer.start_import(store, caller.name, order).id

    return accepted(store, response, once.create(caller, asdict(order), create))


@router.post("/networks/{network_id}/days", status_code=202)
def start_day(
    caller: Dispatcher, store: TheStore, once: TheOnce, response: Response, network_id: Id, day: Day
) -> Job:
    """Makes the timetable of another date, from the network's feed, edits and counts.

    The network moves to it only if that is today, or nothing is going on there.
    """

    def create() -> int:
        return importer.start_day(store, caller.name, network_id, day.date).id

    return accepted(store, response, once.create(caller, day.date, create))


@router.post("/timetables", status_code=201)
def upload_case(
    caller: Planner,
    store: TheStore,
    once: TheOnce,
    response: Response,
    upload: Annotated[CaseUpload, File()],
) -> Timetable:
    """Checks and stores a case. One for another day than the running one waits for its day."""
    file = received(upload.case, "case")

    def create() -> int:
        return importer.add_case(store, caller.name, file, upload.network_id).id

    timetable_id = once.create(caller, [asdict(file), upload.network_id], create)
    locate(response, f"/timetables/{timetable_id}")
    return Timetable.model_validate(store.get(TimetableRow, timetable_id))
