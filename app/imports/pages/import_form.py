"""The form that chooses a day and lines from what a feed offers."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Annotated, Self

from fastapi import Form

from app.imports.importer import LONGEST_NAME, ImportOrder
from app.imports.pages.counts_form import CountsForm
from app.networks.store.files import StoredCounts
from app.networks.store.tables import UploadRow
from app.planning.pages.numbers import typed_whole
from app.shared.pages.context import Text
from app.shared.store.database import Store
from app.shared.uploads import chosen
from turnout.errors import InputError, Problem
from turnout.formats.demand import Counts
from turnout.formats.gtfs.offer import Offer
from turnout.model.timetable import MOST_PLACES

Id = Annotated[int | None, Form()]


@dataclass(frozen=True)
class ImportForm(CountsForm):
    """Its fields are text, so that a mistake can be shown again as it was typed."""

    feed_id: Annotated[int, Form()] = 0
    network_id: Id = None
    name: Text = ""
    date: Text = ""
    capacity: Text = ""
    lines: Annotated[list[str] | None, Form()] = None
    """The places of the ticked lines in the feed's offer, with spaces between."""
    earlier: Id = None
    """A failed import's upload. Browsers cannot refill a file field, so its counts stand in."""
    keep_demand: Annotated[bool, Form()] = False

    @classmethod
    def after(cls, upload: UploadRow, offer: Offer) -> Self:
        counts = StoredCounts.model_validate(upload.counts) if upload.counts else None
        return replace(
            cls.showing(counts.options) if counts else cls(),
            feed_id=upload.feed_id,
            network_id=upload.network_id,
            name=upload.name or "",
            date=offer.best_date(upload.date).isoformat(),
            capacity=str(upload.capacity or ""),
            lines=ticks_for(upload.routes, offer),
            earlier=upload.id,
            keep_demand=True,
        )

    def ticked(self, offer: Offer) -> set[int]:
        if self.lines is None:
            return {place for place, line in enumerate(offer.lines) if line.by_default}
        places = {text for value in self.lines for text in value.split()}
        return {place for place in range(len(offer.lines)) if str(place) in places}

    def kept_counts(self, store: Store) -> StoredCounts | None:
        counts = store.get(UploadRow, self.earlier).counts if self.earlier else None
        return StoredCounts.model_validate(counts) if counts else None

    def order(self, store: Store, offer: Offer) -> ImportOrder:
        date, capacity = typed_date(self.date), _capacity(self.capacity)
        checks = {
            "date": (date, BAD_DATE),
            "lines": (self.ticked(offer), "Tick at least one line."),
            "capacity": (
                capacity or not self.capacity.strip(),
                f"Places per train must be a whole number from 1 to {MOST_PLACES:,}.",
            ),
            "name": (
                len(self.name.strip()) <= LONGEST_NAME,
                f"A name has at most {LONGEST_NAME} characters.",
            ),
        }
        problems = [Problem(cause, field=name) for name, (ok, cause) in checks.items() if not ok]
        if problems or date is None:
            raise InputError(*problems)
        routes, name = self._routes(offer), self.name.strip() or None
        return ImportOrder(
            self.feed_id, date, self._counts(store), capacity, routes, name, self.network_id
        )

    def _routes(self, offer: Offer) -> list[str]:
        """None for the usual choice, so that a line which a later feed adds is taken too."""
        ticked = self.ticked(offer)
        if ticked == ImportForm().ticked(offer):
            return []
        return [route for place in sorted(ticked) for route in offer.lines[place].routes]

    def _counts(self, store: Store) -> Counts | None:
        table, profile = chosen(self.demand, "demand"), chosen(self.profile, "profile")
        if self.keep_demand and (stored := self.kept_counts(store)):
            kept = stored.load(store)
            table, profile = table or kept.table, profile or kept.profile
        if profile and not table:
            raise InputError(Problem("A profile needs counts to spread.", field="demand"))
        return Counts(table, profile, self.options()) if table else None


BAD_DATE = "Give the service day as a date, such as 2026-03-10."


def ticks_for(routes: list[str], offer: Offer) -> list[str] | None:
    """The lines with these ids or names. None for the usual choice."""
    wanted = set(routes)
    places = [
        str(place) for place, line in enumerate(offer.lines) if wanted & {line.name, *line.routes}
    ]
    return places or None


def typed_date(text: str) -> dt.date | None:
    try:
        return dt.date.fromisoformat(text.strip())
    except ValueError:
        return None


def _capacity(text: str) -> int | None:
    places = typed_whole(text) or 0
    return places if 1 <= places <= MOST_PLACES else None
