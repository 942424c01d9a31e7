"""Live data as the start of solves, its alerts, and rehearsals."""

import datetime as dt
import json
import time

import pytest

from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.live.poller import due, poll
from app.networks.examples import load_examples
from app.networks.overview import starting_point
from app.reports.store.tables import DisruptionRow
from app.shared.store.tables import utc_now
from app.solves.store import starts
from tests.app.api_client import created, fields, problem
from tests.app.desk import Desk
from tests.app.rows import job
from tests.builders import EXAMPLES, at, delay
from tests.cli.test_solving import turnout
from tests.feeds import FEEDS, imported, needs_feeds
from tests.live.small_feeds import feed, late, posix, update
from turnout.evaluate import evaluate
from turnout.live.reading import read_live
from turnout.model.budget import Budget
from turnout.solve import solve

on_sqlite = pytest.mark.parametrize("database_url", [None])
CLOSURE = {"now": "07:41", "closures": [{"between": ["F", "G"], "end": "08:10"}]}
GONE = update("H0800", schedule_relationship="CANCELED")


@pytest.fixture
def desk(api):
    return Desk(api)


def alerts(desk):
    return [each for each in desk.api.items("/disruptions") if each["is_alert"]]


@on_sqlite
def test_a_solve_starts_from_live_data_and_keeps_it(api, desk):
    data = desk.send("07:43", ("H0740", "G", 2), more=[GONE, update("ghost")])["data"]
    assert data["unmatched_trips"] == [{"trip": "ghost", "reason": "unknown"}]
    job = created(api.post(f"{desk.report(CLOSURE)}/solves", json={"evaluations": 30}), 202)
    desk.send("07:44")
    desk.work()
    situation, result = desk.solved(job)
    assert api.read(f"{job}/result")["live"] == {"matched": 2, "unmatched": 1}
    assert (situation.now, situation.disruption.delays) == (at("07:43"), (delay("H0740", 1, 2),))
    assert all("H0800" in plan.cancelled for plan in result.plans)
    start = api.read(f"{job}/start")
    assert (start["disruption"]["now"], start["cancelled"]) == ("07:43", ["H0800"])
    stored = desk.store.get(JobRow, 1)
    again = solve(starts.situation(desk.store, stored), Budget(**stored.budget))
    assert again.plans == result.plans


@on_sqlite
def test_trouble_that_is_over_is_solved_without_live_data(api, desk):
    desk.send("09:30", more=[GONE])
    assert "live" not in api.read(f"{desk.solve(desk.report(CLOSURE))}/result")


@on_sqlite
def test_a_plan_that_the_clock_has_left_behind_is_not_adopted(desk):
    desk.send("07:41")
    job = desk.solve(desk.report(CLOSURE))
    desk.send("07:58")
    assert "it is now 07:58" in problem(desk.adopt(job), 409)["detail"]


@on_sqlite
def test_bad_and_older_feeds_leave_the_last_good_one(api, desk, monkeypatch):
    address = f"{desk.network}/live"
    good = desk.send("07:43", ("H0740", "G", 2))["data"]["late"]
    problem(api.post(address, content=b"rubbish"), 422)
    monkeypatch.setenv("TURNOUT_MAX_LIVE_MB", "1")
    problem(api.post(address, content=bytes(1_000_001)), 413)
    assert desk.send("07:42")["data"]["late"] == good != []
    assert api.delete(address).status_code == 204
    assert desk.state()["data"] is None


@on_sqlite
@pytest.mark.parametrize(("age", "is_stale"), [(5, False), (200, True)])
def test_age_is_that_of_the_data_not_of_its_arrival(api, desk, age, is_stale):
    made = utc_now() - dt.timedelta(seconds=age)
    state = api.post(f"{desk.network}/live", content=feed(timestamp=int(made.timestamp()))).json()
    assert state["is_stale"] == is_stale and state["data"]["age_seconds"] >= age


@on_sqlite
def test_the_same_feed_again_is_no_news(desk):
    first = desk.send("07:43")["data"]
    assert desk.send("07:43")["data"]["received_at"] == first["received_at"]


def test_a_delay_that_will_spread_raises_one_alert_with_its_solve(desk):
    assert desk.send("07:40", ("A0730", "D", 3))["alert"] is None
    alert = desk.send("07:41", ("A0730", "D", 12))["alert"]
    for clock, minutes in ("07:42", 12), ("07:43", 20), ("07:52", 14):
        assert desk.send(clock, ("A0730", "D", minutes))["alert"] == alert
    assert len(alerts(desk)) == len(jobs.waiting(desk.store)) == 1

    worse = desk.send("07:53", ("A0730", "D", 20))["alert"]
    assert [each["state"] for each in alerts(desk)] == ["open", "replaced"]
    desk.work()
    created(desk.adopt(f"/jobs/{worse['job_id']}"))
    assert desk.send("08:04", ("A0730", "E", 19))["alert"] is None


@on_sqlite
def test_a_rehearsal_plays_a_copy_on_its_own_clock(api, desk):
    chosen = {"train": "A0730", "station": "D", "minutes": 12}
    order = {"time": "07:35", "speed": 0, "delays": [chosen]}
    copy = created(api.post(f"{desk.network}/rehearsal", json=order))
    assert api.read(copy)["name"].startswith("Rehearsal: ")
    assert api.read(f"{copy}/live")["data"]["late"] == []
    state = api.patch(f"{copy}/rehearsal", json={"time": "07:41", "speed": 60}).json()
    assert state["data"]["late"] == [{"train": "A0730", "station": "D", "seconds": 720}]
    assert state["alert"] and desk.state()["data"] is None
    time.sleep(0.1)
    for source in due(desk.store):
        poll(desk.store, source)
    assert api.read(f"{copy}/live")["data"]["made_at"] > state["data"]["made_at"]

    problem(api.patch(f"{copy}/rehearsal", json={"time": "07:00"}), 409)
    problem(api.put(f"{copy}/live/source", json={"is_public": True}), 409)
    problem(api.post(f"{copy}/live", content=desk.feed("07:50")), 409)
    problem(api.patch(f"{desk.network}/rehearsal", json={}), 404)
    assert fields(api.post(f"{copy}/rehearsal", json={"time": "30:00"})) == ["time"]
    assert created(api.post(f"{copy}/rehearsal", json={"time": "07:00", "speed": 0})) == copy
    afresh = api.read(f"{copy}/live")
    assert (afresh["clock"], afresh["alert"]) == ("07:00:00", None)


@on_sqlite
def test_the_examples_rehearsal_costs_one_solve_and_waits_its_turn(api, store, settings):
    for _ in range(2):
        load_examples(store, settings)
        for source in due(store):
            poll(store, source)
    featured, alert = jobs.waiting(store)
    assert store.get(DisruptionRow, job(store, featured).disruption_id).example == "lau-ren-sudden"
    assert starting_point(store).example == "vaud"
    [copy] = [each for each in api.items("/networks") if each["example"] == "rehearsal"]
    assert api.read(f"/networks/{copy['id']}/live")["alert"]["job_id"] == alert
    assert due(store) == []


def test_the_command_solves_from_a_file_of_live_data(tmp_path):
    updates = update("A0730", late("D", 600)), update("ghost"), GONE
    (tmp_path / "live.pb").write_bytes(feed(*updates, timestamp=posix("07:41")))
    options = "--live", tmp_path / "live.pb", "--evaluations", 20, "-o", tmp_path / "result.json"
    solved = turnout("solve", EXAMPLES / "dense", *options)
    assert solved.returncode == 0 and "no such trip: ghost" in solved.stderr
    result = json.loads((tmp_path / "result.json").read_text())
    assert result["live"] == {"matched": 2, "unmatched": 1}
    assert result["hold"]["cancelled"] == ["H0800"]
    assert result["hold"]["figures"]["worst_delay_minutes"] >= 10


@needs_feeds
def test_caltrains_capture_matches_every_trip():
    live = read_live(FEEDS / "caltrain/trip-updates.pb", imported("caltrain"))
    assert (len(live.matched), live.unmatched, live.stops_ignored) == (25, (), 0)


@needs_feeds
def test_barts_real_disruption_gives_checked_recommendations():
    case = imported("bart-2019")
    live = read_live(FEEDS / "bart-2019/trip-updates.pb", case)
    assert (len(live.matched), [*map(len, live.reasons.values())]) == (65, [8, 18])
    situation = live.situation(case)
    result = solve(situation, Budget(evaluations=30, interim_results=False))
    best = result.plan(result.recommended[0].plan)
    assert evaluate(situation, best).feasible
    assert best.scores.passenger_minutes < result.hold.scores.passenger_minutes
