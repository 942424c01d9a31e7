"""The import job."""

from contextlib import suppress
from dataclasses import replace

from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.networks.store import files, networks
from app.networks.store.files import StoredCounts
from app.networks.store.recipes import Draft, Ingredients, OvertakenError, recipe_of
from app.networks.store.tables import TimetableRow, UploadRow
from app.shared.store.database import Store
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.importer import STEPS, read_day
from worker.heartbeat import Heartbeat
from worker.outage import insist


def run_import(store: Store, job: JobRow, lease: jobs.Lease, heartbeat: Heartbeat) -> None:
    def report(step: str) -> None:
        heartbeat.report(step, (STEPS.index(step) + 0.5) / len(STEPS))

    upload = store.get(UploadRow, job.upload_id)
    feed = Feed(files.feed_file(store, upload.feed))
    base = read_day(feed, upload.date, upload.capacity, upload.routes, upload.name, report)
    report(STEPS[-1])
    parts = Ingredients.fresh(base, upload.id)
    while True:
        with suppress(OvertakenError):
            return _store(store, lease, upload, parts)


def _store(store: Store, lease: jobs.Lease, upload: UploadRow, parts: Ingredients) -> None:
    """With the edits and counts that the network has by now."""
    counts = StoredCounts.model_validate(upload.counts) if upload.counts else None
    latest: TimetableRow | None = None
    if upload.network_id is not None:
        latest = networks.current_timetable(store, upload.network_id)
        recipe = recipe_of(store, latest.id)
        parts, counts = replace(parts, edits=recipe.edits), counts or recipe.counts
    parts = replace(parts, counts=counts.load(store) if counts else None)
    change = f"{upload.date:%A} {upload.date} from {upload.feed.name}"
    draft = Draft(parts, change, has_new_counts=bool(upload.counts))

    def write() -> None:
        with jobs.finishing(store, lease) as (session, _):
            draft.add(session, latest).upload_id = upload.id

    insist(write, lease)
