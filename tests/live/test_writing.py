import csv
import io
import zipfile
from dataclasses import replace

import gtfs_guru
import pytest
from google.transit.gtfs_realtime_pb2 import Alert, FeedMessage

from tests.builders import at, bus, closure, delay, empty, example, plan, service, shifted
from tests.feeds import FEEDS, imported, needs_feeds
from tests.live.small_feeds import DAY, DOWN, LINE, UP, moment, posix, realtime_errors
from turnout.errors import InputError
from turnout.formats.disruptions import read_disruption
from turnout.formats.gtfs import import_gtfs
from turnout.live.alerts import alerts
from turnout.live.decoding import decode
from turnout.live.exports import as_csv, as_gtfs
from turnout.live.reading import match_feed
from turnout.live.simulation import simulated_feed
from turnout.live.trip_updates import trip_updates
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.solve import solve

CUT = plan(
    service("up", "A 07:00, B 07:10"),
    service("up", "C 07:27, D 07:37"),
    bus("B 07:15, C 07:26", id="bus-1"),
    empty("B 07:20, A 07:30"),
    cancelled=("down",),
)


def updates(of):
    feed = FeedMessage.FromString(trip_updates(LINE, of, DAY, moment("07:05")))
    return {entity.trip_update.trip.trip_id: entity.trip_update for entity in feed.entity}


def test_the_two_parts_of_a_cut_train_are_not_one_trip():
    found = updates(CUT)
    assert set(found) == {"up", "up/C", "bus-1", "down"}
    first, second, cancelled = found["up"], found["up/C"], found["down"].trip
    assert [
        (stop.stop_sequence, stop.stop_id, stop.schedule_relationship == stop.SKIPPED)
        for stop in first.stop_time_update
    ] == [(10, "A1", False), (20, "B1", False), (30, "C1", True), (40, "D1", True)]
    assert second.trip.schedule_relationship == second.trip.NEW
    assert [(stop.stop_id, stop.departure.time) for stop in second.stop_time_update] == [
        ("C1", posix("07:27")),
        ("D1", posix("07:37")),
    ]
    assert cancelled.schedule_relationship == cancelled.CANCELED
    assert cancelled.start_date == "20260310"


def test_a_train_that_has_recovered_says_so():
    caught_up = plan(service("down", "D 07:07, (C) 07:15, B 07:24-07:25, A 07:35"))
    stops = updates(caught_up)["down"].stop_time_update
    assert [stop.departure.delay for stop in stops] == [120, 0, 0]
    assert all(stop.departure.HasField("delay") for stop in stops)


def test_an_alert_names_route_and_stop_together():
    closures = closure("B-C", "07:05", "08:05", end_assumed=True), closure("D", "09:00", "10:00")
    feed = FeedMessage.FromString(alerts(LINE, closures, CUT, DAY, moment("07:05")))
    found = {entity.id: entity.alert for entity in feed.entity}
    stretch, station = found["closure-1"], found["closure-2"]
    assert [(e.route_id, e.stop_id) for e in stretch.informed_entity] == [("r", "B1"), ("r", "C1")]
    assert (stretch.effect, station.effect) == (Alert.REDUCED_SERVICE, Alert.NO_SERVICE)
    assert not stretch.active_period[0].HasField("end")
    assert {alert.description_text.translation[0].text for alert in found.values()} >= {
        "No trains between Station B and Station C from 07:05 until further notice.",
        "The 07:05 L from Station D is cancelled.",
        "The 07:00 L from Station A does not stop at Station C and Station D.",
    }


def test_the_table_has_every_stop_that_is_made_or_lost():
    rows = list(csv.DictReader(io.StringIO(as_csv(LINE, CUT).decode())))
    assert [(row["train"], row["station"], row["status"], row["arrival"]) for row in rows] == [
        ("up", "A", "as published", "07:00:00"),
        ("up", "B", "as published", "07:10:00"),
        ("", "B", "added", "07:15:00"),
        ("", "C", "added", "07:26:00"),
        ("", "B", "added", "07:20:00"),
        ("", "A", "added", "07:30:00"),
        ("up", "C", "retimed", "07:27:00"),
        ("up", "D", "retimed", "07:37:00"),
        *(("down", station, "cancelled", "") for station in "DBA"),
    ]


def test_the_static_feed_imports_as_the_plan(tmp_path):
    (tmp_path / "plan.zip").write_bytes(as_gtfs(LINE, CUT, DAY))
    trains = import_gtfs(tmp_path / "plan.zip", DAY, routes=["r", "replacement-buses"]).case.trains
    assert [(train.id, train.departure, train.arrival) for train in trains] == [
        ("up", at("07:00"), at("07:10")),
        ("bus-1", at("07:15"), at("07:26")),
        ("up/C", at("07:27"), at("07:37")),
    ]
    with zipfile.ZipFile(tmp_path / "plan.zip") as packed:
        assert b"up/C,07:27:00,07:27:00,C1,30,0,0" in packed.read("stop_times.txt")


def test_a_static_feed_needs_coordinates():
    with pytest.raises(InputError, match="missing for Station A"):
        as_gtfs(example("tiny").case, Plan(), DAY)


def test_a_simulated_delay_shows_once_it_is_due_and_on_top_of_the_plan():
    def late_at(time, working):
        content = simulated_feed(LINE, working, [delay("up", 1, 8)], DAY, at(time))
        live = match_feed(decode(content), LINE)
        assert live.now == at(time)
        return len(live.matched), live.late()

    assert late_at("06:32", Plan()) == (1, ())
    assert late_at("07:09", Plan()) == (2, ())
    assert late_at("07:10", Plan()) == (2, (delay("up", 1, 8),))
    assert late_at("07:38", Plan()) == (1, (delay("up", 2, 8),))
    held = plan(shifted(DOWN, 600), shifted(UP, 180))
    assert set(late_at("07:10", held)[1]) == {delay("up", 1, 8), delay("down", 0, 10)}


def vaud():
    situation = example("vaud", "lau-ren-sudden")
    return situation, as_gtfs(situation.case, Plan(), DAY)


def caltrain():
    case = imported("caltrain")
    disruption = read_disruption(FEEDS / "caltrain/disruptions/palo-alto.json", case)
    return Situation(case, disruption), (FEEDS / "caltrain/gtfs.zip").read_bytes()


@pytest.mark.parametrize("railway", [vaud, pytest.param(caltrain, marks=needs_feeds)])
def test_a_plans_feeds_pass_the_validators_and_read_back_as_the_plan(railway, tmp_path):
    situation, published = railway()
    case, day = situation.case, situation.case.settings.date or DAY
    result = solve(situation, Budget(evaluations=60, interim_results=False))
    chosen, made = result.plan(result.recommended[0].plan), moment(situation.now, case, day)
    content = trip_updates(case, chosen, day, made)
    told = alerts(case, situation.disruption.restrictions, chosen, day, made)
    assert realtime_errors(tmp_path, published, content, told, made) == {}
    (tmp_path / "plan.zip").write_bytes(as_gtfs(case, chosen, day))
    assert gtfs_guru.validate(str(tmp_path / "plan.zip"), date=str(day)).errors() == []

    live = match_feed(decode(content), case)
    assert set(live.cancelled) == set(chosen.cancelled)
    assert {each.reason for each in live.unmatched} == {"added"}
    assert live.skipped_beyond(case, chosen) == {}
    start = posix(0, case, day)
    published = [
        (stop.arrival.time - start, stop.departure.time - start)
        for entity in decode(content).entity
        for stop in entity.trip_update.stop_time_update
        if stop.schedule_relationship != stop.SKIPPED
    ]
    planned = [m for m in movements(case, chosen) if not m.as_published and m.kind != "empty"]
    visits = [(m.train, visit) for m in planned for visit in m.visits if visit.stops]
    assert sorted(published) == sorted((visit.arrival, visit.departure) for _, visit in visits)
    read = {
        (running.train.id, position, times)
        for running in live.matched
        for position, times in running.times.items()
        if running.train.calls[position].stops and position not in running.skipped
    }
    assert set() < read <= {(t.id, v.position, (v.arrival, v.departure)) for t, v in visits if t}


def test_no_cell_of_the_static_feed_runs_and_its_ids_are_those_of_the_updates(tmp_path):
    first = replace(UP.calls[0], stop_id="@SUM(1)")
    risky = replace(UP, calls=(first, *UP.calls[1:]), trip_id="=1+1", route_id="-7aQ", line="+S1")
    stations = (replace(each, name=f"={each.code}") for each in LINE.network.stations)
    case = replace(LINE, network=replace(LINE.network, stations=tuple(stations)), trains=(risky,))
    late = plan(shifted(risky, 300))
    (path := tmp_path / "plan.zip").write_bytes(as_gtfs(case, late, DAY))
    with zipfile.ZipFile(path) as packed:
        texts = [packed.read(name).decode() for name in packed.namelist()]
    cells = {cell for text in texts for row in csv.reader(io.StringIO(text)) for cell in row}
    [entity] = FeedMessage.FromString(trip_updates(case, late, DAY, moment("06:55"))).entity
    said, again = entity.trip_update, import_gtfs(path, DAY).case
    ids = said.trip.trip_id, said.trip.route_id, said.stop_time_update[0].stop_id

    assert {cell for cell in cells if cell.startswith(("=", "+", "-", "@"))} == {"-7aQ"}
    assert ids == ("_=1+1", "-7aQ", "_@SUM(1)")
    assert {*ids, "\N{WORD JOINER}=A", "\N{WORD JOINER}+S1"} <= cells
    assert {each.name for each in again.network.stations} == {"=A", "=B", "=C", "=D"}
    assert gtfs_guru.validate(str(path)).error_count == 0
