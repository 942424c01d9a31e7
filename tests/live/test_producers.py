"""Feeds as real producers write them."""

from dataclasses import replace

import pytest
from google.transit.gtfs_realtime_pb2 import TripDescriptor

from tests.builders import at, delay, train
from tests.live.orchard import live_of, message, orchard
from tests.live.small_feeds import LINE, UP, feed, from_feed, late, posix, railway, read, update
from turnout.errors import InputError
from turnout.live.decoding import decode

SKIPPED = {"schedule_relationship": "SKIPPED"}


def reasons(live):
    return [each.reason for each in live.unmatched]


def matched(live):
    return [running.train.id for running in live.matched]


@pytest.mark.parametrize(
    "name",
    ["milliseconds", "no-trip-id", "one-bad-vehicle", "trip-level-delay", "zero-placeholder"],
)
def test_the_train_is_ten_minutes_late_from_birch(name):
    live = live_of(name)
    assert (matched(live), live.unmatched, live.stops_ignored) == (["E0730"], (), 0)
    assert live.matched[0].times[1][1] == at("07:50")
    assert [each.seconds for each in live.late()] == [600]
    assert any("milliseconds" in note for note in live.notes) == (name == "milliseconds")


def test_a_trips_own_delay_holds_only_up_to_a_stop_that_has_one():
    times = live_of("trip-level-delay").matched[0].times
    assert (times[3][1], times[4][0]) == (at("08:10"), at("08:17"))


@pytest.mark.parametrize(
    ("event", "seconds"), [({"time": 0, "delay": 600}, 600), ({"delay": 0}, 0), ({"time": -1}, 120)]
)
def test_only_an_event_that_says_nothing_is_a_placeholder(event, seconds):
    live = read(update("up", late("A1", 120), {"stop_id": "B1", "departure": event}))
    assert live.matched[0].times[1][1] == at("07:11") + seconds


def test_a_time_in_milliseconds_with_no_delay_is_left_out():
    live = read(update("up", {"stop_id": "B1", "departure": {"time": 1000 * posix("07:16")}}))
    assert (matched(live), live.late(), live.stops_ignored) == (["up"], (), 1)


def test_a_feed_of_alerts_is_taken_and_says_what_it_holds():
    feed = message("alerts-only")
    live = live_of(feed)
    assert (live.matched, live.unmatched, live.now) == ((), (), at("07:35"))
    assert live.notes[0] == "The feed holds 1 alert and no trip update."
    assert live.notes[1].startswith("An alert announces no service for E0800.")
    assert live.situation(orchard()).now == at("07:35")
    feed.entity[0].alert.active_period.add(end=feed.header.timestamp)
    assert live_of(feed).notes == live.notes[:1]


def test_a_broken_update_costs_only_itself_but_a_feed_needs_a_header():
    feed = message("zero-placeholder")
    feed.entity.add(id="2").trip_update.delay = 60
    live = live_of(feed)
    assert (matched(live), live.notes) == (["E0730"], ("Left out: 1 trip update with no trip.",))
    feed.ClearField("header")
    with pytest.raises(InputError, match="not a GTFS-Realtime feed"):
        decode(feed.SerializePartialToString())


def test_a_calendar_date_is_taken_where_the_times_leave_no_doubt():
    feed = message("calendar-date")
    live = live_of(feed)
    assert (live.now, live.late()) == (at("24:25"), (delay("E2420", 1, 10),))
    departure = feed.entity[0].trip_update.stop_time_update[0].departure
    departure.time += 24 * 3600
    assert reasons(live_of(feed)) == ["other_day"]
    departure.Clear()
    departure.delay = 600
    assert live_of(feed).late() == live.late()


def test_tomorrows_cancellation_is_not_tonights():
    feed = message("calendar-date")
    trip = feed.entity[0].trip_update.trip
    trip.schedule_relationship = TripDescriptor.CANCELED
    assert reasons(live_of(feed)) == ["other_day"]
    trip.start_time = "00:20:00"
    assert live_of(feed).cancelled == ("E2420",)


@pytest.mark.parametrize("has_time", [True, False])
def test_on_a_railway_that_runs_all_night_a_calendar_date_finds_yesterdays_train(has_time):
    line = orchard("night-feed")
    event = {"time": posix("00:50", line)} if has_time else {"delay": 600}
    said = update("E2430", {"stop_id": "BIR-1", "departure": event}, start_date="20260310")
    live = read(said, on=line, timestamp=posix("00:35", line))
    assert live.late() == (delay("E2430-yesterday", 1, 10),)


def test_last_nights_times_do_not_make_tonights_train_late():
    event = {"time": posix("00:40", orchard()), "delay": 600}
    said = update("E2420", {"stop_id": "BIR-1", "departure": event}, start_date="20260310")
    assert reasons(read(said, on=orchard())) == ["other_day"]


def test_a_run_with_no_exact_times_is_the_nearest_train():
    live = live_of("frequency-trip", orchard("frequency-feed"))
    assert live.late() == (delay("EAST-0720", 1, 8),)


def test_runs_share_out_the_trains_and_a_delay_counts_from_the_runs_own_start():
    starts = "07:29:00", "07:21:00", "07:21:00", "12:00:00"
    runs = (update("EAST", late("BIR-1", 60), start_time=start) for start in starts)
    live = read(*runs, on=orchard("frequency-feed"))
    assert (matched(live), reasons(live)) == (["EAST-0740", "EAST-0720"], ["repeated", "unknown"])
    assert live.late() == (delay("EAST-0720", 1, 2),)


def test_a_run_with_exact_times_must_name_its_own():
    runs = (update("WEST", start_time=start) for start in ("07:23:00", "8:20:00"))
    live = read(*runs, on=orchard("request-stop-feed"))
    assert (matched(live), reasons(live)) == (["WEST-0820"], ["unknown"])


def test_with_no_trip_id_the_direction_decides():
    back = from_feed(train("back", "D 07:00, C 07:10"), direction_id=1)
    line, trip = railway(replace(UP, direction_id=0), back), {"route_id": "r"}
    trip["start_time"] = "07:00:00"
    live = read(update("", **trip, direction_id=1), update("", **trip), on=line)
    assert matched(live) == ["back"]
    assert [(each.trip, each.reason) for each in live.unmatched] == [("r 07:00:00", "ambiguous")]


@pytest.mark.parametrize("order", [1, -1])
def test_a_change_of_platform_skips_nothing(order):
    feed = message("platform-change-skipped-last")
    said = feed.entity[0].trip_update
    stops = list(said.stop_time_update)[::order]
    said.ClearField("stop_time_update")
    said.stop_time_update.extend(stops)
    live = live_of(feed)
    assert (live.late(), live.skipped) == ((delay("E0730", 3, 10),), {})


@pytest.mark.parametrize("name", ["part-cancelled", "replacement-ends-short"])
def test_a_train_that_ends_short(name):
    live = live_of(name)
    assert (live.skipped, live.cancelled, live.late()) == ({"E0730": (3, 4)}, (), ())


def test_a_replacement_numbers_its_own_stops():
    stops = [
        {"stop_id": stop, "stop_sequence": number, "departure": {"time": posix(time)}}
        for stop, number, time in [("B1", 10, "07:15"), ("D1", 20, "07:32")]
    ]
    live = read(update("up", *stops, schedule_relationship="REPLACEMENT"))
    assert (live.skipped, live.late()) == ({"up": (0, 2)}, (delay("up", 1, 4),))


def test_a_train_with_one_stop_left_is_cancelled():
    live = read(update("down", *({"stop_id": stop, **SKIPPED} for stop in ("B1", "A1"))))
    assert (live.cancelled, live.skipped) == (("down",), {})


@pytest.mark.parametrize(
    ("name", "part", "affix"), [("suffix", "_20260310", "_{date}"), ("prefix", "OR:", "OR:")]
)
def test_an_affix_is_pointed_out_and_dropped_only_when_asked(name, part, affix):
    live = live_of(name)
    assert reasons(live) == ["unknown"] * 2
    assert f"2 trips would match without “{part}”" in live.notes[0] and affix in live.notes[0]
    with pytest.raises(InputError, match="No trip of the live data matches"):
        live.situation(orchard())
    for given in part, affix:
        live = live_of(name, affix=given)
        assert (matched(live), live.notes) == (["E0730", "W0720"], ())
        assert live.late() == (delay("E0730", 1, 10),)


def test_an_affix_may_be_at_both_ends_and_its_date_is_the_trips():
    said = update("x.up.2026-03-10"), update("x.down.2026-03-11", schedule_relationship="CANCELED")
    assert "“x.{id}.{date}”" in read(*said).notes[0]
    live = live_of(decode(feed(*said)), LINE, affix="x.{id}.{date}")
    assert (matched(live), reasons(live)) == (["up"], ["other_day"])


def test_a_header_from_before_its_updates_is_not_believed():
    feed = message("wrong-header-time")
    feed.header.timestamp -= 3 * 3600
    assert live_of(feed).now == at("07:35")
