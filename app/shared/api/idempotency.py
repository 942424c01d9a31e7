"""`Idempotency-Key`: a request that is sent again gets what the first one created."""

import hashlib
import json
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Header, HTTPException, Request, Response

from app.shared.dependencies import TheStore
from app.shared.roles import Caller
from app.shared.store import idempotency
from app.shared.store.idempotency import Key
from turnout.errors import InputError, Problem

_HEADER = "Idempotency-Key"
_LOOKS, _PAUSE_SECONDS = 30, 0.1
_UNFINISHED = (
    "An earlier request with this key has not finished. Try again shortly. If this lasts, the "
    "server stopped during that request: see whether it created anything, and use a new key."
)


@dataclass(frozen=True)
class Once:
    store: TheStore
    request: Request
    response: Response
    key: Annotated[
        str | None,
        Header(
            alias=_HEADER,
            pattern=r"^[!-~]{1,255}$",
            description="Any text of your own, such as a UUID. For 24 hours, the same request "
            "with the same key creates nothing new, and answers with what the first created.",
        ),
    ] = None

    def create(self, caller: Caller, content: object, create: Callable[[], int]) -> int:
        """The id of what `create` made, now or for an earlier request with this key and content."""
        if self.key is None:
            return create()
        key = Key(str(caller.user_id or ""), self.key)
        fingerprint = _fingerprint([self.request.url.path, content])
        for _ in range(_LOOKS):
            if idempotency.reserve(self.store, key, fingerprint):
                return self._first(key, create)
            if (created := self._earlier(key, fingerprint)) is not None:
                self.response.headers["Idempotency-Replayed"] = "true"
                return created
            time.sleep(_PAUSE_SECONDS)
        raise HTTPException(409, _UNFINISHED, {"Retry-After": "2"})

    def _first(self, key: Key, create: Callable[[], int]) -> int:
        try:
            created = create()
        except (InputError, LookupError):
            # A refusal created nothing. After any other fault that is unknown, so the key stays.
            idempotency.release(self.store, key)
            raise
        idempotency.complete(self.store, key, created)
        return created

    def _earlier(self, key: Key, fingerprint: str) -> int | None:
        earlier = idempotency.find(self.store, key)
        if earlier and earlier.fingerprint != fingerprint:
            cause = "This key was used for a different request. Use a new key for each."
            raise InputError(Problem(cause, field=_HEADER))
        return earlier.created_id if earlier else None


TheOnce = Annotated[Once, Depends()]


def _fingerprint(content: object) -> str:
    """Of the meaning, since a client that sends a form again picks a new boundary for it."""
    return _digest(json.dumps(content, sort_keys=True, default=_plain).encode())


def _plain(value: object) -> str:
    return _digest(value) if isinstance(value, bytes) else str(value)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
