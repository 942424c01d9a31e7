"""How old live data is, which day it is of, and when it may set the clock."""

import datetime as dt

import pytest
from google.transit.gtfs_realtime_pb2 import FeedMessage

from app.live.data import LiveData
from app.live.store import sources
from app.shared import clock
from tests.app.api_client import fields
from tests.app.desk import Desk
from tests.app.page_text import values, words
from tests.app.rows import add_network
from tests.live.orchard import message, orchard
from tests.live.small_feeds import DAY, feed, late, moment, posix, update


@pytest.fixture
def database_url():
    return None


@pytest.fixture
def set_clock(monkeypatch):
    def set_to(time, on=None):
        monkeypatch.setattr(clock, "now", lambda: moment(time, on or orchard()))

    set_to("07:35")
    return set_to


@pytest.fixture
def desk(api, set_clock):
    return Desk(api, case=orchard())


def post(desk, said):
    content = said if isinstance(said, bytes) else said.SerializePartialToString()
    return desk.api.post(f"{desk.network}/live", content=content).raise_for_status().json()


def stamped(header, own, seconds=120):
    """E0730 is late from Birch. The times are those of the header and of the update."""
    said = update("E0730", late("BIR-1", seconds)) | {"timestamp": own and posix(own, orchard())}
    head = {"gtfs_realtime_version": "2.0", "timestamp": header and posix(header, orchard())}
    return FeedMessage(header=head, entity=[{"id": "1", "trip_update": said}])


@pytest.mark.parametrize(("header", "minutes"), [("04:35", -180), ("10:35", 180), ("07:15", -20)])
def test_a_wrong_header_does_not_set_the_clock(client, desk, set_clock, header, minutes):
    state = post(desk, stamped(header, "07:35"))
    data = state["data"]
    assert (state["clock"], data["age_seconds"], data["seconds_off"]) == (
        "07:35:00",
        0,
        60 * minutes,
    )
    assert data["late"] == [{"train": "E0730", "station": "BIR", "seconds": 120}]
    assert "time is off" in data["notes"][0] and data["notes"][0] in words(client.get(desk.network))
    set_clock("07:40")
    state = desk.state()
    assert (state["clock"], state["is_stale"], state["data"]["age_seconds"]) == (
        "07:40:00",
        True,
        300,
    )


def test_only_a_file_sets_the_clock_while_the_day_runs(client, desk, set_clock):
    set_clock("15:41")
    capture = stamped("07:35", "07:35").SerializeToString()
    assert post(desk, capture)["clock"] == "15:41:00"
    assert "too old to use" in words(client.get(desk.network))
    client.post(f"{desk.network}/live/file", files={"feed": ("live.pb", capture)})
    assert desk.state()["clock"] == "07:35:00" and desk.state()["data"]["notes"] == []


def test_old_data_keeps_what_was_known_and_loses_its_forecasts(desk, set_clock):
    def delays():
        own = {each.trip_update.trip.trip_id: each.trip_update for each in desk.published()}
        return {
            trip: max((stop.departure.delay for stop in said.stop_time_update), default=None)
            for trip, said in own.items()
        }

    under_way = update("E0730", late("BIR-1", 600), late("CED-1", 1500))
    not_due = update("E0830", late("BIR-1", 900))
    cancelled = update("W0850", schedule_relationship="CANCELED")
    post(desk, feed(under_way, not_due, cancelled, timestamp=posix("07:35", orchard())))
    set_clock("07:49")
    assert delays() == {"E0730": 1500, "E0830": 900, "W0850": None}
    set_clock("07:51")
    assert delays() == {"E0730": 600, "W0850": None}
    assert {each["train"] for each in desk.state()["data"]["late"]} == {"E0730"}


def test_a_posted_capture_sets_the_clock_of_a_day_that_is_not_running(desk, set_clock):
    set_clock(-3600)
    assert post(desk, stamped("07:35", "07:35"))["clock"] == "07:35:00"
    set_clock("06:00")
    assert desk.state()["clock"] == "06:00:00"


@pytest.mark.parametrize(
    ("first", "again"),
    [
        (("07:35", None), ("07:35", None)),
        ((None, None), (None, None)),
        (("07:35", None), ("07:41", None)),
        (("07:35", "07:35"), ("07:41", "07:35")),
        (("10:35", None), ("10:41", None)),
    ],
)
def test_frozen_updates_grow_old_however_often_they_come(desk, set_clock, first, again):
    post(desk, stamped(*first))
    set_clock("07:41")
    state = post(desk, stamped(*again))
    assert (state["data"]["age_seconds"], state["is_stale"]) == (360, True)
    state = post(desk, stamped(again[0], again[1] and "07:41", seconds=130))
    assert state["data"]["age_seconds"] == (360 if again[0] == "07:35" else 0)
    assert state["data"]["late"][0]["seconds"] == 130


def test_a_feed_in_which_no_train_runs_is_as_fresh_as_its_header(desk, set_clock):
    gone = update("E0830", schedule_relationship="CANCELED") | {"timestamp": posix(0, orchard())}
    for time in "07:35", "07:45":
        set_clock(time)
        assert desk.send(time, more=[gone])["data"]["age_seconds"] == 0


def test_the_next_days_timetable_does_not_get_yesterdays_data(desk, set_clock):
    def on_the_next_day():
        source = sources.of_network(desk.store, desk.timetable.network_id)
        return LiveData(desk.store, tomorrow.id, source).live

    tomorrow = add_network(desk.store, orchard(day=DAY + dt.timedelta(days=1)))
    gone = update("E0730", schedule_relationship="CANCELED")
    set_clock("24:50")
    assert desk.send("24:50", ("E2420", "DAM", 1), more=[gone])["data"]["matched"] == 1
    assert on_the_next_day() is None
    # This one came while the network was still on the day before, but it is of the new day.
    set_clock("31:00")
    desk.send("31:00", more=[gone])
    assert on_the_next_day().cancelled == ("E0730",)


def test_with_no_date_yesterdays_data_lapses_even_if_its_header_ticks(api, client, set_clock):
    desk = Desk(api)
    said = update("A0730", late("D", 120))
    for time, is_used in ("07:41", True), ("31:41", False):
        set_clock(time, desk.case)
        assert desk.state()["data"] is None
        assert bool(post(desk, feed(said, timestamp=posix(time, desk.case)))["data"]) == is_used
    assert "from another day, and is not used" in words(client.get(desk.network))
    assert "Forget the live data" in words(client.get(f"{desk.network}/live"))


def test_the_state_tells_of_alerts_and_of_stops_that_are_skipped(desk):
    data = post(desk, message("alerts-only"))["data"]
    assert (data["matched"], data["unmatched"]) == (0, 0) and "for E0800" in data["notes"][1]
    assert post(desk, message("one-bad-vehicle"))["data"]["matched"] == 1
    assert post(desk, message("part-cancelled"))["data"]["skipped"] == [
        {"train": "E0730", "station": station} for station in ("DAM", "ELM")
    ]


def test_an_affix_is_dropped_from_the_feed_that_is_held(api, client, desk):
    address = f"{desk.network}/live/source"
    assert post(desk, message("suffix"))["data"]["matched"] == 0
    assert "would match without “_20260310”" in words(client.get(f"{desk.network}/live"))
    page = client.post(address, data={"trip_id_affix": "_{date}"})
    assert values(page, "trip_id_affix") == ["_{date}"] and "Matched 2" in words(page)
    assert api.put(address, json={"trip_id_affix": "OR:"}).json()["trip_id_affix"] == "OR:"
    assert post(desk, message("prefix"))["data"]["matched"] == 2
    assert fields(api.put(address, json={"trip_id_affix": "x" * 101})) == ["trip_id_affix"]
