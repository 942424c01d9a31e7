"""What every GTFS-Realtime feed that Turnout writes has in common."""

import datetime as dt
from collections import Counter

from google.transit.gtfs_realtime_pb2 import FeedHeader, FeedMessage, TripDescriptor

from turnout.formats.night import DAY
from turnout.live.ids import day_start, route_id, trip_id
from turnout.model.case import Case
from turnout.model.clock import format_time
from turnout.model.timetable import Train


class Feed:
    def __init__(self, case: Case, day: dt.date, made: dt.datetime) -> None:
        self.day = day
        self.start = day_start(case, day)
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
            start_date=f"{self.day + dt.timedelta(days=train.day):%Y%m%d}",
            schedule_relationship=TripDescriptor.SCHEDULED,
        )
        if self._uses[trip_id(train), train.day] > 1:
            trip.start_time = format_time(train.departure - train.day * DAY)
        return trip

    def as_bytes(self) -> bytes:
        return self.message.SerializeToString()
