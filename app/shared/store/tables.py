"""What every feature's tables build on. The schema uses nothing that SQLite or Postgres lacks."""

import datetime as dt
import re
from enum import StrEnum
from typing import Any, ClassVar

from sqlalchemy import (
    JSON,
    DateTime,
    Dialect,
    Enum,
    MetaData,
    Text,
    TypeDecorator,
)
from sqlalchemy.orm import DeclarativeBase


def utc_now() -> dt.datetime:
    return dt.datetime.now(dt.UTC)


class UtcTime(TypeDecorator[dt.datetime]):
    """A moment in UTC. SQLite drops the zone, so it is put back on reading."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: dt.datetime | None, dialect: Dialect) -> dt.datetime | None:
        return None if value is None else value.astimezone(dt.UTC)

    def process_result_value(
        self, value: dt.datetime | None, dialect: Dialect
    ) -> dt.datetime | None:
        if value is None:
            return None
        return value.astimezone(dt.UTC) if value.tzinfo else value.replace(tzinfo=dt.UTC)


class AnyText(TypeDecorator[str]):
    """Postgres refuses a NUL, and both databases half a surrogate pair: each becomes U+FFFD."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and re.sub(r"[\x00\ud800-\udfff]", "\ufffd", value)


def as_words(kind: type[StrEnum]) -> Enum:
    """Plain text in the database, so that a new value needs no migration."""
    return Enum(kind, native_enum=False, length=20, values_callable=lambda k: [*map(str, k)])


# Ids are in addresses that people keep. SQLite alone would give a deleted row's id to the next.
LASTING_IDS = {"sqlite_autoincrement": True}


class Row(DeclarativeBase):
    # Unnamed constraints could not be altered by a later migration on SQLite.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map: ClassVar = {
        str: AnyText,
        dt.datetime: UtcTime,
        dict[str, Any]: JSON,
        list[dict[str, Any]]: JSON,
        list[str]: JSON,
    }
