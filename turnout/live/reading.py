"""GTFS-Realtime trip updates, matched to a case's trains. Nothing is guessed."""

import datetime as dt
from collections import defaultdict
from pathlib import Path

from google.protobuf.message import DecodeError
from google.transit.gtfs_realtime_pb2 import FeedHeader, FeedMessage, TripDescriptor, TripUpdate

from turnout.errors import InputError, Problem
from turnout.formats.files import read_bytes
from turnout.formats.night import DAY
from turnout.live.ids import day_start, service_day, trip_id
from turnout.live.state import Live, Reason, Running, Unmatched
from turnout.live.stop_updates import StopUpdates
from turnout.model.case import Case
from turnout.model.clock import parse_time
from turnout.model.timetable import Train

_ADDED = {TripDescriptor.ADDED, TripDescriptor.NEW, TripDescriptor.DUPLICATED}
_CANCELLED = {TripDescriptor.CANCELED, TripDescriptor.DELETED}
_YEAR_3000 = 32_503_680_000


def read_live(path: Path | str, case: Case) -> Live:
    return match_feed(decode(read_bytes(Path(path)), str(path)), case)


def decode(content: bytes, file: str | None = None) -> FeedMessage:
    def refusal(cause: str) -> InputError:
        return InputError(Problem(cause, file))

    feed = FeedMessage()
    try:
        feed.ParseFromString(content)
    except (DecodeError, UnicodeDecodeError):
        feed.Clear()
    # Empty bytes, and much that is no feed, parse without an error.
    if not feed.IsInitialized():
        is_text = content.lstrip()[:1] in (b"<", b"{")
        hint = " It looks like a web page or JSON." if is_text else ""
        raise refusal(f"This is not a GTFS-Realtime feed in protocol buffers.{hint}")
    if feed.header.incrementality == FeedHeader.DIFFERENTIAL:
        raise refusal("This feed gives only what has changed. Turnout needs a FULL_DATASET.")
    if feed.entity and not any(entity.HasField("trip_update") for entity in feed.entity):
        raise refusal("This feed has no trip updates, only alerts or vehicle positions.")
    if _timestamp(feed) >= _YEAR_3000:
        raise refusal("The feed's timestamp is not in seconds since 1970.")
    return feed


def made_at(feed: FeedMessage) -> dt.datetime | None:
    timestamp = _timestamp(feed)
    return dt.datetime.fromtimestamp(timestamp, dt.UTC) if timestamp else None


def _timestamp(feed: FeedMessage) -> int:
    own = (entity.trip_update.timestamp for entity in feed.entity)
    return feed.header.timestamp or max(own, default=0)


def match_feed(feed: FeedMessage, case: Case, received: dt.datetime | None = None) -> Live:
    """`received` stands in for a timestamp that the feed lacks."""
    moment = made_at(feed) or received
    day = service_day(case, moment or dt.datetime.now(dt.UTC))
    start = day_start(case, day)
    time = None if moment is None else round(moment.timestamp()) - start
    trips, stops = _Trips(case, day, time), StopUpdates(case, start)
    matched: dict[str, Running] = {}
    unmatched = []
    for entity in feed.entity:
        if entity.is_deleted or not entity.HasField("trip_update"):
            continue
        update = entity.trip_update
        found = trips.find(update.trip)
        if isinstance(found, Train) and found.id not in matched:
            matched[found.id] = _running(found, update, stops)
        else:
            reason: Reason = "repeated" if isinstance(found, Train) else found
            unmatched.append(Unmatched(_text(update.trip.trip_id or entity.id), reason))
    return Live(day, time, tuple(matched.values()), tuple(unmatched), stops.ignored)


def _running(train: Train, update: TripUpdate, stops: StopUpdates) -> Running:
    if update.trip.schedule_relationship in _CANCELLED:
        return Running(train, {}, cancelled=True)
    return stops.running(train, update)


def _text(text: str | bytes) -> str:
    """Text that is not UTF-8 comes out of a feed as bytes."""
    return text.decode(errors="replace") if isinstance(text, bytes) else text


class _Trips:
    def __init__(self, case: Case, day: dt.date, time: int | None) -> None:
        self._day, self._time = day, time
        self._trains: dict[str, list[Train]] = defaultdict(list)
        for train in case.trains:
            self._trains[trip_id(train)].append(train)

    def find(self, trip: TripDescriptor) -> Train | Reason:
        if trip.schedule_relationship in _ADDED:
            return "added"
        if trip.trip_id not in self._trains:
            return "unknown"
        trains = [train for train in self._trains[trip.trip_id] if self._is_its_day(train, trip)]
        if not trains:
            return "other_day"
        if len(trains) > 1:
            trains = [train for train in trains if _starts_at(train, _text(trip.start_time))]
        return trains[0] if len(trains) == 1 else "ambiguous"

    def _is_its_day(self, train: Train, trip: TripDescriptor) -> bool:
        if trip.start_date:
            return trip.start_date == f"{self._day + dt.timedelta(days=train.day):%Y%m%d}"
        time = self._time
        return time is None or train.departure - DAY / 2 <= time < train.departure + DAY / 2


def _starts_at(train: Train, start_time: str) -> bool:
    try:
        return parse_time(start_time) == train.departure - train.day * DAY
    except ValueError:
        return False
