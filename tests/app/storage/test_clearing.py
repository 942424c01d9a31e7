"""What is cleared, what never is, and that compacting changes nothing."""

import datetime as dt

import pytest

from app.networks import managing
from app.networks.store import networks
from app.ops import commands
from app.ops.store.backup import back_up
from app.shared.store.tables import utc_now
from app.solves.store import results
from app.storage.housekeeper import Housekeeper
from tests.app.api_client import CLOSURE, created, fields, problem
from tests.app.desk import Desk
from tests.app.feed import DATE, DEMAND, feed
from tests.app.ops.databases import STORED, contents, opened
from tests.app.ops.store_database import ACCOUNT, HOLD
from tests.app.page_text import words
from tests.app.visitors import local_client, log


def later(wall, days):
    """Jobs keep to the machine's clock, so the wall's goes on from there."""
    wall.set(utc_now() + dt.timedelta(days=days))
    return {"before": str((wall.now() - dt.timedelta(days=1)).date())}


def number(address):
    return int(address.rpartition("/")[2])


@pytest.fixture
def desk(api, wall):
    later(wall, 0)
    return Desk(api, "tiny")


def try_out(desk, **budget):
    what_if = created(desk.api.post(f"/timetables/{desk.timetable.id}/what-ifs", json=CLOSURE))
    return desk.solve(what_if, evaluations=5, **budget)


def test_only_results_that_nobody_worked_on_and_no_open_report_has_are_cleared(
    desk, api, client, wall
):
    tried, changed, searched_from = try_out(desk, seeds=2), try_out(desk), try_out(desk)
    own = created(api.post(f"{changed}/plans/hold/changes", json=HOLD))
    searched_on = desk.done(
        api.post(f"{searched_from}/plans/hold/search-on", json={"evaluations": 5})
    )
    unplanned = desk.report(CLOSURE)
    ignored = desk.solve(unplanned, evaluations=5)
    api.post(f"{unplanned}/close").raise_for_status()
    planned = desk.report(CLOSURE)
    passed_over, adopted = desk.solve(planned, evaluations=5), desk.solve(planned, evaluations=5)
    created(desk.adopt(adopted))
    api.post(f"{planned}/close").raise_for_status()
    endless = desk.report({"now": "07:40", "closures": [{"between": ["C", "D"]}]})
    still_open = desk.solve(endless, evaluations=5)
    assert api.read("/clearing", **later(wall, 1))["job_ids"] == []
    before = later(wall, 40)
    evidence = [f"{unplanned}/incident", f"{planned}/incident", "/networks/1/log", own]
    evidence += [
        f"{job}/result" for job in (changed, searched_from, searched_on, adopted, still_open)
    ]
    read = list(map(api.read, evidence))
    assert read[0]["passenger_hours_lost"] > 0
    stored = contents(desk.store)

    preview = api.read("/clearing", **before)
    assert preview["job_ids"] == [number(job) for job in (tried, ignored, passed_over)]
    assert contents(desk.store) == stored
    assert api.post("/clearing", json=before).json() == preview

    def size(rows):
        plans = sum(len(row.content) for row in rows["plans"])
        return plans + sum(len(row.outline) for row in rows["results"])

    assert size(stored) - size(contents(desk.store)) == preview["bytes"]
    assert list(map(api.read, evidence)) == read
    assert api.read(tried)["result_cleared_at"] and not api.read(adopted)["result_cleared_at"]
    for gone in "result", "plans", "plans/hold":
        assert "was cleared on" in problem(api.get(f"{tried}/{gone}"), 404)["detail"]
    assert "they were cleared on" in words(client.get(f"/solves/{number(tried)}"))
    assert f'"/solves/{number(tried)}"' not in client.get("/networks/1").text
    assert log(desk.store)[-1][1] == "storage.clear" and "3 results" in log(desk.store)[-1][2]
    assert api.read("/clearing", **before)["bytes"] == 0
    assert fields(api.post("/clearing", json={"before": str(wall.now().date())})) == ["before"]


def test_a_playbook_goes_only_once_a_later_one_has_solved_its_sections(desk, api, wall):
    def make(start):
        order = {"start": start, "evaluations": 3}
        return created(api.post("/networks/1/playbooks", json=order), 202)

    first = make("07:45")
    desk.work()
    other_hour = make("08:15")
    desk.work()
    again = make("07:45")
    before = later(wall, 40)
    assert api.read("/clearing", **before)["playbook_ids"] == []
    desk.work()
    kept = [api.read(f"{each}/entries") for each in (other_hour, again)]

    gone = api.post("/clearing", json=before).json()

    assert (gone["playbook_ids"], gone["job_ids"]) == ([number(first)], []) and gone["bytes"]
    problem(api.get(first), 404)
    assert [api.read(f"{each}/entries") for each in (other_hour, again)] == kept
    left = contents(desk.store)
    assert [len(left[table]) for table in ("disruptions", "jobs", "results")] == [6, 6, 6]


@pytest.mark.parametrize("database_url", [None])
def test_a_playbook_outlasts_one_for_other_hours_and_no_solve_links_to_a_cleared_one(
    desk, api, client, wall
):
    def make(start):
        api.post("/networks/1/playbooks", json={"start": start, "evaluations": 3})
        desk.work()

    make("07:45")
    page = f"/solves/{number(desk.solve(desk.report(CLOSURE)))}"
    assert "/playbooks/1/sheets/" in client.get(page).text
    api.patch("/networks/1/edits", json={"stations": [{"station": "A", "platforms": 7}]})
    make("08:45")
    before = later(wall, 40)
    assert api.read("/clearing", **before)["playbook_ids"] == []
    make("08:00")

    assert api.post("/clearing", json=before).json()["playbook_ids"] == [1]
    shown = client.get(page).text
    assert "Started from the playbook" in shown and "/playbooks/1/" not in shown


def test_uploads_go_unless_a_network_was_or_is_being_made_from_them(api, store, work, wall):
    def send(content, date=DATE, counts=DEMAND):
        files = {"feed": (f"{len(content)}.zip", content), "demand": (f"{date}.csv", counts)}
        api.post("/imports", files=files, data={"date": date}).raise_for_status()

    imported, waiting = feed(), feed(days=5)
    send(imported)
    work()
    own = {"demand": ("own.csv", DEMAND + b"A,C,7:00,8:00,9")}
    api.put("/networks/1/demand", files=own).raise_for_status()
    used = contents(store)
    send(imported, "2020-01-01", own["demand"][1])
    send(feed(days=3), "2020-01-02", DEMAND + b"A,D,7:00,8:00,9")
    work()
    api.post("/feeds", files={"feed": ("looked-at.zip", feed(days=4))}).raise_for_status()
    send(waiting)
    assert api.read("/clearing", **later(wall, 1))["uploads"] == []
    before = later(wall, 40)

    preview = api.read("/clearing", **before)
    assert set(preview["uploads"]) == {
        f"{len(feed(days=3))}.zip",
        "2020-01-02.csv",
        "looked-at.zip",
    }
    assert api.post("/clearing", json=before).json() == preview

    left = {row.content for row in contents(store)["files"]}
    assert left == {row.content for row in used["files"]} | {waiting}
    work()
    assert [job["state"] for job in api.items("/jobs")] == ["done", "done"]


def test_nothing_goes_until_an_admin_turns_the_retention_on(desk, api, wall):
    job, housekeeper = try_out(desk), Housekeeper(desk.store)
    result = api.read(f"{job}/result")
    later(wall, 400)
    housekeeper.look()
    assert api.read("/retention") == {"days": None} and api.read(f"{job}/result") == result

    assert fields(api.put("/retention", json={"days": 0})) == ["days"]
    api.put("/retention", json={"days": 401}).raise_for_status()
    housekeeper.look()
    assert api.read(f"{job}/result") == result
    api.put("/retention", json={"days": None}).raise_for_status()
    later(wall, 403)
    housekeeper.look()
    assert api.read(f"{job}/result") == result

    api.put("/retention", json={"days": 401}).raise_for_status()
    housekeeper.look()
    problem(api.get(f"{job}/result"), 404)
    assert log(desk.store)[-1][:2] == ("(Turnout)", "storage.clear")


@pytest.mark.parametrize("database_url", [None])
def test_what_a_restore_brings_back_is_not_cleared_again_that_day(
    desk, api, wall, settings, tmp_path, monkeypatch, capsys
):
    result, file = f"{try_out(desk)}/result", tmp_path / "backup"
    api.put("/retention", json={"days": 30}).raise_for_status()
    back_up(desk.store, file)
    later(wall, 40)
    monkeypatch.setenv("TURNOUT_DATA", str(settings.data))

    commands.restore(file, replace=True)

    Housekeeper(desk.store).look()
    assert api.get(result).status_code == 200
    assert "what is over 30 days old" in capsys.readouterr().err
    later(wall, 41)
    Housekeeper(desk.store).look()
    assert api.get(result).status_code == 404


def test_a_compacted_result_is_smaller_and_reads_and_changes_as_before(desk, api, wall):
    job = desk.solve(desk.report(CLOSURE))
    own = created(api.post(f"{job}/plans/hold/changes", json=HOLD))
    loose = contents(desk.store)["plans"]
    addresses = [f"{job}/result", *(f"{job}/plans/{row.id}" for row in loose)]
    read = list(map(api.read, addresses))
    Housekeeper(desk.store).look()
    assert contents(desk.store)["plans"] == loose

    wall.set(utc_now() + dt.timedelta(minutes=61))
    Housekeeper(desk.store).look()

    stored = contents(desk.store)
    assert [row.id for row in stored["plans"]] == [own.rpartition("/")[2]]
    assert 2 * len(stored["plan_bundles"][0].content) < sum(len(row.content) for row in loose)
    assert list(map(api.read, addresses)) == read
    problem(api.get(f"{job}/plans/p999"), 404)


@pytest.mark.parametrize("file", [each for each in STORED if each.stem == "0007"], ids=["0007"])
def test_a_release_s_database_is_compacted_cleared_and_emptied(file, settings, wall):
    with opened(file, settings) as store:
        client, stored = local_client(store, settings), contents(store)
        client.post("/sign-in", data=ACCOUNT)
        wholes = {row.job_id: results.whole(store, row.job_id) for row in stored["results"]}
        wall.set(max(row.created_at for row in stored["jobs"]) + dt.timedelta(days=40))

        Housekeeper(store).look()
        assert len(contents(store)["plan_bundles"]) == len(wholes)
        assert {job_id: results.whole(store, job_id) for job_id in wholes} == wholes

        before = {"before": str(wall.now().date() - dt.timedelta(days=1))}
        gone = client.post("/api/v1/clearing", json=before).json()
        assert gone["uploads"]
        for adoption in stored["adoptions"]:
            assert results.whole(store, adoption.job_id) == wholes[adoption.job_id]

        for each in client.get("/api/v1/disruptions").json()["items"]:
            if each["state"] == "open":
                client.post(f"/api/v1/disruptions/{each['id']}/close").raise_for_status()
        while left := networks.every(store):
            managing.archive(store, "petra", left[0].id)
            managing.remove(store, "petra", left[0].id)
        accounts = {"users", "sessions", "tokens", "sign_in_attempts", "idempotency_keys"}
        assert {table for table, rows in contents(store).items() if rows} <= accounts | {
            "audit_entries"
        }
