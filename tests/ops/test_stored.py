"""Databases of released versions must open whole, for ever."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from app.store.backup import restore
from app.store.database import Store
from app.store.migrate import migrate
from tests.app.kit import claim
from tests.ops.kit import STORED, contents, local_client
from tests.ops.store_database import ACCOUNT
from worker.job import run_job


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
    """The migrations run on its rows: in the file itself on SQLite, and in a copy on Postgres."""
    with closing(Store(settings)) as store:
        if store.is_postgres:
            restore(store, file)
        else:
            shutil.copy(file, store.place)
            migrate(store)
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
