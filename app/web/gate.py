"""What holds for every request, whatever its route. Each route's own guard is in `app.accounts`."""

from dataclasses import dataclass

from fastapi import HTTPException, Request
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.accounts.guards import SAFE_METHODS, SIGN_IN, identify
from app.shared.store.database import NO_DATABASE
from app.web import errors
from app.web.headers import protect


@dataclass(frozen=True)
class Gate:
    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return

        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                protect(MutableHeaders(scope=message), scope["path"])
            await send(message)

        answer = self.app
        # FastAPI reads a body before it asks a route's guard, and would store a stranger's upload.
        if scope["method"] not in SAFE_METHODS and scope["path"] != SIGN_IN:
            request = Request(scope)
            try:
                await run_in_threadpool(identify, request)
            except (HTTPException, *NO_DATABASE) as refusal:
                answer = await run_in_threadpool(errors.answer, request, refusal)
        await answer(scope, receive, send_protected)
