"""Midnight, and the nights on which the clocks change."""

import datetime

import pytest

from tests.builders import at
from tests.formats.gtfs.small_feeds import CALENDAR, LOCAL, trip
from tests.formats.timetables import timetable
from turnout.formats.disruptions import parse_disruption
from turnout.model.service_day import day_at, seconds_into

LAST = trip("last", "A 23:50, B 24:10, C 24:40, D 24:50")
MONDAYS = [
    CALENDAR,
    *(f"{days},20260101,20261231" for days in ("daily,1,1,1,1,1,1,1", "mon,1,0,0,0,0,0,0")),
]


def closed_from(case):
    closure = {"between": ["B", "C"], "start": "00:30", "end": "00:45"}
    return parse_disruption({"closures": [closure]}, case).closures[0].start


def test_where_the_railway_pauses_the_night_belongs_to_the_day_that_it_ends(feed):
    case = feed.case(LOCAL, LAST, trip("stray", "E 00:05, F 00:15"))

    assert [train.id for train in case.trains] == ["stray", "local", "last"]
    assert closed_from(case) == at("24:30")


def test_where_trains_run_all_night_the_day_before_comes_along(feed):
    sleeper = trip("sleeper", "E 22:00, A 23:50, B 24:10, C 48:00", service="mon")
    case = feed.case(LOCAL, sleeper, calendar=MONDAYS)
    carried = case.train["sleeper-yesterday"]

    assert timetable(carried) == "B 00:10, C 24:00"
    assert (carried.day, carried.trip_id) == (-1, "sleeper")
    assert closed_from(case) == at("00:30")


def test_a_trip_that_is_repeated_round_the_clock_leaves_no_gap(feed):
    every_half_hour = ["trip_id,start_time,end_time,headway_secs", "t,02:00:00,26:00:00,1800"]
    case = feed.case(trip("t", "A 07:00, B 07:20"), frequencies=every_half_hour)

    assert [train.departure for train in case.trains] == list(range(0, at("26:00"), 1800))


def test_what_ran_only_yesterday_adds_no_train_and_no_note(feed):
    others = trip("gone", "D 08:00, E 08:10", service="mon"), trip("bad", "D 08:00", service="mon")
    imported = feed.imported(LOCAL, *others, calendar=MONDAYS)

    assert (list(imported.case.train), imported.report.dropped) == (["local"], [])


@pytest.mark.parametrize(
    ("moment", "time"),
    [
        ("2026-03-29T01:30+01:00", "02:30"),
        ("2026-03-29T08:00+02:00", "08:00"),
        ("2026-10-25T02:30+02:00", "01:30"),
        ("2026-10-25T02:30+01:00", "02:30"),
    ],
)
def test_the_service_day_starts_twelve_hours_before_noon(moment, time):
    moment = datetime.datetime.fromisoformat(moment)

    assert seconds_into(moment.date(), "Europe/Zurich", moment) == at(time)


@pytest.mark.parametrize(("clock", "day"), [("00:30", 9), ("01:30", 10)])
def test_the_running_day_is_yesterday_until_its_last_train_is_in(clock, day):
    moment = datetime.datetime.fromisoformat(f"2026-03-10T{clock}+01:00")

    assert day_at(moment, "Europe/Zurich", at("25:00")) == datetime.date(2026, 3, day)
