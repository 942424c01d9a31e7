"""Carrying on while the database is away."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy.exc import DBAPIError, OperationalError

from app.jobs.store.jobs import Lease

_PAUSE_SECONDS = 0.5
_LEAST_PATIENCE_SECONDS = 60

log = logging.getLogger(__name__)


def is_outage(error: Exception) -> bool:
    """Whether the fault is the database's, so that the same work could succeed later."""
    was_cut_off = isinstance(error, DBAPIError) and error.connection_invalidated
    return was_cut_off or isinstance(error, OperationalError)


@contextmanager
def dispensable(what: str) -> Iterator[None]:
    """For a write that the next one makes up for."""
    try:
        yield
    except DBAPIError as error:
        if not is_outage(error):
            raise
        log.warning("%s was not stored: %s", what, error.orig)


def insist(write: Callable[[], None], lease: Lease) -> None:
    """For a write that holds a whole job's work."""
    deadline = time.monotonic() + max(_LEAST_PATIENCE_SECONDS, lease.length.total_seconds())
    while time.monotonic() < deadline:
        with dispensable("The result"):
            return write()
        time.sleep(_PAUSE_SECONDS)
    return write()
