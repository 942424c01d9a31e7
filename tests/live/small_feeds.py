"""Feeds in a few lines, on a railway that has GTFS ids."""

import datetime as dt
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from google.transit.gtfs_realtime_pb2 import FeedMessage

from tests.builders import at, case, network, train
from turnout.live.decoding import decode
from turnout.live.ids import BUS_ROUTE, day_start
from turnout.live.reading import match_feed

DAY = dt.date(2026, 3, 10)


def from_feed(published, **fields):
    """Its stops are platform 1 of each station, numbered 10, 20 and so on."""
    calls = tuple(
        replace(call, stop_id=f"{call.station}1", stop_sequence=10 * number) if call.stops else call
        for number, call in enumerate(published.calls, 1)
    )
    return replace(published, calls=calls, **{"trip_id": published.id, "route_id": "r"} | fields)


def railway(*trains, date=DAY):
    stations = {
        code: {"aliases": (f"{code}1", f"{code}2"), "lat": 46 + number / 20, "lon": 7.0}
        for number, code in enumerate("ABCD")
    }
    return case(network("A-B-C-D", **stations), *trains, date=date)


UP = from_feed(train("up", "A 07:00, B 07:10-07:11, C 07:21-07:22, D 07:32"))
DOWN = from_feed(train("down", "D 07:05, (C) 07:14, B 07:24-07:25, A 07:35"))
LINE = railway(UP, DOWN)


def moment(time, on=LINE, day=DAY):
    return dt.datetime.fromtimestamp(day_start(on, day) + at(time), dt.UTC)


def posix(time, on=LINE, day=DAY):
    return int(moment(time, on, day).timestamp())


def update(trip, *stops, **fields):
    """Each stop is a `StopTimeUpdate` as a dict. Other fields are the trip descriptor's."""
    return {"trip": {"trip_id": trip, **fields}, "stop_time_update": stops}


def late(stop, seconds):
    return {"stop_id": stop, "departure": {"delay": seconds}}


def feed(*updates, timestamp=None):
    header = {"gtfs_realtime_version": "2.0", "timestamp": timestamp or posix("07:05")}
    entities = [{"id": str(n), "trip_update": each} for n, each in enumerate(updates)]
    return FeedMessage(header=header, entity=entities).SerializeToString()


def read(*updates, on=LINE, **options):
    return match_feed(decode(feed(*updates, **options)), on)


def realtime_errors(folder, gtfs, trip_updates, alerts, made):
    """What gtfs-rt-validator finds, but for what the source feed cannot know of.

    That is a NEW trip (E003), the buses' route (E004), and a replacement's own numbers (E045).
    """
    for name, content in {"gtfs.zip": gtfs, "tu.pb": trip_updates, "sa.pb": alerts}.items():
        (folder / name).write_bytes(content)
    command = [Path(sys.executable).with_name("gtfs-rt-validator"), "--ignore-shapes"]
    command += ["-gtfs", "gtfs.zip", "-tu", "tu.pb", "-sa", "sa.pb", "--out", "."]
    subprocess.run([*command, "--at", made.isoformat()], cwd=folder, check=True)
    report = json.loads((folder / "report.json").read_text())
    assert report["summary"]["messagesValidated"] == 2
    errors = {n["code"]: n["totalNotices"] for n in report["notices"] if n["severity"] == "ERROR"}
    trips = [entity.trip_update.trip for entity in FeedMessage.FromString(trip_updates).entity]
    assert errors.pop("E003", 0) <= sum(trip.schedule_relationship == trip.NEW for trip in trips)
    assert errors.pop("E004", 0) <= sum(trip.route_id == BUS_ROUTE for trip in trips)
    if any(trip.schedule_relationship == trip.REPLACEMENT for trip in trips):
        errors.pop("E045", None)
    return errors
