"""How much the service takes on. Variables that start with `TURNOUT_MAX_` move each limit."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from http import HTTPStatus
from typing import IO, Self

from pydantic import Field

from turnout.errors import InputError, Problem
from turnout.formats.bundles import DAMAGE
from turnout.formats.sizes import Sizes

MEGABYTE = 10**6
_CUT_DOWN = "Cut it down to the railway's own routes"


class Limits(Sizes):
    upload_mb: int = Field(default=400, ge=1, le=450)
    """A file is one value, which Postgres limits to a gigabyte, and may send as hexadecimal."""
    unzipped_mb: int = Field(default=1000, ge=1)
    rows: int = Field(default=10_000_000, ge=1)
    read_mb: int = Field(default=4000, ge=1, le=10**7)
    read_seconds: float = Field(default=600, gt=0, le=86_400)
    message_mb: int = Field(default=500, ge=1, le=10**7)
    message_seconds: float = Field(default=30, gt=0, le=60)
    solve_seconds: int = Field(default=3600, ge=1)
    queued_jobs: int = Field(default=200, ge=1)
    live_mb: int = Field(default=20, ge=1, le=32)
    poll_seconds: float = Field(default=10, gt=0, le=120)


class LimitError(InputError):
    """More than the service takes. `status` is what HTTP answers."""

    def __init__(self, status: HTTPStatus, problem: Problem) -> None:
        super().__init__(problem)
        self.status = status

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), (self.status, *self.problems)


class BusyError(Exception):
    """Nothing is wrong with the input, but it must come again. The message is for the user."""


def read_limits() -> Limits:
    return Limits.read()


def check_upload(name: str, content: bytes) -> None:
    """A zip or a table, which this unpacks. So it belongs in the sandbox."""
    limits = read_limits()
    if len(content) > limits.upload_mb * MEGABYTE:
        raise _too_large(name, f"This is over {limits.upload_mb:,} MB", "UPLOAD_MB")
    rows = 0
    for more in _count_rows(name, content, limits):
        rows += more
        if rows > limits.rows:
            raise _too_large(name, f"This has over {limits.rows:,} rows", "ROWS")


def check_solve_time(seconds: float | None) -> None:
    most = read_limits().solve_seconds
    if seconds is not None and seconds > most:
        cause = f"A search may run for at most {most:,} seconds (TURNOUT_MAX_SOLVE_SECONDS)."
        raise LimitError(HTTPStatus.UNPROCESSABLE_ENTITY, Problem(cause, field="seconds"))


def _count_rows(name: str, content: bytes, limits: Limits) -> Iterator[int]:
    """A megabyte at a time, so that the count can stop at the limit."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except DAMAGE:
        yield from _line_ends(io.BytesIO(content))
        return
    # zipfile unpacks no more of a member than the size it declares.
    if sum(member.file_size for member in archive.infolist()) > limits.unzipped_mb * MEGABYTE:
        raise _too_large(name, f"This unzips to over {limits.unzipped_mb:,} MB", "UNZIPPED_MB")
    for member in archive.infolist():
        with suppress(*DAMAGE), archive.open(member) as table:
            yield from _line_ends(table)


def _line_ends(table: IO[bytes]) -> Iterator[int]:
    while chunk := table.read(MEGABYTE):
        yield max(chunk.count(b"\n"), chunk.count(b"\r"))


def _too_large(name: str, fact: str, limit: str) -> LimitError:
    cause = f"{fact}, the most that is taken (TURNOUT_MAX_{limit}). {_CUT_DOWN}."
    return LimitError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, Problem(cause, name))
