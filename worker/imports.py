"""The import job."""

from contextlib import suppress
from dataclasses import replace

from app.days.store import carrying
from app.days.store.timetables import timetable_on
from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.log.store.events import TURNOUT
from app.networks.store import networks
from app.networks.store.files import StoredCounts
from app.networks.store.networks import OvertakenError
from app.networks.store.recipes import Draft, Ingredients
from app.networks.store.service_hours import service_hours
from app.networks.store.tables import TimetableRow, UploadRow
from app.shared.store.database import Store
from turnout.formats.gtfs.importer import STEPS
from worker.heartbeat import Heartbeat
from worker.outage import insist

_FEEDS_KEPT = 4
"""A new feed is often loaded before its first day, and perhaps corrected a few times."""


def run_import(store: Store, job: JobRow, lease: jobs.Lease, heartbeat: Heartbeat) -> None:
    def report(step: str) -> None:
        heartbeat.report(step, (STEPS.index(step) + 0.5) / len(STEPS))

    upload, by = store.get(UploadRow, job.upload_id), job.asked_by or TURNOUT
    if job.day and upload.network_id:
        timetable = timetable_on(store, upload.network_id, job.day, report)
        return insist(lambda: _finish_day(store, lease, timetable, by), lease)
    parts = Ingredients.from_feed(store, upload, upload.date, report)
    report(STEPS[-1])
    while True:
        with suppress(OvertakenError):
            return _store(store, lease, upload, parts, by)


def _finish_day(store: Store, lease: jobs.Lease, timetable: TimetableRow, by: str) -> None:
    today = service_hours(store, timetable.id).running_day()
    with jobs.finishing(store, lease) as (session, job):
        job.timetable_id = timetable.id
        networks.move_if_idle(store, session, timetable, today, by)


def _store(store: Store, lease: jobs.Lease, upload: UploadRow, parts: Ingredients, by: str) -> None:
    """With the edits and counts that the network has by now."""
    newest: TimetableRow | None = None
    if upload.network_id is not None:
        newest = networks.newest_version(store, upload.network_id)
        parts = carrying.with_feed(store, newest, parts)
    parts = replace(parts, feeds=(upload.id, *parts.feeds)[:_FEEDS_KEPT])
    if upload.counts:
        parts = replace(parts, counts=StoredCounts.model_validate(upload.counts).load(store))
    change = f"{upload.date:%A} {upload.date} from {upload.feed.name}"
    draft = Draft(parts, change, has_new_counts=bool(upload.counts))

    def write() -> None:
        with jobs.finishing(store, lease) as (session, job):
            timetable = draft.add(store, session, newest, by)
            timetable.upload_id, job.timetable_id = upload.id, timetable.id

    insist(write, lease)
