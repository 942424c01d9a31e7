"""Bringing the database up to this version's schema."""

from collections.abc import Iterator
from contextlib import contextmanager

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.util import CommandError
from sqlalchemy import Connection
from sqlalchemy.exc import DatabaseError

from app.shared import resources
from app.shared.store.database import Store, take_turn
from turnout.errors import InputError


def migrate(store: Store) -> None:
    with changing_schema(store) as connection:
        has_changed = upgrade(store, connection)
    if has_changed:
        wipe_free_space(store)


def upgrade(store: Store, connection: Connection) -> bool:
    """False if the schema was this version's already."""
    revision, config = MigrationContext.configure(connection), alembic_config(connection)
    before = revision.get_current_revision()
    config.attributes["vault"] = store.vault
    command.upgrade(config, "head")
    return revision.get_current_revision() != before


def wipe_free_space(store: Store) -> None:
    """What a migration has replaced, such as a key in clear, would linger in SQLite's files."""
    if not store.is_postgres:
        with store.engine.connect() as connection:
            connection.exec_driver_sql("VACUUM")
            connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")


@contextmanager
def changing_schema(store: Store) -> Iterator[Connection]:
    """All or nothing, and safe when several processes start at once."""
    try:
        with store.engine.connect() as connection, _altering(connection):
            take_turn(connection, "migration")
            yield connection
            connection.commit()
    except CommandError as error:
        raise InputError(f"{store.place} is from a later version of Turnout ({error}).") from None
    except DatabaseError as error:
        cause = str(error.orig).partition("\n")[0]
        raise InputError(f"{store.place} cannot be used: {cause}.") from None


def alembic_config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    location = str(resources.folder("migrations")).replace("%", "%%")
    config.set_main_option("script_location", location)
    return config


@contextmanager
def _altering(connection: Connection) -> Iterator[None]:
    """SQLite alters a table by copying it and dropping the old one, which references forbid."""
    if connection.dialect.name != "sqlite":
        yield
        return
    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    try:
        yield
    finally:
        connection.rollback()
        connection.exec_driver_sql("PRAGMA foreign_keys = ON")
