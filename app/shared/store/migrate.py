"""Bringing the database up to this version's schema."""

from collections.abc import Iterator
from contextlib import contextmanager

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection
from sqlalchemy.exc import DatabaseError

from app.shared import resources
from app.shared.store.database import Store, take_turn
from turnout.errors import InputError


def migrate(store: Store) -> None:
    with changing_schema(store) as connection:
        command.upgrade(alembic_config(connection), "head")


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
