"""Copying rows between two databases that have the same schema, whatever its tables are."""

from typing import Any

from sqlalchemy import (
    JSON,
    Column,
    ColumnClause,
    Connection,
    DateTime,
    LargeBinary,
    Table,
    Text,
    cast,
    column,
    func,
    insert,
    select,
    sql,
)
from sqlalchemy.dialects.postgresql import REGCLASS

from app.shared.store.tables import UtcTime

_ROWS_AT_ONCE = 1000
_SQLITE_IDS = sql.table("sqlite_sequence", column("name"), column("seq"))


def copy_table(table: Table, source: Connection, target: Connection) -> int:
    """Tells how many rows it copied. They go by key, so a row follows the one it refers to."""
    read = select(*map(_as_read, table.columns)).order_by(*table.primary_key)
    write = insert(sql.table(table.name, *map(_as_written, table.columns)))
    # One upload can have hundreds of megabytes.
    has_files = any(isinstance(each.type, LargeBinary) for each in table.columns)
    options = {"yield_per": 1 if has_files else _ROWS_AT_ONCE}
    count = 0
    with source.execute(read, execution_options=options) as found:
        for rows in found.mappings().partitions():
            target.execute(write, [dict(row) for row in rows])
            count += len(rows)
    if (key := table.autoincrement_column) is not None:
        # Ids are in addresses that people keep, so not even a deleted row's is given again.
        highest = source.scalar(select(func.max(key))) or 0
        if last := max(highest, _last_id(source, key)):
            _set_last_id(target, key, last)
    return count


def _as_read(original: Column[Any]) -> Any:
    """JSON is copied as text: parsed, its `null` and SQL's NULL would be the same."""
    if isinstance(original.type, JSON):
        return cast(original, Text).label(original.name)
    return sql.type_coerce(original, _as_written(original).type).label(original.name)


def _as_written(original: Column[Any]) -> ColumnClause[Any]:
    if isinstance(original.type, JSON):
        return column(original.name)
    if isinstance(original.type, DateTime):
        return column(original.name, UtcTime)
    return column(original.name, original.type.as_generic())


def _last_id(connection: Connection, key: Column[int]) -> int:
    if connection.dialect.name == "sqlite":
        last = select(_SQLITE_IDS.c.seq).where(_SQLITE_IDS.c.name == key.table.name)
    else:
        last = select(func.pg_sequence_last_value(_sequence(key)))
    return connection.scalar(last) or 0


def _set_last_id(connection: Connection, key: Column[int], last: int) -> None:
    if connection.dialect.name == "sqlite":
        connection.execute(_SQLITE_IDS.delete().where(_SQLITE_IDS.c.name == key.table.name))
        connection.execute(_SQLITE_IDS.insert().values(name=key.table.name, seq=last))
    else:
        connection.execute(select(func.setval(_sequence(key), last)))


def _sequence(key: Column[int]) -> Any:
    """NULL for a key without one, which both functions that take it then ignore."""
    return cast(func.pg_get_serial_sequence(key.table.name, key.name), REGCLASS)
