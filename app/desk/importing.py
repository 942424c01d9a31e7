"""Bringing in a railway from its GTFS feed or as a case."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from app import limits
from app.store import jobs, networks
from app.store.database import Store
from app.store.networks import File
from app.store.tables import JobKind, JobRow, TimetableRow, UploadRow
from turnout.formats.cases import case_from_bytes

MOST_PLACES = 100_000
LONGEST_NAME = 80


@dataclass(frozen=True)
class ImportOrder:
    feed: File
    date: dt.date
    demand: File | None = None
    capacity: int | None = None
    routes: Sequence[str] = ()
    name: str | None = None


@dataclass(frozen=True)
class Import:
    job: JobRow
    upload: UploadRow
    timetable: TimetableRow | None
    """None unless the job is done."""


def start_import(store: Store, order: ImportOrder) -> JobRow:
    limits.check_queue(store, jobs.Priority.IMPORT)
    for file in filter(None, (order.feed, order.demand)):
        limits.check_upload(file.name, file.content)
    upload = UploadRow(
        name=order.name,
        date=order.date,
        capacity=order.capacity,
        routes=list(order.routes),
        feed_name=order.feed.name,
        feed=order.feed.content,
        demand_name=order.demand and order.demand.name,
        demand=order.demand and order.demand.content,
    )
    with store.transaction() as session:
        return jobs.add_import(session, upload)


def find_import(store: Store, job_id: int) -> Import:
    job = jobs.find(store, JobKind.IMPORT, job_id)
    upload = store.get(UploadRow, job.upload_id)
    return Import(job, upload, networks.timetable_from(store, upload.id))


def add_case(store: Store, file: File, network_id: int | None = None) -> TimetableRow:
    """A case's zip, as a new network or as the next version of one."""
    limits.check_upload(file.name, file.content)
    case = case_from_bytes(file.content, file.name)
    if network_id is not None:
        return networks.add_version(store, network_id, case)
    timetable = networks.first_version(case)
    with store.transaction() as session:
        session.add(timetable)
    return timetable
