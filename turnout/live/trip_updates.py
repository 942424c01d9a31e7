"""A plan as GTFS-Realtime trip updates: one for each trip that it names."""

import datetime as dt

from google.transit.gtfs_realtime_pb2 import TripDescriptor, TripUpdate

from turnout.live.feed import Feed
from turnout.live.ids import listed_stops
from turnout.live.trips import Trip, not_running, passenger_trips
from turnout.model.case import Case
from turnout.model.clock import format_time
from turnout.model.movement import Visit
from turnout.model.plan import Plan
from turnout.model.timetable import Train
from turnout.words import ADDED, Words

StopUpdate = TripUpdate.StopTimeUpdate


def trip_updates(case: Case, plan: Plan, day: dt.date, made: dt.datetime) -> bytes:
    feed = Feed(case, day, made)
    trips = passenger_trips(case, plan)
    updates = {train.id: _cancelled(feed, train) for train in not_running(case, trips)}
    for trip in trips:
        if trip.train is None:
            updates[trip.id] = _new(feed, trip, Words(case.network))
        elif trip.added_stops:
            updates[trip.id] = _replaced(feed, trip, trip.train)
        elif not trip.movement.as_published:
            updates[trip.id] = _changed(feed, trip, trip.train)
    for name, update in updates.items():
        update.timestamp = feed.message.header.timestamp
        feed.message.entity.add(id=name, trip_update=update)
    return feed.as_bytes()


def _cancelled(feed: Feed, train: Train) -> TripUpdate:
    update = TripUpdate(trip=feed.trip(train))
    update.trip.schedule_relationship = TripDescriptor.CANCELED
    return update


def _changed(feed: Feed, trip: Trip, train: Train) -> TripUpdate:
    """Every stop is given, so that no delay is carried to where the train has made it up."""
    update = TripUpdate(trip=feed.trip(train))
    # A run that is only promised "about every so many minutes" has no times to be late against.
    has_times = train.exact_times is not False
    if not has_times:
        update.trip.schedule_relationship = TripDescriptor.UNSCHEDULED
    made = {stop.visit.position: stop.visit for stop in trip.stops}
    for position, (sequence, stop_id) in listed_stops(train).items():
        entry = update.stop_time_update.add(stop_sequence=sequence, stop_id=stop_id)
        if (visit := made.get(position)) is None:
            entry.schedule_relationship = StopUpdate.SKIPPED
            continue
        _time(feed, entry, visit)
        if has_times:
            entry.arrival.delay = visit.arrival - train.calls[position].arrival
            entry.departure.delay = visit.departure - train.calls[position].departure
        else:
            entry.schedule_relationship = StopUpdate.UNSCHEDULED
    return update


def _replaced(feed: Feed, trip: Trip, train: Train) -> TripUpdate:
    """Only a replacement can have a stop that the published trip lacks."""
    update = TripUpdate(trip=feed.trip(train))
    update.trip.schedule_relationship = TripDescriptor.REPLACEMENT
    _whole_journey(feed, update, trip)
    return update


def _new(feed: Feed, trip: Trip, words: Words) -> TripUpdate:
    update = TripUpdate(
        trip=TripDescriptor(
            trip_id=trip.id,
            route_id=trip.route,
            start_date=f"{feed.day:%Y%m%d}",
            start_time=format_time(trip.stops[0].visit.departure),
            schedule_relationship=TripDescriptor.NEW,
        )
    )
    last = words.station(trip.stops[-1].visit.station)
    is_bus = trip.movement.kind == "bus"
    update.trip_properties.trip_headsign = f"{last} ({ADDED['bus']})" if is_bus else last
    _whole_journey(feed, update, trip)
    return update


def _whole_journey(feed: Feed, update: TripUpdate, trip: Trip) -> None:
    for sequence, stop in trip.numbered:
        if stop.visit.stops:
            entry = update.stop_time_update.add(stop_sequence=sequence, stop_id=stop.id)
            _time(feed, entry, stop.visit)
            entry.arrival.scheduled_time = entry.arrival.time
            entry.departure.scheduled_time = entry.departure.time


def _time(feed: Feed, entry: StopUpdate, visit: Visit) -> None:
    entry.schedule_relationship = StopUpdate.SCHEDULED
    entry.arrival.time = feed.start + visit.arrival
    entry.departure.time = feed.start + visit.departure
