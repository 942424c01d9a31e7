"""The databases of released versions, and what a database holds."""

import shutil
from contextlib import closing, contextmanager

from sqlalchemy import select

from app.ops.store.backup import restore
from app.ops.store.schema import SCHEMA
from app.shared.store.database import Store
from app.shared.store.migrate import migrate
from tests.app.ops.processes import CHECKOUT

STORED = sorted((CHECKOUT / "tests/data/stored").glob("*.db"))


@contextmanager
def opened(file, settings):
    """The migrations run on its rows: in a copy of the file on SQLite, and restored on Postgres."""
    with closing(Store(settings)) as store:
        if store.is_postgres:
            restore(store, file)
        else:
            shutil.copy(file, store.place)
            migrate(store)
        yield store


def contents(store):
    """Every row of every table, as the models read it."""
    with store.engine.connect() as connection:
        return {
            table.name: connection.execute(select(table).order_by(*table.primary_key)).all()
            for table in SCHEMA.sorted_tables
        }
