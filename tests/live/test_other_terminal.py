"""What the feeds and the exports say of trains that use another terminal."""

import csv
import datetime as dt
import io
import zipfile

from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor

from tests.builders import plan, service
from tests.two_terminals import evacuated
from turnout.live.alerts import alerts
from turnout.live.exports import as_csv, as_gtfs
from turnout.live.trip_updates import trip_updates

SHUT = evacuated()
PLAN = plan(
    service("in2", "A 07:00, B 07:10, J 07:20, K 07:24-07:25, O 07:30"),
    service("out2", "O 07:40, K 07:45-07:46, J 07:50, B 08:00, A 08:10"),
)
DAY, MADE = dt.date(2026, 3, 2), dt.datetime(2026, 3, 2, 6, 5, tzinfo=dt.UTC)


def test_each_is_a_replacement_with_its_new_stops():
    feed = FeedMessage.FromString(trip_updates(SHUT.case, PLAN, DAY, MADE))
    updates = {entity.id: entity.trip_update for entity in feed.entity}
    stops = {name: [s.stop_id for s in own.stop_time_update] for name, own in updates.items()}
    assert stops == {"in2": [*"ABJKO"], "out2": [*"OKJBA"]}
    assert {u.trip.schedule_relationship for u in updates.values()} == {TripDescriptor.REPLACEMENT}


def test_an_alert_says_where_it_ends_or_starts():
    feed = FeedMessage.FromString(alerts(SHUT.case, (), PLAN, DAY, MADE))
    texts = {each.id: each.alert.description_text.translation[0].text for each in feed.entity}
    assert "ends at Grand Central, and does not stop at Penn" in texts["trip-in2"]
    assert "starts from Grand Central, and does not stop at Penn" in texts["trip-out2"]


def test_the_exports_have_the_other_terminal_in_place_of_its_own():
    rows = csv.DictReader(io.StringIO(as_csv(SHUT.case, PLAN).decode("utf-8-sig")))
    status = {row["station"]: row["status"] for row in rows if row["train"] == "in2"}
    assert (status["O"], status["T"]) == ("added", "cancelled")
    trips = zipfile.ZipFile(io.BytesIO(as_gtfs(SHUT.case, PLAN, DAY))).read("trips.txt").decode()
    signs = {row["trip_id"]: row["trip_headsign"] for row in csv.DictReader(io.StringIO(trips))}
    assert (signs["in1"], signs["in2"]) == ("Penn", "Grand Central")
