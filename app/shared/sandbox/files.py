"""The readers of feeds, cases and tables. Call them only through `running.FILES`."""

import datetime as dt
from collections.abc import Callable, Sequence

from app.shared.limits import check_upload
from turnout.errors import InputError
from turnout.formats.assembly import Assembled, Base, assemble
from turnout.formats.cases import case_from_bytes
from turnout.formats.demand import Counts
from turnout.formats.duties.table import read_duty_file
from turnout.formats.edits import Edits, read_names
from turnout.formats.edits import rotations as rotation_edits
from turnout.formats.edits.document import DutiesEdit, RotationsEdit
from turnout.formats.edits.duties import table_of
from turnout.formats.files import File
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.importer import read_day
from turnout.formats.gtfs.offer import Offer, offer_of
from turnout.formats.rotations.table import read_rotation_file
from turnout.formats.sizes import check_size
from turnout.model.case import Case


def check(file: File) -> None:
    check_upload(file.name, file.content)


def case(file: File) -> Case:
    check(file)
    read = case_from_bytes(file.content, file.name)
    check_size(read, file.name)
    return read


def offer(feed: File, today: dt.date) -> Offer:
    return offer_of(Feed(feed), today)


def day(
    feed: File,
    date: dt.date,
    capacity: int | None,
    routes: Sequence[str],
    name: str | None,
    on_step: Callable[[str], None],
) -> Base:
    return read_day(Feed(feed), date, capacity, routes, name, on_step)


def duties(file: File, timetable: Case) -> DutiesEdit:
    check(file)
    return table_of(timetable, read_duty_file(file, timetable))


def rotations(file: File, timetable: Case) -> RotationsEdit:
    check(file)
    return rotation_edits.table_of(timetable, read_rotation_file(file, timetable))


def names(file: File) -> Edits:
    check(file)
    return read_names(file)


def version(
    base: Base, edits: Edits, counts: Counts | None, has_new_counts: bool, stored: Edits | None
) -> Assembled:
    """Counts that suited an earlier day and not this one must not keep the day from running."""
    try:
        return assemble(base, edits, counts, stored)
    except InputError as error:
        if has_new_counts:
            raise
        assembled = assemble(base, edits, None, stored)
        for notes in assembled.notes, assembled.demand_notes:
            notes.dropped.append(f"Did without the counts. {error.problems[0]}")
        return assembled
