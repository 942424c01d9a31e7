"""Renaming, archiving and removing a network."""

import datetime as dt
import re
from contextlib import closing

import pytest
from fastapi.routing import iter_route_contexts

from app.live import poller
from app.networks import managing
from app.networks.examples import load_examples
from app.networks.store import networks
from app.shared.store.database import Store
from tests.app.api_client import CLOSURE, created, fields, problem
from tests.app.desk import Desk
from tests.app.feed import DATE, DEMAND, MARKUP, feed
from tests.app.ops.databases import contents
from tests.app.ops.store_database import HOLD
from tests.app.page_text import words
from tests.app.rows import claim
from tests.app.running import Running
from tests.app.visitors import log
from worker.job import run_job


@pytest.fixture
def elsewhere(store, settings):
    """Another server's view of the same database."""
    with closing(Store(settings)) as other:
        yield other


def test_a_new_name_shows_at_once_on_every_server_and_stays_text(client, api, solved, elsewhere):
    pages = "/networks/1", "/networks/1/log", "/networks/1/versions", "/solves/1"
    old = api.read("/networks/1")["name"]
    assert all(old in client.get(page).text for page in pages)

    managing.rename(elsewhere, "petra", 1, f"  Hill \n {MARKUP} ")

    assert api.read("/networks/1")["name"] == f"Hill {MARKUP}"
    for page in map(client.get, pages):
        assert MARKUP not in page.text and page.text.count("Hill &lt;img") >= 2
    assert api.items("/networks/1/log")[0]["text"] == f"Renamed from “{old}” to “Hill {MARKUP}”"
    for name in " ", "x" * 81, "a\x00b":
        assert fields(api.patch("/networks/1", json={"name": name})) == ["name"]


def test_an_archived_network_can_be_read_but_nothing_happens_on_it(api, client, store, wall, work):
    desk = Running(api, wall, hours=(6, 9))
    desk.at("07:00")
    report = desk.close_line(end="08:00")
    what_if = desk.report({"closures": [{"between": ["A", "B"], "start": "08:00"}]}, "what-ifs")
    job = desk.plan(report)
    tried = created(api.post(f"{what_if}/solves", json={"evaluations": 5}), 202)
    work()
    refused = problem(api.post("/networks/1/archive"), 409)
    assert "has 1 open report and 1 working plan" in refused["detail"]
    api.post(f"{report}/close").raise_for_status()
    api.post("/networks/1/rehearsal", json={"time": "07:00"}).raise_for_status()
    playbook = created(api.post("/networks/1/playbooks", json={"start": "07:30"}), 202)
    api.put("/networks/1/live/source", json={"is_public": True}).raise_for_status()
    public = "/public/networks/1/realtime/alerts.pb"
    api.get(public).raise_for_status()

    assert api.post("/networks/1/archive").json()["archived_at"]

    problem(api.get(public), 404)
    assert api.items("/networks") == [] and poller.due(store) == [] and claim(store) is None
    assert [each["id"] for each in api.items("/networks", archived=True)] == [2, 1]
    desk.at("07:00", "2026-03-13")
    desk.keep()
    assert desk.state()["day"] == DATE and api.read(f"{job}/result")["plans"]
    assert "was archived on 2026-03-10" in words(client.get("/networks/1"))
    for response in (
        api.post(
            "/timetables/1/what-ifs", json={"closures": [{"between": ["A", "B"]}], "now": "07:00"}
        ),
        api.post(f"{what_if}/solves"),
        api.post(f"{tried}/plans/hold/changes", json=HOLD | {"train": "down-480"}),
        api.post(f"{playbook}/retry"),
        api.post("/networks/1/playbooks", json={"start": "07:30"}),
        api.post("/networks/1/days", json={"date": DATE}),
        api.post("/networks/1/rehearsal", json={"time": "07:00"}),
        api.patch("/networks/1/edits", json={"stations": [{"station": "A", "platforms": 7}]}),
    ):
        assert "is archived" in problem(response, 409)["detail"]

    assert api.post("/networks/1/unarchive").json()["archived_at"] is None
    assert desk.state()["day"] == "2026-03-13" and api.get(public).status_code == 200
    api.post("/networks/1/rehearsal", json={"time": "07:00"}).raise_for_status()
    assert [each["id"] for each in api.items("/networks")] == [2, 1]


def test_removing_takes_all_that_is_its_own_and_nothing_that_is_shared(api, store, work):
    shared = api.post("/feeds", files={"feed": ("valley.zip", feed())}).json()["id"]
    api.post("/imports", data={"date": DATE, "feed_id": shared}).raise_for_status()
    work()
    before = contents(store)
    counts = {"demand": ("counts.csv", DEMAND)}
    api.post("/imports", files=counts, data={"date": DATE, "feed_id": shared}).raise_for_status()
    work()
    other = {"feed": ("other.zip", feed(days=3))}
    api.post("/imports", files=other, data={"date": DATE, "network_id": 2}).raise_for_status()
    work()
    api.post("/networks/2/rehearsal", json={"time": "07:00"}).raise_for_status()
    assert "Archive it first" in problem(api.delete("/networks/2"), 409)["detail"]

    api.post("/networks/2/archive").raise_for_status()
    assert api.delete("/networks/2").status_code == 204

    assert contents(store) | {"audit_entries": []} == before | {"audit_entries": []}
    assert log(store)[-1] == ("(local)", "network.remove", "network 2: Valley Railway")


@pytest.mark.parametrize("database_url", [None])
def test_no_address_of_a_network_answers_once_another_server_has_removed_it(
    app, api, client, elsewhere
):
    desk = Desk(api, "tiny")
    report = desk.report(CLOSURE)
    created(desk.adopt(desk.solve(report)))
    api.post(f"{report}/close").raise_for_status()
    named = r"{(network|timetable|job|disruption|adoption)_id}"
    addresses = {
        re.sub(named, "1", route.path).replace("{plan_id}", "hold")
        for route in iter_route_contexts(app.routes)
        if re.search(named, route.path) and "GET" in route.methods
    }
    there = [each for each in addresses if client.get(each, params={"hour": 8}).status_code == 200]
    assert len(there) > 60

    managing.archive(elsewhere, "petra", 1)
    managing.remove(elsewhere, "petra", 1)

    answers = {each: client.get(each, params={"hour": 8}).status_code for each in there}
    assert {each: status for each, status in answers.items() if status != 404} == {}


def test_a_worker_outlives_the_network_of_its_job(api, store, timetable, monkeypatch):
    what_if = created(api.post(f"{timetable}/what-ifs", json=CLOSURE))
    api.post(f"{what_if}/solves", json={"evaluations": 5, "seeds": 2}).raise_for_status()
    lease = claim(store, dt.timedelta(minutes=1))

    def remove_meanwhile(*_):
        managing.archive(store, "petra", 1)
        managing.remove(store, "petra", 1)

    monkeypatch.setattr("app.solves.store.results._Packed.__init__", remove_meanwhile)
    run_job(store, lease)
    assert contents(store)["jobs"] == []


@pytest.mark.parametrize("database_url", [None])
def test_a_removed_example_stays_away(store, settings):
    def left_after_removing(example):
        [network] = (each for each in networks.every(store) if each.example == example)
        managing.archive(store, "petra", network.id)
        managing.remove(store, "petra", network.id)
        load_examples(store, settings)
        return {each.example for each in networks.every(store)}

    load_examples(store, settings)
    assert left_after_removing("rehearsal") == {"vaud", "dense", "madrid", "tiny"}
    assert left_after_removing("vaud") == {"dense", "madrid", "tiny"}
