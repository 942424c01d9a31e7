"""What routes ask for: ids and JSON bodies."""

import datetime as dt
from collections.abc import Callable
from typing import Annotated, Any

from fastapi import Depends, Path, Query, Request, Response
from pydantic import BaseModel

from app.shared.sandbox.running import MESSAGES
from app.shared.store.database import LARGEST_ID

ROOT = "/api/v1"


Id = Annotated[int, Path(ge=1, le=LARGEST_ID, examples=[1])]
IdFilter = Annotated[int | None, Query(ge=1, le=LARGEST_ID)]

TheDate = Annotated[
    dt.date | None, Query(description="A service day. By default, the one in hand.")
]


async def _body(request: Request) -> bytes:
    return await request.body()


def read_by(reader: Callable[[bytes], object]) -> Any:
    """For a body that is one of Turnout's files. Its own reader checks it, as for the commands."""

    def document(body: Annotated[bytes, Depends(_body)]) -> Any:
        return MESSAGES.run("body", reader, body)

    return Depends(document)


def takes(model: type[BaseModel], example: object) -> dict[str, Any]:
    """What OpenAPI says of a body that is `read_by` a reader."""
    content = {"schema": {"$ref": f"#/components/schemas/{model.__name__}"}, "example": example}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def locate(response: Response, address: str) -> None:
    response.headers["Location"] = ROOT + address
