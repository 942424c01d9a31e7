"""What every GTFS-Realtime feed that Turnout writes has in common."""

import datetime as dt
import hashlib
from collections import Counter
from collections.abc import Sequence

from google.transit.gtfs_realtime_pb2 import FeedEntity, FeedHeader, FeedMessage, TripDescriptor

from turnout.formats.formulas import guarded_id
from turnout.live.ids import day_start, route_id, trip_date, trip_id, trip_start
from turnout.model.case import Case
from turnout.model.clock import format_time
from turnout.model.timetable import Train


class Feed:
    """One that is being written, for a service day."""

    def __init__(self, case: Case, day: dt.date, made: dt.datetime) -> None:
        self.day = day
        self.start = day_start(case, day)
        self.now = int(made.timestamp()) - self.start
        self.message = FeedMessage(
            header=FeedHeader(
                gtfs_realtime_version="2.0",
                incrementality=FeedHeader.FULL_DATASET,
                timestamp=int(made.timestamp()),
            )
        )
        self._uses = Counter((trip_id(train), train.day) for train in case.trains)

    def trip(self, train: Train) -> TripDescriptor:
        trip = TripDescriptor(
            trip_id=trip_id(train),
            route_id=route_id(train),
            start_date=f"{trip_date(train, self.day):%Y%m%d}",
            schedule_relationship=TripDescriptor.SCHEDULED,
        )
        if train.exact_times is not None or self._uses[trip_id(train), train.day] > 1:
            trip.start_time = format_time(trip_start(train))
        return trip

    def as_bytes(self) -> bytes:
        """With the ids of the static feed."""
        for entity in self.message.entity:
            update, selectors = entity.trip_update, entity.alert.informed_entity
            trips = update.trip, *(selector.trip for selector in selectors)
            for field, parts in (
                ("trip_id", trips),
                ("route_id", (*trips, *selectors)),
                ("stop_id", (*update.stop_time_update, *selectors)),
            ):
                for part in parts:
                    if (safe := guarded_id(getattr(part, field))) != getattr(part, field):
                        setattr(part, field, safe)
        return self.message.SerializeToString()


def merged(feeds: Sequence[bytes]) -> bytes:
    """The running day's feed, with what those of later days add to it.

    A trip or a closure is told of by the first feed that has it. The first feed's ids stay. The
    others' gain a mark of what they are about, so none depends on which feeds there are.
    """
    whole, *later = map(FeedMessage.FromString, feeds)
    told = set(map(_subject, whole.entity))
    for feed in later:
        news = [
            (entity, about) for entity in feed.entity if (about := _subject(entity)) not in told
        ]
        for entity, about in news:
            entity.id += f"@{hashlib.sha256(about.encode()).hexdigest()[:10]}"
            whole.entity.append(entity)
            told.add(about)
    return whole.SerializeToString()


def _subject(entity: FeedEntity) -> str:
    """What it is about, whichever day's feed it is in."""
    alert = entity.alert
    trips = (entity.trip_update.trip, *(selector.trip for selector in alert.informed_entity))
    if trip := next((trip for trip in trips if trip.trip_id), None):
        return repr((entity.HasField("alert"), trip.trip_id, trip.start_date, trip.start_time))
    heads = [each.text for each in alert.header_text.translation]
    return repr((heads, [period.start for period in alert.active_period]))
