"""Bringing in a railway from its GTFS feed or as a case, and taking another day of its feed."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from app.days.store import carrying
from app.jobs import queue_limit
from app.jobs.store import jobs
from app.jobs.store.tables import JobKind, JobRow
from app.log.store.writing import until_in_turn
from app.networks.store import files, networks
from app.networks.store.files import StoredCounts
from app.networks.store.recipes import Recipe, recipe_of
from app.networks.store.tables import FeedRow, NetworkRow, TimetableRow, UploadRow
from app.shared.sandbox import files as readers
from app.shared.sandbox.running import FILES
from app.shared.store import audit, idempotency
from app.shared.store.database import Store
from app.shared.store.tables import utc_now
from turnout.errors import InputError, Problem
from turnout.formats.demand import Counts
from turnout.formats.files import File
from turnout.formats.gtfs.offer import Offer

LONGEST_NAME = 80


@dataclass(frozen=True)
class ImportOrder:
    feed: File | int
    """A file, or the id of a feed that is stored."""
    date: dt.date
    counts: Counts | None = None
    capacity: int | None = None
    routes: Sequence[str] = ()
    name: str | None = None
    network_id: int | None = None
    """The network that gets a version, and keeps its name, edits and counts."""
    is_another_day: bool = False
    """Of that network's newest version, in place of a new one."""


@dataclass(frozen=True)
class Import:
    job: JobRow
    upload: UploadRow
    timetable: TimetableRow | None
    """None unless the job is done."""


def add_feed(store: Store, by: str, file: File) -> FeedRow:
    """Keeps a feed that has something to offer."""
    check_files(file)
    _read_offer(file)
    with store.transaction() as session:
        feed = files.add_feed(session, file)
        audit.add(session, by, "feed.upload", f"feed {feed.id}: {feed.name}")
    return feed


@lru_cache(maxsize=16)
def offer(store: Store, feed_id: int) -> Offer:
    return _read_offer(files.feed_file(store, store.get(FeedRow, feed_id)))


def _read_offer(file: File) -> Offer:
    return FILES.run(file.name, readers.offer, file, utc_now().date())


def start_import(store: Store, by: str, order: ImportOrder) -> JobRow:
    queue_limit.check_queue(store, jobs.Priority.IMPORT)
    feed = order.feed if isinstance(order.feed, File) else store.get(FeedRow, order.feed)
    if isinstance(feed, File):
        check_files(feed)
    if order.counts:
        check_files(order.counts.table, order.counts.profile)
    network = None if order.network_id is None else store.get(NetworkRow, order.network_id)
    if network:
        networks.check_in_use(network)
    with store.transaction() as session:
        upload = UploadRow(
            name=network.name if network else order.name,
            date=order.date,
            capacity=order.capacity,
            routes=list(order.routes),
            feed_id=(files.add_feed(session, feed) if isinstance(feed, File) else feed).id,
            network_id=order.network_id,
        )
        if order.counts:
            upload.counts = StoredCounts.of(session, order.counts).model_dump(mode="json")
        job = jobs.add_import(session, upload, by)
        job.day = order.date if order.is_another_day else None
        audit.add(session, by, "network.import", f"job {job.id}: {feed.name} for {order.date}")
        idempotency.note(session, job.id)
    return job


def check_files(*given: File | None) -> None:
    """For their size alone."""
    for file in filter(None, given):
        FILES.run(file.name, readers.check, file)


def origin(store: Store, recipe: Recipe) -> UploadRow | None:
    """The import that a version's trains came from, or else those of its other days."""
    upload_id = recipe.upload_id or next(iter(recipe.feeds), None)
    return None if upload_id is None else store.get(UploadRow, upload_id)


def start_day(store: Store, by: str, network_id: int, date: dt.date) -> JobRow:
    """Another date of the network's feed. The network moves there unless a day is running on it."""
    upload = origin(store, recipe_of(store, networks.newest_version(store, network_id).id))
    if upload is None:
        cause = "This network came as a case, so it has no feed to take another day from."
        raise InputError(Problem(cause, field="date"))
    like = ImportOrder(upload.feed_id, date, capacity=upload.capacity, routes=upload.routes)
    return start_import(store, by, replace(like, network_id=network_id, is_another_day=True))


def find_import(store: Store, job_id: int) -> Import:
    job = jobs.find(store, JobKind.IMPORT, job_id)
    made = store.kept(TimetableRow, job.timetable_id) if job.timetable_id else None
    return Import(job, store.get(UploadRow, job.upload_id), made)


@until_in_turn
def add_case(store: Store, by: str, file: File, network_id: int | None = None) -> TimetableRow:
    """A zip or a workbook, as a new network or as the next version of one."""
    case = FILES.run(file.name, readers.case, file)
    change = f"The case {file.name}"
    newest = None if network_id is None else networks.newest_version(store, network_id)
    draft = newest and carrying.with_case(store, newest, case, change)
    with store.transaction() as session:
        if draft:
            timetable = draft.add(store, session, newest, by)
        else:
            timetable = networks.unnumbered(case)
            timetable.change = change
            networks.create(session, timetable, case, by)
        subject = f"timetable {timetable.id}: {file.name}, for network {timetable.network_id}"
        audit.add(session, by, "timetable.upload", subject)
        idempotency.note(session, timetable.id)
    return timetable
