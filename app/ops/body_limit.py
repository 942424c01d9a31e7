"""Refusing a request that is too large, before it is read."""

from dataclasses import dataclass
from http import HTTPStatus

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.shared.limits import MEGABYTE

_WITHOUT_FILES_MB = 32
"""Files wait on disk, but any other body is held and parsed in memory."""
_MOST_VALUES = 250_000
"""Of JSON. Each may cost a kilobyte as a fault, and the server itself parses most bodies."""
_TOO_MANY_VALUES = f"A JSON body may hold at most {_MOST_VALUES:,} values."


@dataclass(frozen=True)
class BodyLimit:
    """Starlette's own answers in plain text, and names neither the limit nor its setting."""

    app: ASGIApp
    upload_mb: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        headers = Headers(scope=scope)
        most, refusal = self._limit(headers.get("content-type", ""))
        declared, seen, values = headers.get("content-length", ""), 0, 0
        is_json = "json" in headers.get("content-type", "").partition(";")[0].lower()

        async def receive_within_limit() -> Message:
            nonlocal seen, values
            if not (declared.isdecimal() and int(declared) > most):
                message = await receive()
                seen += len(body := message.get("body", b""))
                values += sum(map(body.count, b",[{")) if is_json else 0
                if values > _MOST_VALUES:
                    raise HTTPException(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, _TOO_MANY_VALUES)
                if seen <= most:
                    return message
            raise HTTPException(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, refusal)

        await self.app(scope, receive_within_limit, send)

    def _limit(self, content_type: str) -> tuple[int, str]:
        if content_type.lower().startswith("multipart/form-data"):
            return self.upload_mb * MEGABYTE, (
                f"An upload may have at most {self.upload_mb} MB in all (TURNOUT_MAX_UPLOAD_MB). "
                "Cut the feed down to the railway's own routes."
            )
        most = min(self.upload_mb, _WITHOUT_FILES_MB)
        return most * MEGABYTE, f"A request without files may have at most {most} MB."
