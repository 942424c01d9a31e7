"""The lines and dates that a feed offers."""

import datetime

from tests.formats.gtfs.small_feeds import CALENDAR, LOCAL, TUESDAY, trip
from tests.formats.refusals import refusal
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.offer import offer_of

ROUTES = ["route_id,route_short_name,route_type", "9,9,700", "S1,S1,2", "S1b,S1,2", "idle,S7,2"]
WEEK = [CALENDAR, "daily,1,1,1,1,1,1,1,20260307,20260310", "work,1,1,1,1,1,0,0,20260307,20260310"]


def offer(feed, calendar=WEEK):
    trips = (
        LOCAL,
        trip("t", "A 08:00, B 08:10", "S1b", "work"),
        trip("bus", "A 08:00, B 08:30", "9"),
    )
    repeats = ["trip_id,start_time,end_time,headway_secs", "t,08:00:00,09:00:00,1200"]
    folder = feed.write(*trips, routes=ROUTES, calendar=calendar, frequencies=repeats)
    return offer_of(Feed(folder), TUESDAY)


def test_lines_with_trips_are_offered_with_rail_first(feed):
    assert [(x.name, x.mode, x.operator, x.by_default, x.routes) for x in offer(feed).lines] == [
        ("S1", "rail", "Woodland", True, ("S1", "S1b")),
        ("9", "bus", "Woodland", False, ("9",)),
    ]


def test_each_date_has_its_trains_and_the_nearest_full_day_is_proposed(feed):
    found = offer(feed)

    assert {day.day: trains for day, trains in found.trains.items()} == {7: 1, 8: 1, 9: 4, 10: 4}
    assert found.best_date(datetime.date(2026, 3, 8)).day == 8
    assert found.best_date(datetime.date(2026, 1, 1)).day == 9


def test_a_feed_that_never_runs_offers_nothing(feed):
    assert refusal(offer, feed, [CALENDAR]).endswith("No trip runs on any date.")
