import datetime as dt
import re
import subprocess
import sys

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import create_engine, text
from sqlalchemy.exc import IntegrityError

from app.jobs.store.tables import JobRow
from app.networks.store.tables import NetworkRow
from app.shared.settings import Settings, read_settings
from app.shared.store.database import NotFoundError, Store
from app.shared.store.migrate import alembic_config, changing_schema, migrate
from app.shared.store.tables import Row, utc_now
from app.solves.store.tables import PlanRow, ResultRow
from tests.app.rows import add_network
from tests.app.server import environment
from tests.builders import example
from turnout.errors import InputError

_RACE = """
import sys
from app.shared.settings import Settings
from app.shared.store.database import Store
from app.shared.store.migrate import migrate
print("ready", flush=True)
sys.stdin.read()
migrate(Store(Settings()))
"""
_FIRST_VERSION = (
    "INSERT INTO jobs (id, kind, budget, priority, state, attempt, stop_requested, activity,"
    " problems, created_at)"
    " VALUES (7, 'solve', '{}', 20, 'done', 1, false, '', '[]', '2026-03-10')",
    "INSERT INTO results VALUES (7, '0.1.0', 1, 4, '', '2026-03-10')",
)


def definitions(engine):
    """Each table and index as a set of clauses, since their order is of no account."""
    query = "SELECT name, sql FROM sqlite_master WHERE sql NOT NULL AND name != 'alembic_version'"
    with engine.connect() as connection:
        return {
            name: {line.strip(", \t").replace('"', "") for line in re.split(r"\n|, ", sql)} - {""}
            for name, sql in connection.execute(text(query))
        }


def test_the_migrations_make_the_tables_that_the_code_uses(store):
    with store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Row.metadata) == []


@pytest.mark.parametrize("database_url", [None])
def test_they_also_agree_on_keys_and_names_which_alembic_does_not_compare(store):
    direct = create_engine("sqlite://")
    Row.metadata.create_all(direct)
    assert definitions(store.engine) == definitions(direct)
    direct.dispose()


def test_migrating_again_keeps_the_data(store):
    case = example("tiny").case
    timetable = add_network(store, case)
    migrate(store)
    assert store.case(timetable.id) == case


def test_a_database_from_a_later_version_is_refused(store):
    with store.transaction() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="later version of Turnout"):
        migrate(store)


def test_a_file_that_is_no_database_is_named(tmp_path):
    (tmp_path / "turnout.db").write_text("Not a database, whatever its name says.")
    with pytest.raises(InputError, match=r"turnout\.db cannot be used"):
        migrate(Store(Settings(data=tmp_path)))


def test_a_data_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Set TURNOUT_DATA"):
        Store(Settings(data=tmp_path / "file" / "data"))


def test_a_bad_setting_is_named(monkeypatch):
    monkeypatch.setenv("TURNOUT_WORKERS", "many")
    with pytest.raises(InputError, match="TURNOUT_WORKERS"):
        read_settings()


def test_references_are_enforced(store):
    with pytest.raises(IntegrityError), store.transaction() as session:
        session.add(PlanRow(job_id=1, id="p1", content=b""))


def test_times_come_back_with_their_zone(store):
    tokyo = utc_now().astimezone(dt.timezone(dt.timedelta(hours=9)))
    with store.transaction() as session:
        session.add(NetworkRow(name="Tokyo", created_at=tokyo))
    assert store.get(NetworkRow, 1).created_at == tokyo


@pytest.mark.parametrize("row_id", [1, 0, -1, 2**70, None])
def test_a_missing_row_is_not_found_whatever_its_id(store, row_id):
    with pytest.raises(NotFoundError, match="There is no network"):
        store.get(NetworkRow, row_id)


def test_text_that_a_database_cannot_hold_is_marked_and_not_a_fault(store):
    with store.transaction() as session:
        session.add(NetworkRow(name="a\x00b\ud800ü"))
    assert store.get(NetworkRow, 1).name == "a\ufffdb\ufffdü"


def test_several_processes_can_migrate_at_once(settings):
    store = Store(settings)
    url = settings.database_url.get_secret_value() if settings.database_url else ""
    env = environment(settings.data, database_url=url)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    processes = [subprocess.Popen([sys.executable, "-c", _RACE], env=env, **pipes) for _ in "abc"]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.close()
    assert [process.wait() for process in processes] == [0, 0, 0]
    with store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Row.metadata) == []
    store.close()


def test_the_first_versions_jobs_and_results_survive_the_upgrade(settings):
    store = Store(settings)
    with changing_schema(store) as connection:
        command.upgrade(alembic_config(connection), "0001")
        for statement in _FIRST_VERSION:
            connection.execute(text(statement))
    migrate(store)
    assert (store.get(JobRow, 7).state, store.get(JobRow, 7).seeds) == ("done", 1)
    assert store.get(ResultRow, 7).revision == 4
    store.close()


@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [
        ("DATABASE_URL", "mysql://me:hunter2@localhost/turnout", "like postgresql://"),
        ("DATABASE_URL", "postgresql://me:hunter2@localhost:port/turnout", "like postgresql://"),
        ("REDIS_URL", "redis://:hunter2@localhost", "need TURNOUT_DATABASE_URL"),
    ],
)
def test_a_bad_address_is_named_without_its_password(monkeypatch, variable, value, cause):
    monkeypatch.setenv(f"TURNOUT_{variable}", value)
    with pytest.raises(InputError, match=f"TURNOUT_{variable}: .*{cause}") as refusal:
        read_settings()
    assert "hunter2" not in str(refusal.value)


def test_a_database_that_is_not_there_is_named_without_its_password(postgres):
    url = postgres.url("absent").replace("turnout@", "turnout:hunter2@")
    with pytest.raises(InputError, match='"absent" does not exist') as refusal:
        migrate(Store(Settings(database_url=url)))
    assert "hunter2" not in str(refusal.value)
