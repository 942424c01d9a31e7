"""A test that takes `settings` or `store` runs on SQLite and again on Postgres.

To run on SQLite alone, a module or a folder has its own `database_url` that gives None.
"""

import datetime as dt
import gc
import secrets
import shutil

import pytest

from app.reports import reports
from app.server import create_app
from app.shared import clock
from app.shared.settings import Settings
from app.shared.store.database import Store
from app.shared.store.migrate import migrate
from tests.app.rows import claim
from tests.driven_clock import DrivenClock
from tests.services.postgres import Postgres
from tests.services.redis import Redis
from worker.job import run_job

# A run keeps millions of objects alive, and would spend much of its time looking through them.
gc.set_threshold(50_000, 20, 20)


def pytest_collection_modifyitems(items):
    """The longest go first, or a run would end with one core busy for minutes."""
    items.sort(key=lambda item: item.path.name != "test_three_days.py")


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """An SQLite file on today's schema. A copy is quicker than running the migrations."""
    folder = tmp_path_factory.mktemp("migrated")
    _migrate(Settings(data=folder, database_url=None))
    return folder / "turnout.db"


@pytest.fixture(scope="session")
def migrated_postgres(postgres):
    url = postgres.new_database()
    _migrate(Settings(database_url=url))
    return url


def _migrate(settings):
    store = Store(settings)
    migrate(store)
    store.close()


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request):
    """None for SQLite; else a database's address. It is empty, unless the test takes `store`."""
    if request.param == "sqlite":
        return None
    like = request.getfixturevalue("migrated_postgres") if "store" in request.fixturenames else None
    return request.getfixturevalue("postgres").new_database(like)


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
        secret_key=database_url and secrets.token_hex(32),
        workers=0,
        solve_seconds=0.3,
        examples=False,
    )


@pytest.fixture
def store(settings, migrated):
    if not settings.database_url and not (settings.data / migrated.name).exists():
        settings.data.mkdir(parents=True, exist_ok=True)
        shutil.copy(migrated, settings.data)
    store = Store(settings)
    migrate(store)
    yield store
    store.close()


_built = []


@pytest.fixture
def app(store, settings):
    """Building its routes takes longer than most tests, so they share one, each with its store."""
    if not _built:
        _built.append(create_app(store, settings))
    [app] = _built
    app.state.store, app.state.settings = store, settings
    return app


@pytest.fixture
def work(store):
    """Does every waiting job as a worker would, but in this process."""

    def work():
        while lease := claim(store):
            run_job(store, lease)

    return work


@pytest.fixture
def wall(monkeypatch, tmp_path):
    """The railway's wall clock, in this process. It stands still until a test sets it."""
    driven = DrivenClock(tmp_path / "clock", dt.datetime(2026, 3, 10, 3, tzinfo=dt.UTC))
    monkeypatch.setattr(clock, "now", driven.now)
    return driven


@pytest.fixture(autouse=True)
def at_any_hour(request, monkeypatch):
    """A time that a test types must not be taken for the real one, when it happens to be."""
    if "wall" not in request.fixturenames:
        monkeypatch.setattr(reports, "_TIMELY", 0)
