"""A test that takes `settings` or `store` runs on SQLite and again on Postgres.

To run on SQLite alone, a module or a folder defines its own `database_url` that gives None.
"""

import pytest

from app.settings import Settings
from app.store.database import Store
from app.store.migrate import migrate
from tests.app.kit import claim
from tests.services.postgres import Postgres
from tests.services.redis import Redis
from worker.job import run_job


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request):
    """None for SQLite; else the address of an empty database."""
    if request.param == "sqlite":
        return None
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def redis_server():
    with Redis() as server:
        yield server


@pytest.fixture
def redis_url(redis_server):
    return redis_server.url


@pytest.fixture
def settings(tmp_path, database_url):
    return Settings(
        data=tmp_path / "data",
        database_url=database_url,
        redis_url=None,
        workers=0,
        solve_seconds=0.3,
        examples=False,
    )


@pytest.fixture
def store(settings):
    store = Store(settings)
    migrate(store)
    yield store
    store.close()


@pytest.fixture
def work(store):
    """Does every waiting job as a worker would, but in this process."""

    def work():
        while lease := claim(store):
            run_job(store, lease)

    return work
