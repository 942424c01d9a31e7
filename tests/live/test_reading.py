import datetime as dt
import gzip
from dataclasses import replace

import pytest
from google.transit.gtfs_realtime_pb2 import FeedMessage

from tests.builders import at, delay, plan, shifted, train
from tests.live.small_feeds import LINE, UP, feed, from_feed, late, posix, railway, read, update
from turnout.errors import InputError
from turnout.formats.gtfs.frequencies import moved
from turnout.live.decoding import decode

HEADER = {"gtfs_realtime_version": "2.0"}
SKIPPED = {"schedule_relationship": "SKIPPED"}


@pytest.mark.parametrize(
    "stop",
    [
        {"stop_id": "B1", "departure": {"delay": 300}},
        {"stop_id": "B1", "arrival": {"delay": 300}},
        {"stop_id": "B1", "departure": {"time": posix("07:16")}},
        {"stop_id": "B1", "arrival": {"time": posix("07:15")}},
        {"stop_id": "B1", "departure": {"time": posix("07:16"), "delay": 0}},
        {"stop_sequence": 20, "departure": {"delay": 300}},
        {"stop_id": "B1", "stop_sequence": 30, "departure": {"delay": 300}},
        {"stop_id": "B2", "departure": {"delay": 300}},
        {"stop_id": "B", "departure": {"delay": 300}},
    ],
)
def test_a_delay_is_read_however_it_is_given(stop):
    live = read(update("up", stop))
    assert live.late() == (delay("up", 1, 5),)
    assert live.matched[0].times == {
        1: (at("07:15"), at("07:16")),
        2: (at("07:26"), at("07:27")),
        3: (at("07:37"), at("07:37")),
    }


def test_a_delay_carries_over_a_skipped_stop_but_not_past_no_data():
    live = read(update("up", late("A1", 120), {"stop_id": "B1", **SKIPPED}))
    assert live.late() == (delay("up", 2, 2),)
    unknown = {"stop_id": "B1", "schedule_relationship": "NO_DATA"}
    assert list(read(update("up", late("A1", 120), unknown)).matched[0].times) == [0]


def test_a_solve_starts_from_the_next_departure_and_from_what_is_clearly_worse():
    stops = late("A1", 60), late("B1", 180), late("C1", 200), late("D1", 600)
    assert read(update("up", *stops)).late() == (delay("up", 1, 3), delay("up", 2, 10))
    assert read(update("up", late("A1", 600), late("B1", 0))).late(at("07:11")) == ()
    assert read(update("up", late("B1", 59))).late() == ()
    assert read(update("up") | {"delay": 420}).late() == (delay("up", 0, 7),)


def test_a_train_has_left_the_stops_whose_times_have_passed():
    said = update("up", late("A1", 60)), update("down", late("D1", 1200))
    assert read(*said, timestamp=posix("07:22")).left == {"up": 1}


def test_what_a_plan_explains_is_no_news():
    live = read(update("up", late("B1", 600)), update("down", late("D1", 240)))
    assert live.beyond(LINE, plan(shifted(UP, 570, 1))) == (delay("down", 0, 4),)
    assert live.beyond(LINE, plan(shifted(UP, 300, 1), cancelled=("down",))) == (
        delay("up", 1, 10),
    )


def test_a_train_that_skips_every_stop_is_cancelled():
    skips = ({"stop_id": stop, **SKIPPED} for stop in ("D1", "B1", "A1"))
    live = read(update("up", schedule_relationship="CANCELED"), update("down", *skips))
    assert (live.cancelled, live.late()) == (("up", "down"), ())


def test_what_matches_no_train_is_counted_with_its_reason():
    live = read(
        update("up", late("Q1", 600), late("B1", 90_000)),
        update("up", late("B1", 600)),
        update("ghost"),
        update("down", schedule_relationship="ADDED"),
        update("down", start_date="20260311"),
    )
    assert [(each.trip, each.reason) for each in live.unmatched] == [
        ("up", "repeated"),
        ("ghost", "unknown"),
        ("down", "added"),
        ("down", "other_day"),
    ]
    assert (len(live.matched), live.stops_ignored, live.late()) == (1, 2, ())


def test_the_next_days_feed_matches_nothing_unless_the_case_has_no_date():
    tomorrow = {"timestamp": posix("31:05")}
    live = read(update("up", late("B1", 600)), **tomorrow)
    assert ([each.reason for each in live.unmatched], live.now) == (["other_day"], None)
    live = read(update("up", late("B1", 600)), on=railway(UP, date=None), **tomorrow)
    assert (live.day, live.now) == (dt.date(2026, 3, 11), at("07:05"))
    assert live.late() == (delay("up", 1, 10),)


def test_times_count_from_noon_on_a_day_when_the_clocks_change():
    summer = dt.datetime(2026, 3, 29, 7, 16, tzinfo=dt.timezone(dt.timedelta(hours=2)))
    time = int(summer.timestamp())
    stop = {"stop_id": "B1", "departure": {"time": time}}
    live = read(update("up", stop), on=railway(UP, date=summer.date()), timestamp=time)
    assert live.late() == (delay("up", 1, 5),)


def test_trains_that_share_a_trip_id_are_told_apart_by_their_start():
    yesterdays = replace(moved(UP, "old", -6 * 3600), day=-1)
    line = railway(UP, moved(UP, "later", 600), yesterdays)
    live = read(
        update("up", start_time="07:10:00"),
        update("up", start_date="20260309"),
        update("up"),
        on=line,
    )
    assert [running.train.id for running in live.matched] == ["later", "old"]
    assert [each.reason for each in live.unmatched] == ["ambiguous"]


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        ([late("B1", 300) | {"stop_sequence": 40}], [delay("loop", 3, 5)]),
        ([late("C1", 0), late("B1", 300)], [delay("loop", 3, 5)]),
        ([{"stop_id": "B1", "departure": {"time": posix("07:35")}}], [delay("loop", 3, 5)]),
        ([late("B1", 300)], []),
    ],
)
def test_a_station_that_is_passed_twice(stops, expected):
    loop = from_feed(train("loop", "A 07:00, B 07:10, C 07:20, B 07:30, A 07:40"))
    assert list(read(update("loop", *stops), on=railway(loop)).late()) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a GTFS-Realtime feed"),
        (b"<html>Sign in</html>", "web page"),
        (feed(update("up"))[:-3], "not a GTFS-Realtime feed"),
        (feed(timestamp=posix("07:05") * 1000), "not in seconds"),
        (FeedMessage(header=HEADER | {"incrementality": "DIFFERENTIAL"}), "FULL_DATASET"),
        (gzip.compress(feed()), "compressed"),
        (str(FeedMessage(header=HEADER)).encode(), "text form"),
    ],
    ids=range(7),
)
def test_what_is_no_feed_of_trip_updates_is_refused(content, cause):
    with pytest.raises(InputError, match=f"live.pb: .*{cause}"):
        decode(content if isinstance(content, bytes) else content.SerializeToString(), "live.pb")
