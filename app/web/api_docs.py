"""The OpenAPI document, and a page to read and try it on that needs no internet."""

import json
from collections.abc import Sequence
from functools import cache
from importlib.metadata import distribution, version
from pathlib import Path
from typing import Any, Literal

from fastapi import APIRouter, Depends, Response
from fastapi.openapi.utils import get_openapi
from fastapi.responses import FileResponse
from pydantic.json_schema import models_json_schema
from starlette.routing import BaseRoute

from app.accounts.guards import public
from app.shared.api.context import ROOT
from app.shared.api.problems import MEDIA_TYPE, ProblemDetails
from turnout.model.plan import Plan

_PAGE = Path(__file__).with_name("api_docs_page")
_SWAGGER_UI = Path(str(distribution("fastapi-swagger").locate_file("fastapi_swagger/resources")))
_SCHEMAS = "#/components/schemas/"
_FORM = "multipart/form-data"
_DESCRIPTION = """
Report a disruption on a timetable, start a solve, follow its job and read the plans.
The examples are about Vaud, which on a new server is network 1 and timetable 1.

Once accounts exist, send `Authorization: Bearer TOKEN`. Errors are problems (RFC 9457).
Lists come in pages; follow `next`. Times of day are `HH:MM` or `HH:MM:SS`, and may pass 24:00.
"""
_ERROR = {
    "description": "What went wrong",
    "content": {MEDIA_TYPE: {"schema": {"$ref": _SCHEMAS + ProblemDetails.__name__}}},
}
_LOCATION = {"description": "Where to read it", "schema": {"type": "string"}}


def router_for(api: APIRouter) -> APIRouter:
    router = APIRouter(prefix=ROOT, include_in_schema=False, dependencies=[Depends(public)])
    document = cache(lambda: json.dumps(_describe(api.routes)))

    @router.get("/openapi.json")
    def openapi() -> Response:
        return Response(document(), media_type="application/json")

    @router.get("/docs")
    def docs() -> Response:
        return FileResponse(_PAGE / "index.html")

    @router.get("/docs/{name}")
    def docs_file(name: Literal["start.js", "swagger-ui-bundle.js", "swagger-ui.css"]) -> Response:
        return FileResponse((_PAGE if name == "start.js" else _SWAGGER_UI) / name)

    return router


def _describe(routes: Sequence[BaseRoute]) -> dict[str, Any]:
    document = get_openapi(
        title="Turnout", version=version("turnout"), description=_DESCRIPTION, routes=routes
    )
    # No route's signature names these two.
    _, unnamed = models_json_schema(
        [(Plan, "validation"), (ProblemDetails, "serialization")], ref_template=_SCHEMAS + "{model}"
    )
    schemas = unnamed["$defs"] | document["components"]["schemas"]
    del schemas["HTTPValidationError"], schemas["ValidationError"]
    document["components"] = {
        "schemas": dict(sorted(schemas.items())),
        "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
    }
    document["security"] = [{"token": []}]
    for operations in document["paths"].values():
        for operation in operations.values():
            _state_answers(operation["responses"])
            if form := operation.get("requestBody", {}).get("content", {}).get(_FORM):
                _leave_blank(schemas[form["schema"]["$ref"].removeprefix(_SCHEMAS)])
    return document


def _leave_blank(form: dict[str, Any]) -> None:
    """The page would fill in each optional field, and so send a new case to network 1."""
    for field in form["properties"].values():
        if {"type": "null"} in field.get("anyOf", ()):
            field.setdefault("examples", [""])


def _state_answers(responses: dict[str, Any]) -> None:
    responses.pop("422", None)
    for status in responses.keys() & {"201", "202"}:
        responses[status]["headers"] = {"Location": _LOCATION}
    if stream := responses.get("200", {}).get("content", {}).get("text/event-stream"):
        # FastAPI describes events with a keyword that OpenAPI 3.1 lacks.
        stream.pop("itemSchema", None)
    responses["4XX"] = responses["5XX"] = _ERROR
