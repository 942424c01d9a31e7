"""The databases of released versions, and what a database holds."""

from sqlalchemy import select

from app.ops.store.schema import SCHEMA
from tests.app.ops.processes import CHECKOUT

STORED = sorted((CHECKOUT / "tests/data/stored").glob("*.db"))


def contents(store):
    """Every row of every table, as the models read it."""
    with store.engine.connect() as connection:
        return {
            table.name: connection.execute(select(table).order_by(*table.primary_key)).all()
            for table in SCHEMA.sorted_tables
        }
