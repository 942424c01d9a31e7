"""Backups. One is an SQLite file with the schema of its day, whichever database it came from."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from alembic import command
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from alembic.util import CommandError
from sqlalchemy import (
    URL,
    Connection,
    Engine,
    MetaData,
    NullPool,
    Table,
    create_engine,
    inspect,
    select,
)
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from app.ops.store.access import Access
from app.ops.store.table_copy import copy_table
from app.shared.store import audit
from app.shared.store.database import Store
from app.shared.store.migrate import alembic_config, changing_schema, upgrade, wipe_free_space
from turnout.errors import InputError, Problem

Counts = dict[str, int]
"""Rows, by table."""

_VERSION_TABLE = "alembic_version"


def back_up(store: Store, file: Path, *, replace: bool = False) -> Counts:
    """The database as it was at one moment. It is only read, and may be in use."""
    _refuse_own_file(store, file)
    if file.exists() and not replace:
        raise InputError(Problem("This exists. Choose another name, or add --replace.", str(file)))
    with _reported("The backup was not made"), _snapshot(store.engine) as source:
        revision = _revision(source, store.place)
        with _draft(file) as draft, _sqlite(draft, "rw").begin() as target:
            return _fill(target, source, revision)


def restore(store: Store, file: Path, *, replace: bool = False, by: str | None = None) -> Counts:
    """All or nothing. The rows go in under their own schema, and are migrated from there.

    `by` is who the audit log is to name.
    """
    if not file.is_file():
        raise InputError(Problem("There is no such file.", str(file)))
    _refuse_own_file(store, file)
    with _reported(f"{file} cannot be read as a backup"), _snapshot(_sqlite(file, "ro")) as source:
        if not _is_sound(source):
            raise InputError(Problem("This backup is damaged.", str(file)))
        revision = _revision(source, str(file))
        with _reported("Nothing was restored"), changing_schema(store) as target:
            access = Access.of(target)
            _clear(target, replace)
            counts = _fill(target, source, revision)
            upgrade(store, target)
            with Session(target) as session:
                access.merge_into(session)
                if by:
                    audit.add(session, by, "database.restore", file.name)
                session.flush()
    wipe_free_space(store)
    return counts


def _is_sound(backup: Connection) -> bool:
    is_whole = backup.exec_driver_sql("PRAGMA integrity_check(1)").scalar() == "ok"
    return is_whole and backup.exec_driver_sql("PRAGMA foreign_key_check").first() is None


def _fill(target: Connection, source: Connection, revision: str) -> Counts:
    command.upgrade(alembic_config(target), revision)
    return {table.name: copy_table(table, source, target) for table in _tables(revision)}


def _clear(target: Connection, replace: bool) -> None:
    """Drops Turnout's tables, and leaves any others that share the database."""
    if not inspect(target).has_table(_VERSION_TABLE):
        return
    tables = _tables(_revision(target, "The database"))
    used = [table.name for table in tables if target.scalar(select(1).select_from(table).limit(1))]
    if used and not replace:
        raise InputError(
            f"The database already has data ({', '.join(sorted(used))}). "
            "To take the backup's in its place, stop Turnout and add --replace."
        )
    for table in [*reversed(tables), Table(_VERSION_TABLE, MetaData())]:
        table.drop(target)


@cache
def _tables(revision: str) -> list[Table]:
    """As the migrations make them, each after those it refers to. The models know only today's."""
    schema = MetaData()
    with create_engine("sqlite://", poolclass=NullPool).begin() as empty:
        command.upgrade(alembic_config(empty), revision)
        schema.reflect(empty, only=lambda name, _: name != _VERSION_TABLE)
    return schema.sorted_tables


def _revision(connection: Connection, name: str) -> str:
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision is None:
        raise InputError(f"{name} holds nothing of Turnout's.")
    try:
        ScriptDirectory.from_config(alembic_config(connection)).get_revision(revision)
    except CommandError:
        raise InputError(f"{name} is from a later version of Turnout ({revision}).") from None
    return revision


@contextmanager
def _snapshot(engine: Engine) -> Iterator[Connection]:
    with engine.connect() as connection:
        if connection.dialect.name == "sqlite":
            # Its driver opens no transaction to read.
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


def _sqlite(file: Path, mode: str) -> Engine:
    options = {"mode": mode, "uri": "true"}
    url = URL.create("sqlite", database=file.absolute().as_uri(), query=options)
    return create_engine(url, poolclass=NullPool, hide_parameters=True)


@contextmanager
def _draft(file: Path) -> Iterator[Path]:
    """It takes the name only when it is whole. Only its owner can read it, as it holds hashes."""
    handle, name = tempfile.mkstemp(dir=file.parent, prefix=".turnout-", suffix=".part")
    os.close(handle)
    try:
        yield Path(name)
        Path(name).replace(file)
    finally:
        Path(name).unlink(missing_ok=True)


def _refuse_own_file(store: Store, file: Path) -> None:
    if not store.is_postgres and Path(store.place).resolve() == file.resolve():
        raise InputError(Problem("This is the database itself. Name another file.", str(file)))


@contextmanager
def _reported(outcome: str) -> Iterator[None]:
    try:
        yield
    except DBAPIError as error:
        raise InputError(f"{outcome}: {str(error.orig).strip()}.") from None
    except OSError as error:
        raise InputError(f"{outcome}: {error.strerror}.") from None
