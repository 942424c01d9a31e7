"""Opening the database."""

import datetime as dt
import sqlite3
import threading
import zlib
from contextlib import AbstractContextManager, suppress
from functools import lru_cache
from pathlib import Path
from typing import TypeVar, TypeVarTuple, cast

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    Engine,
    Select,
    create_engine,
    event,
    func,
    make_url,
    select,
)
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session, sessionmaker

from app.networks.store.tables import TimetableRow
from app.shared.settings import Settings
from app.shared.store.tables import Row, utc_now
from app.shared.store.vault import Vault
from turnout.errors import InputError
from turnout.formats.cases import case_from_bytes
from turnout.model.case import Case

JOB_ADDED = "job_added"
NO_DATABASE = OperationalError, PoolTimeoutError
"""What is raised while the database is away, or too busy to answer."""
_CASES_KEPT = 8
_ROWS_KEPT = 2048
LARGEST_ID = 2**31 - 1
# Without these, a database that has vanished from the network holds its callers for many minutes.
_POSTGRES_DEFAULTS = {"connect_timeout": "5", "keepalives_idle": "10", "tcp_user_timeout": "30000"}

SomeRow = TypeVar("SomeRow", bound=Row)
Columns = TypeVarTuple("Columns")


class NotFoundError(LookupError):
    """The message is a sentence for the user."""


class ConflictError(InputError):
    """It would have been right, but something has changed, or somebody was quicker."""


class Store:
    def __init__(self, settings: Settings) -> None:
        url = settings.database_url
        self.engine = _postgres(url.get_secret_value()) if url else _sqlite(settings.data)
        self.vault = Vault(settings)
        self.job_added = threading.Event()
        """Set when a transaction of this process that added a job has been committed."""
        self._sessions = sessionmaker(self.engine, expire_on_commit=False)
        at_once = {"isolation_level": "AUTOCOMMIT"} if self.is_postgres else {}
        self._glances = sessionmaker(
            self.engine.execution_options(**at_once), expire_on_commit=False
        )
        self._cases = lru_cache(_CASES_KEPT)(self._read_case)
        self._rows = lru_cache(_ROWS_KEPT)(self.get)
        self._reading: dict[int, threading.Lock] = {}
        event.listen(self._sessions, "after_commit", self._announce)

    @property
    def is_postgres(self) -> bool:
        return self.engine.dialect.name == "postgresql"

    @property
    def place(self) -> str:
        """Where the data is, for messages. It holds no password."""
        url = self.engine.url
        if not self.is_postgres:
            return str(url.database)
        return url.set(drivername="postgresql", query={}).render_as_string()

    def now(self) -> ColumnElement[dt.datetime] | dt.datetime:
        """For statements: the one clock that every machine shares."""
        return func.now() if self.is_postgres else utc_now()

    def transaction(self) -> AbstractContextManager[Session]:
        return self._sessions.begin()

    def glance(self) -> AbstractContextManager[Session]:
        """For statements that need no transaction around them. It spares two trips to Postgres."""
        return self._glances.begin()

    def first(self, query: Select[*Columns], **values: object) -> tuple[*Columns] | None:
        """For what pages ask again and again: build the query once, with a `bindparam` a value.

        Building one takes longer than running it.
        """
        with self._glances() as session:
            row = session.execute(query, values).first()
        return None if row is None else (*row,)

    def get(self, table: type[SomeRow], row_id: int | None) -> SomeRow:
        with self.glance() as session:
            return require(session, table, row_id)

    def kept(self, table: type[SomeRow], row_id: int | None) -> SomeRow:
        """A row that never changes. All who ask share it."""
        return cast(SomeRow, self._rows(table, row_id))

    def case(self, timetable_id: int) -> Case:
        """The same object each time, so what the core works out for a case is kept too."""
        # Without the lock, every request that came while a case is read would read it too.
        with self._reading.setdefault(timetable_id, threading.Lock()):
            return self._cases(timetable_id)

    def case_zip(self, timetable_id: int) -> bytes:
        with self.transaction() as session:
            return require(session, TimetableRow, timetable_id).case_zip

    def close(self) -> None:
        self.engine.dispose()

    def _announce(self, session: Session) -> None:
        if session.info.pop(JOB_ADDED, False):
            self.job_added.set()

    def _read_case(self, timetable_id: int) -> Case:
        return unpacked(self.case_zip(timetable_id))


@lru_cache(maxsize=3)
def unpacked(case_zip: bytes) -> Case:
    """A change to a network reads its base, its new case, and that again for the next page."""
    return case_from_bytes(case_zip, "case.zip")


def is_id(number: int | None) -> bool:
    """The drivers raise on a number that does not fit the column."""
    return number is not None and 0 < number <= LARGEST_ID


def require(session: Session, table: type[SomeRow], row_id: int | None) -> SomeRow:
    row = session.get(table, row_id) if is_id(row_id) else None
    if row is None:
        raise NotFoundError(f"There is no {table.__tablename__.removesuffix('s')} {row_id}.")
    return row


def take_turn(connection: Connection, matter: str) -> None:
    """Waits for any other transaction that has taken its turn in this matter to end."""
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(zlib.crc32(matter.encode()))))
    elif not connection.connection.in_transaction:
        # SQLite has one write lock, which its driver would take only at the first change of a row.
        connection.exec_driver_sql("BEGIN IMMEDIATE")


def _postgres(address: str) -> Engine:
    url = make_url(address)
    url = url.set(drivername="postgresql+psycopg", query={**_POSTGRES_DEFAULTS, **url.query})
    # The ping finds the connections that a restart of Postgres has closed.
    return create_engine(url, pool_pre_ping=True, pool_size=10, hide_parameters=True)


def _sqlite(folder: Path) -> Engine:
    file = folder / "turnout.db"
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
        _keep_private(file)
    except OSError as error:
        raise InputError(
            f"{folder} cannot be the data folder: {error.strerror}. Set TURNOUT_DATA to another."
        ) from None
    url = URL.create("sqlite", database=str(file))
    engine = create_engine(url, connect_args={"timeout": 30}, hide_parameters=True)
    event.listen(engine, "connect", _set_up_sqlite)
    return engine


def _keep_private(file: Path) -> None:
    """SQLite would make it readable by all. It gives a new log the mode of the database."""
    if not file.exists():
        file.touch(0o600)
    for ending in "", "-wal", "-shm":
        # The last process to close the database deletes the other two.
        with suppress(FileNotFoundError):
            file.with_name(file.name + ending).chmod(0o600)


def _set_up_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    # With a write-ahead log, pages read while a worker writes.
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA foreign_keys = ON")
