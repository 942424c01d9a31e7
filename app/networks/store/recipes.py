"""What each version was made from, so that the next can be made with one thing changed."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

from sqlalchemy.orm import Session

from app.networks.store import files, networks
from app.networks.store.files import StoredCounts
from app.networks.store.networks import OvertakenError
from app.networks.store.tables import TimetableRow, UploadRow
from app.shared.sandbox import files as readers
from app.shared.sandbox.running import FILES
from app.shared.store.database import Store, require, unpacked
from turnout.formats.assembly import Base
from turnout.formats.cases import case_to_bytes
from turnout.formats.demand import Counts
from turnout.formats.demand.matching import Unmapped
from turnout.formats.edits import Edits
from turnout.formats.edits.document import Key
from turnout.formats.notes import Notes
from turnout.model.value import Value


class Recipe(Value):
    """Stored as JSON, so a field may be added, with a default, but none changed."""

    base: str | None = None
    """The digest of the case before edits and counts. None if that is the version's own."""
    base_notes: Notes = Notes()
    unserved: tuple[str, ...] = ()
    upload_id: int | None = None
    """The import that the base came from, which names the feed."""
    feed_upload_ids: tuple[int, ...] = ()
    """The imports whose feeds other days come from, the newest first. By default that one."""
    counts: StoredCounts | None = None
    edits: Edits = Edits()
    report: Notes = Notes()
    demand_notes: Notes = Notes()
    unapplied: tuple[tuple[Key, str], ...] = ()
    unmapped: tuple[Unmapped, ...] = ()

    @property
    def feeds(self) -> tuple[int, ...]:
        return self.feed_upload_ids or ((self.upload_id,) if self.upload_id else ())

    def document(self) -> dict[str, Any]:
        return self.model_dump(mode="json") | {"edits": self.edits.document()}


def recipe_of(store: Store, timetable_id: int) -> Recipe:
    with store.transaction() as session:
        timetable = require(session, TimetableRow, timetable_id)
        if timetable.recipe is not None:
            return Recipe.model_validate(timetable.recipe)
        if timetable.upload_id is None:
            return Recipe()
        # Imported by a release that kept no recipes.
        counts = require(session, UploadRow, timetable.upload_id).counts
        notes = Notes(read=timetable.notes)
        return Recipe(
            base_notes=notes,
            report=notes,
            upload_id=timetable.upload_id,
            counts=StoredCounts.model_validate(counts) if counts else None,
        )


def copy_of(store: Store, timetable_id: int) -> TimetableRow:
    """A row with the same case and recipe, which is not yet a version of any network."""
    recipe = recipe_of(store, timetable_id).document()
    with store.transaction() as session:
        row = require(session, TimetableRow, timetable_id)
        return TimetableRow(date=row.date, case_zip=row.case_zip, notes=row.notes, recipe=recipe)


@dataclass(frozen=True)
class Ingredients:
    base: Base
    base_zip: bytes
    upload_id: int | None = None
    counts: Counts | None = None
    edits: Edits = field(default_factory=Edits)
    feeds: tuple[int, ...] = ()

    @classmethod
    def from_feed(
        cls, store: Store, upload: UploadRow, day: dt.date, on_step: Callable[[str], None]
    ) -> Self:
        feed, choices = files.feed_file(store, upload.feed), (upload.capacity, upload.routes)
        base = FILES.run(feed.name, readers.day, feed, day, *choices, upload.name, on_step=on_step)
        return cls(base, case_to_bytes(base.case), upload.id)

    @classmethod
    def of(cls, store: Store, timetable: TimetableRow) -> Self:
        recipe = recipe_of(store, timetable.id)
        if recipe.base is None:
            case = store.case(timetable.id)
            packed = case_to_bytes(case)
        else:
            packed = files.content(store, recipe.base)
            case = unpacked(packed)
        counts = recipe.counts.load(store) if recipe.counts else None
        base = Base(case, recipe.base_notes, recipe.unserved)
        return cls(base, packed, recipe.upload_id, counts, recipe.edits, recipe.feeds)

    def kept_up_with(self, store: Store, recipe: Recipe) -> Self:
        """The same day, with that version's edits, counts and feeds."""
        counts = recipe.counts.load(store) if recipe.counts else None
        return replace(self, counts=counts, edits=recipe.edits, feeds=recipe.feeds)


class Draft:
    """A version that is worked out but not yet stored."""

    def __init__(
        self,
        parts: Ingredients,
        change: str,
        *,
        has_new_counts: bool = False,
        stored: Edits | None = None,
    ) -> None:
        """`stored` are the edits so far, if a planner is changing them now."""
        self._parts = parts
        self._change = change
        file = parts.counts.table.name if parts.counts and has_new_counts else None
        self.assembled = FILES.run(
            file, readers.version, parts.base, parts.edits, parts.counts, has_new_counts, stored
        )
        self._case_zip = case_to_bytes(self.assembled.case)
        # A version that could not be read back would take every page of its network with it.
        unpacked(self._case_zip)

    def add(
        self, store: Store, session: Session, after: TimetableRow | None, by: str
    ) -> TimetableRow:
        """As the version after this one, or else as the first of a new network."""
        case = self.assembled.case
        if after is None:
            return networks.create(session, self.row(session), case, by)
        if (newest := networks.lock(session, after.network_id)).id != after.id:
            raise OvertakenError
        networks.append(store, session, row := self.row(session), newest, case, by)
        return row

    def row(self, session: Session) -> TimetableRow:
        """Of no network yet."""
        parts, assembled = self._parts, self.assembled
        row = TimetableRow(date=assembled.case.settings.date, case_zip=self._case_zip)
        row.change = self._change
        row.notes = list(assembled.notes.sentences)
        row.recipe = Recipe(
            base=files.keep(session, parts.base_zip),
            base_notes=parts.base.notes,
            unserved=parts.base.unserved,
            upload_id=parts.upload_id,
            feed_upload_ids=parts.feeds,
            counts=StoredCounts.of(session, parts.counts) if parts.counts else None,
            edits=assembled.edits,
            report=assembled.notes,
            demand_notes=assembled.demand_notes,
            unapplied=tuple(assembled.unapplied.items()),
            unmapped=assembled.unmapped,
        ).document()
        return row
