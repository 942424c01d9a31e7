"""The form that uploads a feed."""

import datetime as dt
from dataclasses import dataclass
from typing import Annotated, Self

from fastapi import File as FileField
from fastapi import Form, UploadFile

from app.desk.importing import LONGEST_NAME, MOST_PLACES, ImportOrder
from app.store import networks
from app.store.database import Store
from app.store.networks import File
from app.store.tables import UploadRow
from turnout.errors import InputError, Problem

Text = Annotated[str, Form()]


@dataclass(frozen=True)
class ImportForm:
    """Its fields are text, so that a mistake can be shown again as it was typed."""

    feed: Annotated[UploadFile | None, FileField()] = None
    demand: Annotated[UploadFile | None, FileField()] = None
    name: Text = ""
    date: Text = ""
    capacity: Text = ""
    routes: Text = ""
    earlier: Annotated[int | None, Form()] = None
    """The upload of a failed import. Browsers cannot refill a file field, so its files stand in."""
    keep_demand: Annotated[bool, Form()] = False

    @classmethod
    def after(cls, upload: UploadRow) -> Self:
        return cls(
            name=upload.name or "",
            date=upload.date.isoformat(),
            capacity=str(upload.capacity or ""),
            routes=", ".join(upload.routes),
            earlier=upload.id,
            keep_demand=True,
        )

    def order(self, store: Store) -> ImportOrder:
        kept = networks.uploaded_files(store, self.earlier) if self.earlier else (None, None)
        feed = _file(self.feed) or kept[0]
        demand = _file(self.demand) or (kept[1] if self.keep_demand else None)
        date, capacity = _date(self.date), _capacity(self.capacity)
        checks = {
            "feed": (feed, "Choose the GTFS feed: a zip file."),
            "date": (date, "Give the service day as a date, such as 2026-03-10."),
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
        if problems or feed is None or date is None:
            raise InputError(*problems)
        routes = [route.strip() for route in self.routes.split(",") if route.strip()]
        return ImportOrder(feed, date, demand, capacity, routes, self.name.strip() or None)


def _file(upload: UploadFile | None) -> File | None:
    if upload is None or not upload.filename:
        return None
    return File(upload.filename, upload.file.read())


def _date(text: str) -> dt.date | None:
    try:
        return dt.date.fromisoformat(text.strip())
    except ValueError:
        return None


def _capacity(text: str) -> int | None:
    try:
        places = int(text)
    except ValueError:
        return None
    return places if 1 <= places <= MOST_PLACES else None
