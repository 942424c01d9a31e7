"""Adding the operator's parts to the app."""

from fastapi import FastAPI
from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware

from app.ops import health, metrics
from app.ops.body_limit import BodyLimit
from app.ops.request_log import RequestLog
from app.shared.limits import read_limits


def install(app: FastAPI) -> None:
    """Call it after other middleware is added, so that their refusals are logged too."""
    app.state.metrics = metrics.Metrics(app.state.store)
    app.include_router(health.router)
    app.include_router(metrics.router)
    # The fastest level already takes a diagram to an eighth of its size.
    app.add_middleware(GZipMiddleware, minimum_size=2000, compresslevel=1)
    app.add_middleware(RequestLog, metrics=app.state.metrics)
    # Innermost, so that its refusal reaches the error handlers as it was raised.
    app.user_middleware.append(Middleware(BodyLimit, upload_mb=read_limits().upload_mb))
