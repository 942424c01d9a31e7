"""A train is named by its number, in what is reported and in what goes out."""

import csv
import datetime as dt
import io
import zipfile

import pytest

from tests.builders import case, network, train
from turnout.errors import InputError
from turnout.formats.disruptions import parse_disruption
from turnout.live import exports
from turnout.model.plan import Plan
from turnout.words import Words

CASE = case(
    network("A-B-C-D", **{code: {"lat": 46, "lon": 7} for code in "ABCD"}),
    train("c81d", "A 07:00, B 07:10, C 07:20", number="04703"),
    train("west", "A 08:00, B 08:10, C 08:20", number="IC 15"),
    train("east", "B 08:12, C 08:22, D 08:32", number="IC 15"),
    train("night-yesterday", "B 00:10, C 00:20", number="99", day=-1),
    train("night", "A 23:55, B 24:10, C 24:20", number="99"),
)


def delayed(name, station, **more):
    document = {"delays": [{"train": name, "station": station, "minutes": 5}], **more}
    return parse_disruption(document, CASE).delays[0].train


@pytest.mark.parametrize(
    ("name", "station", "more", "meant"),
    [
        ("04703", "B", {}, "c81d"),
        ("4703", "B", {}, "c81d"),
        ("c81d", "B", {}, "c81d"),
        ("ic15", "A", {}, "west"),
        ("99", "B", {}, "night"),
        ("99", "B", {"now": "24:05"}, "night"),
    ],
)
def test_a_number_finds_its_train(name, station, more, meant):
    assert delayed(name, station, **more) == meant


@pytest.mark.parametrize(
    ("name", "station", "cause"),
    [
        (
            "IC 15",
            "B",
            "2 trains have the number IC 15. Give the id: 'west' for train .*08:00",
        ),
        ("4708", "B", "Did you mean '04703'"),
        ("4703", "D", "04703 does not pass Station D"),
    ],
)
def test_a_number_that_does_not_tell_is_refused(name, station, cause):
    with pytest.raises(InputError, match=cause):
        delayed(name, station)


def test_words_and_files_carry_the_number():
    with zipfile.ZipFile(io.BytesIO(exports.as_gtfs(CASE, Plan(), dt.date(2026, 3, 10)))) as feed:
        trips = list(csv.DictReader(io.StringIO(feed.read("trips.txt").decode())))
    stops = csv.DictReader(io.StringIO(exports.as_csv(CASE, Plan()).decode()))

    assert Words(CASE.network).train(CASE.trains[0]) == "train 04703 (07:00 L from Station A)"
    assert {row["trip_id"]: row["trip_short_name"] for row in trips}["c81d"] == "04703"
    assert {row["train"]: row["number"] for row in stops}["west"] == "IC 15"
