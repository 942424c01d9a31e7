"""Adding the operator's parts to the app."""

from fastapi import FastAPI
from starlette.middleware import Middleware

from app.limits import read_limits
from app.ops import health, metrics
from app.ops.body_limit import BodyLimit
from app.ops.request_log import RequestLog


def wire(app: FastAPI) -> None:
    app.state.metrics = metrics.Metrics(app.state.store)
    app.include_router(health.router)
    app.include_router(metrics.router)
    app.add_middleware(RequestLog, metrics=app.state.metrics)
    # Innermost, so that its refusal reaches the error handlers as it was raised.
    app.user_middleware.append(Middleware(BodyLimit, upload_mb=read_limits().upload_mb))
