"""What routes ask for: ids and JSON bodies."""

import datetime as dt
from typing import Annotated, Any

from fastapi import Depends, Path, Query, Request, Response
from pydantic import BaseModel

from app.shared.store.database import LARGEST_ID
from turnout.formats.documents import load_json

ROOT = "/api/v1"


Id = Annotated[int, Path(ge=1, le=LARGEST_ID, examples=[1])]
IdFilter = Annotated[int | None, Query(ge=1, le=LARGEST_ID)]

TheDate = Annotated[
    dt.date | None, Query(description="A service day. By default, the one in hand.")
]


async def _document(request: Request) -> Any:
    return load_json(await request.body(), "body")


Document = Annotated[Any, Depends(_document)]
"""A body that is one of Turnout's files. The file's own reader checks it, as for the commands."""


def takes(model: type[BaseModel], example: object) -> dict[str, Any]:
    """What OpenAPI says of a route's `Document`."""
    content = {"schema": {"$ref": f"#/components/schemas/{model.__name__}"}, "example": example}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def locate(response: Response, address: str) -> None:
    response.headers["Location"] = ROOT + address
