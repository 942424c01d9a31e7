"""`Idempotency-Key`: a request that is sent again gets what the first one created."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Header, Request, Response

from app.shared.dependencies import TheStore
from app.shared.roles import Caller
from app.shared.store import idempotency
from app.shared.store.idempotency import Key
from turnout.errors import InputError, Problem

_HEADER = "Idempotency-Key"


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
        """The id of what `create` made, now or for an earlier request with this key and content.

        `create` must call `idempotency.note` in its transaction.
        """
        if self.key is None:
            return create()
        fingerprint = _fingerprint([self.request.url.path, content])
        key = Key(str(caller.user_id or ""), self.key, fingerprint)
        if (created := self._replayed(key)) is not None:
            return created
        try:
            with idempotency.under(key):
                return create()
        except InputError:
            # What stood in its way may have been its own twin.
            if (created := self._replayed(key)) is None:
                raise
            return created

    def _replayed(self, key: Key) -> int | None:
        if (earlier := idempotency.find(self.store, key)) is None:
            return None
        if earlier.fingerprint != key.fingerprint:
            cause = "This key was used for a different request. Use a new key for each."
            raise InputError(Problem(cause, field=_HEADER))
        self.response.headers["Idempotency-Replayed"] = "true"
        return earlier.created_id


TheOnce = Annotated[Once, Depends()]


def _fingerprint(content: object) -> str:
    """Of the meaning, since a client that sends a form again picks a new boundary for it."""
    return _digest(json.dumps(content, sort_keys=True, default=_plain).encode())


def _plain(value: object) -> str:
    return _digest(value) if isinstance(value, bytes) else str(value)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
