"""Refusing work when the queue is full."""

from http import HTTPStatus

from app.jobs.store import jobs
from app.shared.limits import LimitError, read_limits
from app.shared.store.database import Store
from turnout.errors import Problem


def check_queue(store: Store, priority: int, adding: int = 1) -> None:
    """Less urgent jobs do not count, so that batch work can never shut a dispatcher out."""
    most = read_limits().queued_jobs
    waiting = jobs.count_queued(store, priority)
    if waiting + adding > most:
        cause = (
            f"The queue holds {waiting:,} of at most {most:,} jobs (TURNOUT_MAX_QUEUED_JOBS), "
            f"and has no room for {adding:,} more. Cancel some, or try again later."
        )
        raise LimitError(HTTPStatus.TOO_MANY_REQUESTS, Problem(cause))
