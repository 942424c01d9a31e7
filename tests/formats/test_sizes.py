"""A case that no solve could hold is refused as it comes in."""

import sys
from dataclasses import replace

import pytest

from app.cli.main import main
from tests.builders import case, network, passengers, train
from tests.formats.gtfs.small_feeds import trip
from tests.formats.refusals import refusal
from turnout.formats.cases import case_from_bytes, read_case, write_case

FREQUENCIES = "trip_id,start_time,end_time,headway_secs"
SMALL = case(
    network("A-B-C"),
    train("one", "A 07:00, B 07:10, C 07:20"),
    train("two", "A 08:00, B 08:10"),
    demand=[passengers(6, "A-C", "07:00")],
)


@pytest.mark.parametrize(
    ("limit", "size", "what"),
    [
        ("PASSENGERS", 6, "passengers"),
        ("STATIONS", 3, "stations"),
        ("TRAINS", 2, "trains"),
        ("CALLS", 5, "calls of trains"),
        ("SECTION_TRAINS", 2, "trains from A to B"),
    ],
)
def test_a_case_may_reach_each_limit_but_not_pass_it(tmp_path, monkeypatch, limit, size, what):
    write_case(SMALL, path := tmp_path / "case.zip")
    monkeypatch.setenv(f"TURNOUT_MAX_{limit}", str(size))
    assert read_case(path) == SMALL
    monkeypatch.setenv(f"TURNOUT_MAX_{limit}", str(size - 1))

    assert refusal(read_case, path).startswith(
        f"{path}: This gives {size} {what}, and a day may have {size - 1} (TURNOUT_MAX_{limit})."
    )
    assert case_from_bytes(path.read_bytes(), "stored.zip") == SMALL


def test_the_command_refuses_15_million_passengers(tmp_path, monkeypatch, capsys):
    write_case(replace(SMALL, demand=(passengers(10**6, "A-C", "07:00"),) * 15), tmp_path / "case")
    (tmp_path / "d.json").write_text("{}")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["turnout", "solve", "case", "d.json"])

    with pytest.raises(SystemExit, match="2"):
        main()
    assert "15,000,000 passengers, and a day may have 5,000,000" in capsys.readouterr().err


def test_an_endless_name_is_refused(tmp_path):
    write_case(replace(SMALL, trains=(train("t" * 1001, "A 07:00, B 07:10"),)), tmp_path / "case")

    assert "has 1,001 characters, and may have 1,000" in refusal(read_case, tmp_path / "case")


def test_trips_that_are_each_modest_may_not_crowd_one_section(feed):
    trips = [trip(f"t{n}", "A 07:00, B 07:10") for n in range(4)]
    periods = [f"t{n},06:00:0{n},07:00:00,4" for n in range(4)]

    assert "3,600 trains from A to B" in feed.refusal(*trips, frequencies=[FREQUENCIES, *periods])


def test_stations_that_a_repeated_express_passes_count_as_calls(feed, monkeypatch):
    trips = trip("local", "A 06:00, B 06:10, C 06:20, D 06:30"), trip("fast", "A 07:00, D 07:20")
    monkeypatch.setenv("TURNOUT_MAX_CALLS", "30")
    refused = feed.refusal(*trips, frequencies=[FREQUENCIES, "fast,07:00:00,17:00:00,3600"])

    assert "This gives 44 calls of trains" in refused
