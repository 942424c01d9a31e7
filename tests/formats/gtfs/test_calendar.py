import datetime

from tests.builders import at
from tests.formats.gtfs.small_feeds import CALENDAR, LOCAL, trip
from turnout.formats.gtfs import import_gtfs

DATES = "service_id,date,exception_type"
EXTRA = trip("extra", "A 09:00, B 09:10", service="other")


def test_only_the_trips_of_the_weekday_run(feed):
    weeks = ["daily,0,1,0,0,0,0,0,20260310,20260310", "other,1,0,1,1,1,1,1,20260101,20261231"]

    assert list(feed.case(LOCAL, EXTRA, calendar=[CALENDAR, *weeks]).train) == ["local"]


def test_calendar_dates_will_do_alone(feed):
    dates = [DATES, "daily,20260309,1", "other,20260310,1"]

    assert list(feed.case(LOCAL, EXTRA, calendar=None, calendar_dates=dates).train) == ["extra"]


def test_exceptions_add_and_remove_trips(feed):
    dates = [DATES, "daily,20260310,2", "other,20260310,1"]

    assert list(feed.case(LOCAL, EXTRA, calendar_dates=dates).train) == ["extra"]


def test_a_date_with_no_service_names_the_nearest_dates_that_have_some(feed):
    weeks = [CALENDAR, "daily,1,1,1,1,1,1,1,20260101,20260131"]

    assert feed.refusal(calendar=weeks, calendar_dates=[DATES, "daily,20260312,1"]) == (
        "date: The feed has no trains on 2026-03-10. "
        "It has some on 2026-03-12 and 2026-01-01 to 2026-01-31."
    )


def test_a_feed_that_never_runs_says_so(feed):
    assert "gives them no date at all" in feed.refusal(calendar=[CALENDAR])


def test_trips_that_no_calendar_lists_are_reported(feed):
    notes = feed.imported(LOCAL, EXTRA).notes

    assert "Dropped 1 trip whose service_id is in no calendar: extra." in notes


def test_times_stay_those_of_the_service_day_when_the_clocks_change(feed):
    folder = feed.write(trip("night", "A 01:50, B 02:30, C 03:10"))
    train = import_gtfs(folder, datetime.date(2026, 3, 29)).case.train["night"]

    assert [call.arrival for call in train.calls] == [at("01:50"), at("02:30"), at("03:10")]
