import datetime as dt
import sqlite3
import subprocess
from contextlib import closing

import pytest
from alembic import command
from sqlalchemy import delete, event, func, inspect, select, text

from app.jobs.store.tables import JobRow
from app.networks.store.tables import NetworkRow
from app.ops.store.backup import back_up, restore
from app.shared.settings import Settings
from app.shared.store import audit
from app.shared.store.database import Store
from app.shared.store.migrate import alembic_config
from tests.app.ops.databases import STORED, contents
from tests.app.ops.processes import TURNOUT, bare_environment
from tests.app.rows import queue_solve
from turnout.errors import InputError


@pytest.fixture
def full(store):
    restore(store, STORED[-1])
    return store


@pytest.fixture
def file(tmp_path):
    return tmp_path / "Zürich 100% #1?.db"


@pytest.fixture
def trial(tmp_path):
    """A second database, on SQLite, without a schema."""
    with closing(Store(Settings(data=tmp_path / "trial", database_url=None))) as store:
        yield store


def add_network(store, name="Added"):
    with store.transaction() as session:
        session.add(network := NetworkRow(name=name))
    return network.id


def spoil(file, statement):
    with closing(sqlite3.connect(file, isolation_level=None)) as connection:
        connection.execute(statement)


def test_every_value_survives_the_way_to_sqlite_and_back(full, trial, file):
    add_network(full, "Zürich\n'HB' \\ 東京")
    before = contents(full)
    back_up(full, file)
    restore(trial, file)
    assert contents(trial) == before
    add_network(full, "Discarded")
    back_up(trial, file, replace=True)
    counts = restore(full, file, replace=True)
    assert contents(full) == before
    assert counts == {name: len(rows) for name, rows in before.items()}


def test_times_survive_a_postgres_in_another_zone(postgres, trial, file):
    url = f"{postgres.new_database()}?options=-c%20timezone%3DAsia/Tokyo"
    restore(trial, STORED[-1])
    with closing(Store(Settings(database_url=url))) as store:
        restore(store, STORED[-1])
        assert contents(store) == contents(trial)
        back_up(store, file)
        restore(trial, file, replace=True)
        assert contents(store) == contents(trial)


def test_ids_go_on_from_the_last_that_was_ever_given(full, settings, file):
    deleted = add_network(full)
    with full.transaction() as session:
        session.execute(delete(NetworkRow).filter_by(id=deleted))
        last_job = session.scalar(select(func.max(JobRow.id)))
    back_up(full, file)
    restore(full, file, replace=True)
    assert add_network(full) == deleted + 1
    assert queue_solve(full, settings) == last_job + 1
    with full.transaction() as session:
        audit.add(session, "test", "test.write", "a table without SQLite's own counter")


def test_a_backup_is_of_one_moment_while_others_write(full, settings, trial, file):
    before, written = contents(full), []

    @event.listens_for(full.engine, "before_cursor_execute")
    def write_before_the_jobs_are_read(_connection, _cursor, statement, *_):
        if "FROM jobs ORDER BY" in statement and not written:
            written.append(True)
            queue_solve(full, settings)

    back_up(full, file)
    restore(trial, file)
    assert contents(trial) == before != contents(full)


def test_data_is_not_overwritten_unasked(store, file):
    add_network(store)
    before = contents(store)
    with pytest.raises(InputError, match=r"already has data \(networks\).*--replace"):
        restore(store, STORED[-1])
    assert contents(store) == before
    file.write_text("precious")
    with pytest.raises(InputError, match="This exists"):
        back_up(store, file)
    assert file.read_text() == "precious"


def test_tables_of_others_are_neither_copied_nor_dropped(full, file):
    with full.engine.begin() as connection:
        connection.execute(text("CREATE TABLE rosters AS SELECT 1 AS id"))
    assert "rosters" not in back_up(full, file)
    restore(full, file, replace=True)
    assert inspect(full.engine).has_table("rosters")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda file: file.unlink(), "no such file"),
        (lambda file: file.write_bytes(b""), "holds nothing of Turnout's"),
        (lambda file: file.write_text("from,to\n" * 99), "cannot be read as a backup"),
        (lambda file: file.write_bytes(file.read_bytes()[:30_000]), "malformed|damaged"),
        (lambda file: spoil(file, "DELETE FROM networks"), "damaged"),
        (lambda file: spoil(file, "UPDATE alembic_version SET version_num = '9'"), "later version"),
        (lambda file: spoil(file, "DROP TABLE plans"), "no such table: plans"),
    ],
    ids=["missing", "empty", "text", "cut short", "dangling", "later", "fails half way"],
)
def test_a_bad_backup_is_refused_and_nothing_is_lost(store, file, damage, cause):
    add_network(store)
    before = contents(store)
    file.write_bytes(STORED[-1].read_bytes())
    damage(file)
    with pytest.raises(InputError, match=cause):
        restore(store, file, replace=True)
    assert contents(store) == before


def test_a_database_of_the_first_schema_is_backed_up_as_it_is_and_restored(store, trial, file):
    with trial.engine.begin() as connection:
        command.upgrade(alembic_config(connection), "0001")
        connection.execute(
            text(
                "INSERT INTO networks (id, name, created_at) VALUES (7, 'Old', '2026-03-10 07:05')"
            )
        )
    assert "users" not in back_up(trial, file)
    assert not inspect(trial.engine).has_table("users")
    restore(store, file)
    (network,) = contents(store)["networks"]
    assert (network.id, network.name) == (7, "Old")
    assert network.created_at == dt.datetime(2026, 3, 10, 7, 5, tzinfo=dt.UTC)


def test_a_failed_backup_leaves_no_file_and_never_takes_the_database(trial, tmp_path, file):
    with pytest.raises(InputError, match="holds nothing"):
        back_up(trial, file)
    restore(trial, STORED[-1])
    with pytest.raises(InputError, match="the database itself"):
        back_up(trial, tmp_path / "trial" / "turnout.db", replace=True)
    with pytest.raises(InputError, match="No such file or directory"):
        back_up(trial, tmp_path / "missing" / "backup")
    spoil(trial.place, "DROP TABLE plans")
    with pytest.raises(InputError, match="not made: no such table"):
        back_up(trial, file)
    assert [path.name for path in tmp_path.iterdir()] == ["trial"]


def test_the_commands_move_a_trial_to_postgres(trial, postgres, tmp_path, file):
    restore(trial, STORED[-1])
    url = postgres.new_database()

    def turnout(*words, data=None, **settings):
        env = bare_environment() | {"TURNOUT_DATA": str(tmp_path / "trial"), **settings}
        return subprocess.run([TURNOUT, *words], env=env, input=data, capture_output=True)

    piped = turnout("backup", "-").stdout
    assert b"Restored" in turnout("restore", "-", data=piped, TURNOUT_DATABASE_URL=url).stderr
    assert turnout("backup", file, TURNOUT_DATABASE_URL=url).returncode == 0
    assert file.stat().st_mode & 0o777 == 0o600
    assert turnout("restore", file).returncode == 2
    with closing(Store(Settings(database_url=url))) as moved:
        found = contents(moved)
    assert found["audit_entries"].pop().action == "database.restore"
    assert found | {"retention": []} == contents(trial) | {"retention": []}
