"""What goes out agrees with itself, with the source feed and with the clock on the wall."""

import csv
import datetime as dt
import io
import zipfile

import gtfs_guru
import pytest
from google.transit.gtfs_realtime_pb2 import FeedMessage, TripDescriptor

from tests.builders import at, bus, closure, delay, plan, service, shifted
from tests.live.orchard import AUTUMN, SPRING, orchard
from tests.live.small_feeds import DAY, LINE, late, moment, posix, read, update
from turnout.live.alerts import alerts
from turnout.live.decoding import decode
from turnout.live.expected import expected
from turnout.live.exports import as_gtfs
from turnout.live.feed import merged
from turnout.live.reading import match_feed
from turnout.live.trip_updates import trip_updates
from turnout.model.plan import Plan
from turnout.words import WallClock

ONE_DAY = dt.timedelta(days=1)
SKIPPED = {"schedule_relationship": "SKIPPED"}


def updates(case, of):
    day = case.settings.date
    content = trip_updates(case, of, day, moment("00:00", case, day))
    return {entity.id: entity.trip_update for entity in FeedMessage.FromString(content).entity}


def told(case, of, *restrictions, time="00:00"):
    day = case.settings.date
    content = alerts(case, restrictions, of, day, moment(time, case, day))
    return {entity.id: entity.alert for entity in FeedMessage.FromString(content).entity}


def text(alert):
    return alert.description_text.translation[0].text


def static(case, of, folder):
    """Its tables, once it has passed the validator."""
    (folder / "plan.zip").write_bytes(as_gtfs(case, of, case.settings.date))
    assert gtfs_guru.validate(str(folder / "plan.zip"), date=str(case.settings.date)).errors() == []
    with zipfile.ZipFile(folder / "plan.zip") as packed:
        return {
            name.removesuffix(".txt"): list(csv.DictReader(io.StringIO(packed.read(name).decode())))
            for name in packed.namelist()
        }


def stops(said):
    return [
        (stop.stop_id, None if stop.schedule_relationship == stop.SKIPPED else stop.departure.delay)
        for stop in said.stop_time_update
    ]


def test_predictions_hold_live_delays_skips_and_cancellations_with_no_plan():
    assert updates(LINE, expected(LINE, Plan(), read(update("up", late("B1", 0))))) == {}
    skips = ({"stop_id": stop, **SKIPPED} for stop in ("A1", "C1"))
    gone = update("down", schedule_relationship="CANCELED")
    found = updates(LINE, expected(LINE, Plan(), read(update("up", *skips, late("D1", 300)), gone)))
    assert stops(found["up"]) == [("A1", None), ("B1", 0), ("C1", None), ("D1", 300)]
    assert found["down"].trip.schedule_relationship == TripDescriptor.CANCELED


def test_a_feed_that_echoes_the_plans_cut_leaves_its_second_part_running():
    cut = plan(
        service("up", "A 07:00, B 07:10"),
        service("up", "C 07:27, D 07:37"),
        bus("B 07:15, C 07:26"),
    )
    echo = match_feed(decode(trip_updates(LINE, cut, DAY, moment("07:05"))), LINE)
    assert (echo.skipped, echo.skipped_beyond(LINE, cut)) == ({"up": (2, 3)}, {})
    assert expected(LINE, cut, echo) == cut


def test_a_train_of_which_plan_and_live_data_leave_nothing_is_cancelled():
    live = read(update("up", {"stop_id": "A1", **SKIPPED}))
    assert expected(LINE, plan(service("up", "A 07:00, B 07:10")), live) == plan(cancelled=("up",))


def test_an_added_stop_makes_a_replacement_with_its_whole_journey():
    stopping = plan(service("down", "D 07:05, C 07:14-07:15, B 07:25-07:26, A 07:36"))
    said = updates(LINE, expected(LINE, stopping, read(update("down", late("D1", 120)))))["down"]
    assert (said.trip.trip_id, said.trip.schedule_relationship) == ("down", said.trip.REPLACEMENT)
    assert [(s.stop_sequence, s.stop_id, s.arrival.time) for s in said.stop_time_update] == [
        (1, "D1", posix("07:07")),
        (2, "C1", posix("07:16")),
        (3, "B1", posix("07:26")),
        (4, "A1", posix("07:37")),
    ]


@pytest.mark.parametrize(
    ("day", "train", "date", "leaves"),
    [
        (SPRING, "E2430-yesterday", "20260328", "2026-03-29T00:42+01:00"),
        (AUTUMN, "W2630-yesterday", "20261024", "2026-10-25T02:42+02:00"),
    ],
)
def test_yesterdays_train_keeps_its_time_when_the_clocks_change(day, train, date, leaves):
    case = orchard("night-feed", day)
    said = updates(case, expected(case, Plan(), None, [delay(train, 0, 12)]))[train]
    first = said.stop_time_update[0].departure
    assert (said.trip.start_date, first.delay) == (date, 720)
    assert first.time == dt.datetime.fromisoformat(leaves).timestamp()


@pytest.mark.parametrize(
    ("day", "period", "said", "train"),
    [
        (SPRING - ONE_DAY, ("26:15", "26:45"), "03:15 until about 03:45", "03:30"),
        (SPRING, ("00:30", "02:30"), "Sat 28 Mar 23:30 until about 01:30", "02:30"),
        (AUTUMN - ONE_DAY, ("26:30", "27:15"), "02:30 CEST until about 02:15 CET", "02:30"),
        (AUTUMN, ("00:30", "03:30"), "01:30 until about 03:30", "02:30"),
    ],
)
def test_alerts_give_the_time_on_the_wall(day, period, said, train):
    found = told(
        orchard("night-feed", day), plan(cancelled=("W2630",)), closure("DAM-ELM", *period)
    )
    assert text(found["closure-1"]) == f"No trains between Damson and Elm from {said}."
    assert text(found["trip-W2630"]) == f"The {train} R1 from Elm is cancelled."


@pytest.mark.parametrize(
    ("hours", "said"),
    [
        ((22, 25.5), "22:00 until about 01:30"),
        ((22, 29), "22:00 until about Wed 11 Mar 05:00"),
        ((1, 25.5), "01:00 until about Wed 11 Mar 01:30"),
        ((-26, 9), "Sun 8 Mar 22:00 until about 09:00"),
        ((18 * 24 + 22, 20 * 24 + 4), "Sat 28 Mar 22:00 until about Mon 30 Mar 05:00"),
    ],
)
def test_a_closure_beyond_the_day_and_its_night_has_dates(hours, said):
    start, end = (int(3600 * each) for each in hours)
    alert = told(orchard(), Plan(), closure("DAM-ELM", start, end))["closure-1"]
    midnight, [period] = posix(0, orchard()), alert.active_period
    assert text(alert).endswith(f" from {said}.")
    assert (period.start, period.end) == (midnight + start, midnight + end)


def test_with_no_date_another_day_is_counted():
    assert WallClock().period(at("22:00"), at("53:00")) == ("22:00", "05:00 2 days later")
    assert WallClock().period(-3600, at("29:00")) == ("23:00 the day before", "05:00 the next day")


def test_an_alert_goes_when_it_is_over_and_the_others_keep_their_ids():
    closures = closure("A-B", "06:00", "07:00"), closure("C-D", "06:00", "07:00", end_assumed=True)
    changed = plan(bus("B 07:15, C 07:26", id="bus-1"), cancelled=("down",))
    assert [set(told(LINE, changed, *closures, time=t)) for t in ("07:00", "07:30", "23:00")] == [
        {"closure-2", "trip-down", "trip-bus-1"},
        {"closure-2", "trip-down"},
        {"closure-2"},
    ]


def test_a_run_from_yesterday_is_named_by_its_start_in_the_source():
    case = orchard("night-frequency-feed")
    gone = plan(cancelled=("EAST-2350-yesterday", "EAST-2550"))
    said, found = updates(case, gone), told(case, gone)
    for trips in (
        [said[train].trip for train in gone.cancelled],
        [found[f"trip-{train}"].informed_entity[0].trip for train in gone.cancelled],
    ):
        assert [(trip.trip_id, trip.start_date, trip.start_time) for trip in trips] == [
            ("EAST", "20260309", "23:50:00"),
            ("EAST", "20260310", "25:50:00"),
        ]
    assert text(found["trip-EAST-2550"]) == "The 01:50 R1 from Alder is cancelled."


def test_a_run_with_no_exact_times_has_times_and_no_delay():
    case = orchard("frequency-feed")
    said = updates(case, plan(shifted(case.train["EAST-0720"], 300)))["EAST-0720"]
    assert said.trip.schedule_relationship == said.trip.UNSCHEDULED
    assert {
        (s.schedule_relationship, s.arrival.HasField("delay")) for s in said.stop_time_update
    } == {(said.StopTimeUpdate.UNSCHEDULED, False)}


def test_the_static_feed_and_the_updates_name_trips_and_routes_alike(tmp_path):
    case = orchard("request-stop-feed")
    changed = plan(shifted(case.train["WEST-0720"], 300), bus("BIR 08:00, CED 08:20", id="bus-1"))
    tables = static(case, changed, tmp_path)
    routes = {row["trip_id"]: row["route_id"] for row in tables["trips"]}
    assert routes == {"WEST": "R1", "E0730": "R1", "bus-1": "replacement-buses"}
    named = {said.trip.trip_id: said.trip.route_id for said in updates(case, changed).values()}
    assert named == {trip: routes[trip] for trip in ("WEST", "bus-1")}
    assert [[*row.values()] for row in tables["frequencies"]] == [
        ["WEST", "07:20:00", "08:20:01", "3600", "1"]
    ]
    selectors = told(case, changed)["trip-bus-1"].informed_entity
    assert {each.route_id for each in selectors} == {"", "replacement-buses"}
    damson = (row for row in tables["stop_times"] if row["stop_id"].startswith("DAM"))
    assert {(row["pickup_type"], row["drop_off_type"]) for row in damson} == {("3", "3")}


def test_a_run_that_is_much_changed_has_its_own_stop_times(tmp_path):
    case = orchard("frequency-feed")
    changed = plan(service("EAST-0720", "ALD 07:20, BIR 07:29"), cancelled=("EAST-0800",))
    tables = static(case, changed, tmp_path)
    assert {row["trip_id"] for row in tables["trips"]} == {"EAST", "EAST-0720", "WEST"}
    periods = (row for row in tables["frequencies"] if row["trip_id"] == "EAST")
    assert [(row["start_time"], row["end_time"], row["headway_secs"]) for row in periods] == [
        ("07:00:00", "08:20:01", "2400"),
        ("08:40:00", "08:40:01", "3600"),
    ]


@pytest.mark.parametrize(
    ("cancelled", "dates"), [((), ["20260328", "20260329"]), (("E2430",), ["20260328"])]
)
def test_yesterdays_train_is_in_the_static_feed_under_its_own_day(cancelled, dates, tmp_path):
    tables = static(orchard("night-feed", SPRING), plan(cancelled=cancelled), tmp_path)
    [runs] = [row["service_id"] for row in tables["trips"] if row["trip_id"].startswith("E2430")]
    assert [row["date"] for row in tables["calendar_dates"] if row["service_id"] == runs] == dates
    first = next(row for row in tables["stop_times"] if row["trip_id"] == "E2430")
    assert first["departure_time"] == "24:30:00"


def test_merged_feeds_tell_of_each_trip_and_closure_once():
    def feeds(days, *cancelled):
        day, made = DAY + days * ONE_DAY, moment("06:00")
        case, gone = orchard("night-feed", day), plan(cancelled=cancelled)
        works = closure("DAM-ELM", (30 - 24 * days) * 3600, (80 - 24 * days) * 3600)
        return trip_updates(case, gone, day, made), alerts(case, [works], gone, day, made)

    def ids(*contents):
        return [entity.id for entity in FeedMessage.FromString(merged(contents)).entity]

    days = feeds(0, "E2430", "W2300"), feeds(1, "E2430-yesterday", "W2300"), feeds(2, "W2300")
    for (today, tomorrow, later), own in zip(zip(*days, strict=True), (2, 3), strict=True):
        whole = ids(today, tomorrow, later)
        assert len(set(whole)) == len(whole) == own + 2
        assert merged([today]) == today and whole[:own] == ids(today)
        assert ids(today, later)[-1] == whole[-1]
