"""Probes for a supervisor or a load balancer. They need no account, and so give no detail."""

import logging
from http import HTTPStatus

from fastapi import APIRouter, Depends, Request
from fastapi.responses import JSONResponse
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry
from sqlalchemy.exc import SQLAlchemyError

from app.accounts.guards import public
from app.jobs.store.census import probe
from app.shared.store.database import Store

_REDIS_SECONDS = 1

router = APIRouter(include_in_schema=False, dependencies=[Depends(public)])
log = logging.getLogger(__name__)


@router.get("/healthz")
async def health() -> dict[str, str]:
    """The process answers. Restarting it would not mend a database, so none is asked."""
    return {"status": "ok"}


@router.get("/readyz")
def readiness(request: Request) -> JSONResponse:
    """Without Redis the service still shows results and accepts jobs, so it stays ready."""
    state = request.app.state
    answers = {"database": _database_answers(state.store)}
    if state.settings.redis_url:
        answers["redis"] = _redis_answers(state.settings.redis_url.get_secret_value())
    parts = {name: "ok" if answered else "down" for name, answered in answers.items()}
    if not answers["database"]:
        return JSONResponse({"status": "down", **parts}, HTTPStatus.SERVICE_UNAVAILABLE)
    return JSONResponse({"status": "ok" if all(answers.values()) else "degraded", **parts})


def _database_answers(store: Store) -> bool:
    try:
        probe(store)
    except SQLAlchemyError as error:
        log.warning("The database does not answer: %s", error)
        return False
    return True


def _redis_answers(url: str) -> bool:
    try:
        with Redis.from_url(
            url,
            socket_timeout=_REDIS_SECONDS,
            socket_connect_timeout=_REDIS_SECONDS,
            retry=Retry(NoBackoff(), 0),
        ) as redis:
            return bool(redis.ping())
    except RedisError as error:
        log.warning("Redis does not answer: %s", error)
        return False
