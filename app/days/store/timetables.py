"""The timetable of any day, with the network's latest feed, edits and counts."""

import datetime as dt
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache

from app.log.store.writing import until_in_turn
from app.networks.store import files, networks
from app.networks.store.networks import OvertakenError
from app.networks.store.recipes import Draft, Ingredients, recipe_of
from app.networks.store.tables import FeedRow, TimetableRow, UploadRow
from app.shared.sandbox import files as readers
from app.shared.sandbox.running import FILES
from app.shared.store.database import Store
from turnout.errors import InputError, Problem

_Report = Callable[[str], None]
_MAKING: dict[tuple[int, dt.date], threading.Lock] = {}


def timetable_on(
    store: Store, network_id: int, day: dt.date, report: _Report = lambda step: None
) -> TimetableRow:
    """It is made when first needed, which takes as long as an import. A case with no date serves
    any day.
    """
    in_use = networks.current_timetable(store, network_id)
    if in_use.date is None:
        return in_use
    # Without the lock, every request that came meanwhile would make it too.
    with _MAKING.setdefault((network_id, day), threading.Lock()):
        return _up_to_date(store, network_id, day, report)


def as_it_was(store: Store, network_id: int, day: dt.date) -> TimetableRow:
    """A day that is over keeps the last timetable that it had."""
    with store.glance() as session:
        known = networks.of_day(session, network_id, day)
    return known[0] if known else timetable_on(store, network_id, day)


@until_in_turn
def _up_to_date(store: Store, network_id: int, day: dt.date, report: _Report) -> TimetableRow:
    newest = networks.newest_version(store, network_id)
    with store.glance() as session:
        known = networks.of_day(session, network_id, day)
    if known and known[0].version == newest.version:
        return known[0]
    recipe = recipe_of(store, newest.id)
    if not recipe.feeds:
        if known:
            return known[0]
        cause = f"This network came as a case, and none has been uploaded for {day:%A} {day}."
        raise InputError(Problem(cause, field="date"))
    upload = _source(store, recipe.feeds, day)
    parts = _base(store, upload, day, known, report).kept_up_with(store, recipe)
    draft = Draft(parts, f"{day:%A} {day} from {upload.feed.name}")
    with store.transaction() as session:
        locked = networks.lock(session, network_id)
        if locked.id != newest.id or len(networks.of_day(session, network_id, day)) != len(known):
            raise OvertakenError
        row = draft.row(session)
        row.network_id, row.version, row.is_version = network_id, locked.version, False
        session.add(row)
    return row


def _source(store: Store, upload_ids: Sequence[int], day: dt.date) -> UploadRow:
    """A feed that is loaded ahead of its time leaves the days before it to the last one."""
    uploads = [store.kept(UploadRow, each) for each in upload_ids]
    if len(uploads) == 1:
        return uploads[0]
    spans = ((upload, _span(store, upload.feed_id, day.year)) for upload in uploads)
    return next((upload for upload, (first, last) in spans if first <= day <= last), uploads[0])


@lru_cache(maxsize=64)
def _span(store: Store, feed_id: int, year: int) -> tuple[dt.date, dt.date]:
    feed = files.feed_file(store, store.get(FeedRow, feed_id))
    dates = FILES.run(feed.name, readers.offer, feed, dt.date(year, 7, 1)).trains
    return min(dates), max(dates)


def _base(
    store: Store, upload: UploadRow, day: dt.date, known: Sequence[TimetableRow], report: _Report
) -> Ingredients:
    """After an edit, a day need not be read again. A case that came after the feed stands."""
    for row in known:
        recipe = recipe_of(store, row.id)
        is_later_case = recipe.upload_id is None and upload.id in recipe.feeds
        if recipe.base and (recipe.upload_id == upload.id or is_later_case):
            return Ingredients.of(store, row)
    return Ingredients.from_feed(store, upload, day, report)
