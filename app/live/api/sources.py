"""Where live data comes from, and what the last feed said."""

import datetime as dt
from typing import Self

from fastapi import APIRouter

from app.accounts.guards import FOR_ADMINS, Admin
from app.live import feeds
from app.live.railway import Railway, railway
from app.live.store import sources
from app.live.store.tables import SourceRow
from app.shared.api.context import Id
from app.shared.api.schema import Answer, Order, like, shown_as
from app.shared.dependencies import TheStore
from app.shared.store.database import Store
from turnout.live.state import Reason

router = APIRouter(tags=["Live data"])


class SourceOrder(Order):
    model_config = shown_as(url="https://example.com/trip-updates.pb", every_seconds=30)

    url: str | None = None
    """Of GTFS-Realtime trip updates. Without it, nothing is polled."""
    key_header: str | None = None
    key: str | None = None
    """It is never shown again. Left out, the stored one stays if the host is the same."""
    every_seconds: int = 30
    is_public: bool = False
    """Whether anybody may read the network's own feeds, under `/public`."""
    trip_id_affix: str | None = None
    """What to drop from the feed's trip ids, such as `OR:`, `_{date}` or `OR:{id}_{date}`."""


class Source(Answer):
    url: str | None = None
    key_header: str | None = None
    every_seconds: int = 30
    is_public: bool = False
    trip_id_affix: str | None = None

    @classmethod
    def of(cls, store: Store, row: SourceRow) -> Self:
        return cls.model_validate(row).model_copy(update={"url": sources.address(store, row)})


class LateTrain(Answer):
    train: str = like("S2-VAL-0610")
    station: str = like("COS")
    seconds: int = like(420)


class SkippedStop(Answer):
    train: str = like("S2-VAL-0610")
    station: str = like("COS")


class UnmatchedTrip(Answer):
    trip: str
    reason: Reason


class LiveData(Answer):
    made_at: dt.datetime | None
    received_at: dt.datetime
    age_seconds: int
    """Since its trains were last heard of, however often the feed has come."""
    seconds_off: int | None
    """How far the feed's own time was ahead of the clock, if it was wrong. Behind is negative."""
    matched: int
    unmatched: int
    unmatched_trips: list[UnmatchedTrip]
    stops_ignored: int
    """Updates of matched trains for stops that these do not have, or with impossible times."""
    late: list[LateTrain]
    cancelled: list[str]
    skipped: list[SkippedStop]
    """The stops that trains which still run do not make."""
    notes: list[str]
    """What else is to be known of the feed, in sentences."""


def data_of(now: Railway) -> LiveData | None:
    source = now.source
    if now.live is None or source is None or source.received_at is None:
        return None
    return LiveData(
        made_at=source.made_at,
        received_at=source.received_at,
        age_seconds=now.data.age or 0,
        seconds_off=source.seconds_off,
        matched=len(now.live.matched),
        unmatched=len(now.live.unmatched),
        unmatched_trips=[UnmatchedTrip.model_validate(each) for each in now.live.unmatched],
        stops_ignored=now.live.stops_ignored,
        late=[
            LateTrain(
                train=delay.train,
                station=now.case.train[delay.train].calls[delay.position].station,
                seconds=delay.seconds,
            )
            for delay in now.live.late(now.clock)
        ],
        cancelled=list(now.live.cancelled),
        skipped=[
            SkippedStop(train=train, station=now.case.train[train].calls[position].station)
            for train, positions in now.live.skipped.items()
            for position in positions
        ],
        notes=now.data.notes,
    )


@router.get("/networks/{network_id}/live/source", dependencies=[FOR_ADMINS])
def get_live_source(store: TheStore, network_id: Id) -> Source:
    now = railway(store, network_id)
    return Source.of(store, now.source) if now.source else Source()


@router.put("/networks/{network_id}/live/source")
def set_live_source(caller: Admin, store: TheStore, network_id: Id, order: SourceOrder) -> Source:
    source = feeds.set_source(store, network_id, caller.name, **order.model_dump())
    return Source.of(store, source)
