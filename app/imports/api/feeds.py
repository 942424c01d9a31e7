"""GTFS feeds that are stored, and the lines and dates that they offer."""

import datetime as dt
from typing import Annotated

from fastapi import APIRouter, File, Response, UploadFile

from app.accounts.guards import FOR_VIEWERS, Planner
from app.imports import importer
from app.networks.store.tables import FeedRow
from app.shared.api.context import Id, locate
from app.shared.api.schema import Answer, Order, like
from app.shared.dependencies import TheStore
from app.shared.uploads import received

router = APIRouter(tags=["Feeds"], dependencies=[FOR_VIEWERS])


class NewFeed(Order):
    feed: UploadFile
    """A GTFS zip."""


class FeedLine(Answer):
    name: str = like("S3")
    description: str = like("Allaman – Villeneuve")
    operator: str = like("Valley Railway")
    mode: str = like("rail")
    by_default: bool
    """Whether an import takes it when no routes are named."""
    routes: list[str] = like(["91-3"])
    """What an import's `routes` takes."""


class FeedDate(Answer):
    date: dt.date
    trains: int = like(112)
    """On the lines that are taken by default, or on all if there are none."""


class Feed(Answer):
    id: int = like(1)
    name: str = like("gtfs.zip")
    lines: list[FeedLine]
    dates: list[FeedDate]
    """Those with any trip, up to three years from today or from the feed's nearest date."""
    created_at: dt.datetime


@router.post("/feeds", status_code=201)
def upload_feed(
    caller: Planner, store: TheStore, response: Response, upload: Annotated[NewFeed, File()]
) -> Feed:
    """Stores a feed and tells what it offers. `POST /imports` then takes its id."""
    feed = importer.add_feed(store, caller.name, received(upload.feed, "feed"))
    locate(response, f"/feeds/{feed.id}")
    return get_feed(store, feed.id)


@router.get("/feeds/{feed_id}")
def get_feed(store: TheStore, feed_id: Id) -> Feed:
    row, offer = store.get(FeedRow, feed_id), importer.offer(store, feed_id)
    return Feed(
        id=row.id,
        name=row.name,
        lines=[FeedLine.model_validate(line) for line in offer.lines],
        dates=[FeedDate(date=date, trains=trains) for date, trains in offer.trains.items()],
        created_at=row.created_at,
    )
