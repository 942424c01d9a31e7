"""When a feed was made. Its header says so, as may each update, and either can be wrong."""

import datetime as dt
import hashlib
from dataclasses import dataclass
from statistics import median_low
from typing import Self

from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor, TripUpdate

CANCELLED = {TripDescriptor.CANCELED, TripDescriptor.DELETED}
SKEW = dt.timedelta(minutes=2)
"""Two sound clocks, with a feed on its way between them, differ by less."""

_CURRENT = dt.timedelta(minutes=15)
_YEAR_3000 = 32_503_680_000


def is_in_seconds(time: int) -> bool:
    return time < _YEAR_3000


@dataclass(frozen=True)
class Stamps:
    header: dt.datetime | None
    updates: tuple[dt.datetime, ...]
    """Of the trains that run. A cancellation stays true however old it is."""

    @classmethod
    def of(cls, feed: FeedMessage) -> Self:
        own = (_moment(update.timestamp) for update in _running(feed))
        return cls(_moment(feed.header.timestamp), tuple(filter(None, own)))

    @property
    def made(self) -> dt.datetime | None:
        """By the feed alone. A header cannot be from before most of its updates."""
        if self.header and not (self.updates and median_low(self.updates) > self.header + SKEW):
            return self.header
        return max(self.updates, default=None)

    def are_from_another_time(self, received: dt.datetime) -> bool:
        stamps = [stamp for stamp in (self.header, *self.updates) if stamp]
        return bool(stamps) and all(abs(stamp - received) > _CURRENT for stamp in stamps)

    def made_by(self, received: dt.datetime) -> dt.datetime | None:
        """For a feed that stands for the present: its latest time that is not in the future."""
        stamps = (self.header, *self.updates)
        return max((s for s in stamps if s and s <= received + SKEW), default=None)

    def measured_by(self, received: dt.datetime) -> dt.datetime | None:
        """When a train was last heard of, if the updates say."""
        return max((s for s in self.updates if s <= received + SKEW), default=None)


def digest_of_updates(feed: FeedMessage) -> str | None:
    """It stays the same while only the header ticks. None if no train runs: nothing can freeze."""
    updates = sorted(update.SerializePartialToString() for update in _running(feed))
    return hashlib.sha256(b"".join(updates)).hexdigest() if updates else None


def _running(feed: FeedMessage) -> list[TripUpdate]:
    updates = (entity.trip_update for entity in feed.entity if entity.HasField("trip_update"))
    return [update for update in updates if update.trip.schedule_relationship not in CANCELLED]


def _moment(time: int) -> dt.datetime | None:
    return dt.datetime.fromtimestamp(time, dt.UTC) if time and is_in_seconds(time) else None
