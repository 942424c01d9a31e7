"""Databases of released versions must open whole, for ever."""

import datetime as dt
import sqlite3
from contextlib import closing

import pytest
from alembic import command
from sqlalchemy import text

from app.networks.store.networks import current_timetable
from app.shared.store.database import Store
from app.shared.store.migrate import alembic_config, changing_schema, migrate
from app.solves.solves import find_solve
from app.solves.store import results
from tests.app.feed import DATE, DEMAND, feed
from tests.app.ops.databases import STORED, contents, opened
from tests.app.ops.store_database import ACCOUNT, EDITS
from tests.app.rows import claim
from tests.app.visitors import local_client
from turnout.evaluate import evaluate
from turnout.formats.cases import case_to_bytes
from turnout.formats.gtfs import import_gtfs
from worker.job import run_job

_IMPORTED_BY_0004 = (
    "INSERT INTO networks (name, created_at) VALUES ('Old', '2026-03-10')",
    *[
        "INSERT INTO uploads (date, routes, feed_name, feed, demand_name, demand, created_at)"
        " VALUES ('2026-03-10', '[]', 'valley.zip', :feed, 'counts.csv', :demand, '2026-03-10')"
    ]
    * 2,
    "INSERT INTO timetables (network_id, version, date, case_zip, notes, upload_id, created_at)"
    " VALUES (1, 1, '2026-03-10', :case, '[]', 2, '2026-03-10')",
)


def counts_in(file):
    with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as connection:
        tables = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
        names = {name for (name,) in connection.execute(tables)} - {"alembic_version"}
        return {n: connection.execute(f"SELECT count(*) FROM {n}").fetchone()[0] for n in names}


@pytest.fixture(params=STORED, ids=lambda file: file.stem)
def file(request):
    return request.param


@pytest.fixture
def upgraded(file, settings):
    with opened(file, settings) as store:
        yield store


def test_a_stored_database_opens_whole(file, upgraded, settings):
    before = counts_in(file)
    assert all(before.values())
    after = contents(upgraded)
    assert {name: len(after[name]) for name in before} == before

    client = local_client(upgraded, settings)
    assert client.post("/sign-in", data=ACCOUNT, follow_redirects=False).status_code == 303

    def read(address):
        return client.get(f"/api/v1{address}").raise_for_status().json()

    failed, waiting, done = (
        read(f"/jobs?state={state}")["items"][-1] for state in ("failed", "queued", "done")
    )
    assert "not a GTFS feed" in client.get(f"/imports/{failed['id']}").text
    plans = read(f"/jobs/{done['id']}/result")["plans"]
    assert plans
    for plan in plans:
        client.get(f"/solves/{done['id']}/plans/{plan['id']}").raise_for_status()
    run_job(upgraded, claim(upgraded))
    assert read(f"/jobs/{waiting['id']}/result")["recommended"]


@pytest.mark.parametrize("file", [file for file in STORED if file.stem >= "0005"])
def test_a_stored_network_keeps_its_feed_edits_and_counts(upgraded, settings):
    client = local_client(upgraded, settings)
    client.post("/sign-in", data=ACCOUNT)
    job = client.post("/api/v1/networks/2/days", json={"date": DATE}).raise_for_status().json()
    while lease := claim(upgraded):
        run_job(upgraded, lease)
    timetable = client.get(f"/api/v1/jobs/{job['id']}").json()["timetable_id"]

    assert client.get("/api/v1/networks/2/edits").json().items() >= EDITS.items()
    assert upgraded.case(timetable).network.section("A", "B").tracks == 1
    assert "E" not in upgraded.case(timetable).network.station
    report = client.get(f"/api/v1/timetables/{timetable}/report").json()
    assert [name["name"] for name in report["unmapped"]] == ["Birk"]


@pytest.mark.parametrize("file", [file for file in STORED if file.stem == "0007"])
def test_a_stored_merge_of_distant_stations_outlasts_an_edit_and_a_new_one_is_refused(
    upgraded, settings
):
    client, address = local_client(upgraded, settings), "/api/v1/networks/2/edits"
    client.post("/sign-in", data=ACCOUNT)
    client.patch(address, json={"stations": [{"station": "A", "platforms": 7}]}).raise_for_status()
    whole = client.get(address).json() | {"stations": [{"station": "A", "platforms": 8}]}
    client.put(address, json=whole).raise_for_status()
    refused = client.patch(address, json={"merges": [{"station": "A", "into": "B"}]})
    stations = upgraded.case(current_timetable(upgraded, 2).id).network.station

    assert (sorted(stations), stations["A"].platforms) == (["A", "B", "C", "D"], 8)
    assert refused.status_code == 422 and "at most 2 km is allowed" in refused.text


@pytest.mark.parametrize("file", [file for file in STORED if file.stem >= "0006"])
def test_a_stored_solve_keeps_the_live_data_and_the_plan_that_it_started_from(upgraded, settings):
    client = local_client(upgraded, settings)
    client.post("/sign-in", data=ACCOUNT)
    state = client.get("/api/v1/networks/3/live").json()
    assert (state["clock"], state["working"]["plan_id"]) == ("07:40:00", "rule_of_thumb")
    solve = find_solve(upgraded, client.get("/api/v1/jobs?state=done").json()["items"][0]["id"])
    assert solve.situation.working and solve.situation.disruption.delays
    assert "Keep the orders that stand" in client.get(f"/solves/{solve.job.id}").text
    for plan in results.whole(upgraded, solve.job.id).plans:
        assert evaluate(solve.situation, plan).feasible


@pytest.mark.parametrize("file", [file for file in STORED if file.stem >= "0007"])
def test_a_stored_playbook_keeps_its_sheets_and_a_solve_starts_from_it(upgraded, settings):
    client = local_client(upgraded, settings)
    client.post("/sign-in", data=ACCOUNT)
    assert client.get("/playbooks/1/sheets").text.count("of 3 by harm") == 3
    lease = claim(upgraded)
    run_job(upgraded, lease)
    for page in "", "/plans/hold/tell", "/plans/hold/why":
        assert "Started from the playbook" in client.get(f"/solves/{lease.job_id}{page}").text


@pytest.mark.parametrize("file", [file for file in STORED if file.stem >= "0007"])
def test_a_stored_search_around_locks_keeps_them(upgraded):
    (job_id,) = (job.id for job in contents(upgraded)["jobs"] if job.locks)
    situation = find_solve(upgraded, job_id).situation
    assert situation.locks and situation.own_plan
    for plan in results.whole(upgraded, job_id).plans:
        assert evaluate(situation, plan).feasible


def test_an_import_of_a_release_without_recipes_can_be_edited_and_serves_other_days(
    settings, tmp_path
):
    (tmp_path / "valley.zip").write_bytes(feed())
    case = case_to_bytes(import_gtfs(tmp_path / "valley.zip", dt.date.fromisoformat(DATE)).case)
    with closing(Store(settings)) as store:
        with changing_schema(store) as connection:
            command.upgrade(alembic_config(connection), "0004")
            for statement in _IMPORTED_BY_0004:
                connection.execute(
                    text(statement), {"feed": feed(), "demand": DEMAND, "case": case}
                )
        migrate(store)
        client = local_client(store, settings)
        edits = {"sections": [{"between": ["A", "B"], "tracks": 1}]}
        client.patch("/api/v1/networks/1/edits", json=edits).raise_for_status()
        client.post("/api/v1/networks/1/days", json={"date": DATE}).raise_for_status()
        run_job(store, claim(store))
        day = store.case(current_timetable(store, 1).id)

    assert (len(day.trains), sum(row.passengers for row in day.demand)) == (30, 1800)
    assert day.network.section("A", "B").tracks == 1
