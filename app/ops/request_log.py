"""A log line and a measurement for each request."""

import logging
import secrets
import time
from dataclasses import dataclass
from http import HTTPMethod, HTTPStatus

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from structlog.contextvars import bound_contextvars

from app.ops.metrics import Metrics

_POLLED = ("/healthz", "/readyz", "/metrics", "/static/")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class RequestLog:
    """It stops the clock at the first byte: a stream of progress lasts as long as its job."""

    app: ASGIApp
    metrics: Metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        request_id, start, answered = secrets.token_hex(8), time.perf_counter(), False

        async def send_and_note(message: Message) -> None:
            nonlocal answered
            if message["type"] == "http.response.start":
                answered = True
                MutableHeaders(scope=message)["X-Request-ID"] = request_id
                self._note(scope, message["status"], time.perf_counter() - start)
            await send(message)

        with bound_contextvars(request=request_id):
            try:
                await self.app(scope, receive, send_and_note)
            except Exception as error:
                # The server logs the traceback, outside this context.
                error.add_note(f"In request {request_id}")
                if not answered:
                    self._note(scope, HTTPStatus.INTERNAL_SERVER_ERROR, time.perf_counter() - start)
                raise

    def _note(self, scope: Scope, status: int, seconds: float) -> None:
        """Queries, headers and bodies can hold secrets, so none is logged."""
        method, path = scope["method"], scope["path"]
        # Labels come from a fixed set, or any client could make the metrics grow without end.
        verb = method if method in HTTPMethod.__members__ else "other"
        self.metrics.observe(verb, _route(scope), status, seconds)
        client = scope.get("client") or (None,)
        with bound_contextvars(status=int(status), ms=round(seconds * 1000, 1), client=client[0]):
            log.log(_level(path, status), "%s %s", method, path)


def _route(scope: Scope) -> str:
    """The scope's own `route` lacks the prefixes of the routers that include it."""
    included = scope.get("fastapi", {}).get("effective_route_context")
    return str(getattr(included or scope.get("route"), "path", "other"))


def _level(path: str, status: int) -> int:
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        return logging.ERROR
    is_routine = status < HTTPStatus.BAD_REQUEST and path.startswith(_POLLED)
    return logging.DEBUG if is_routine else logging.INFO
