"""What a page's route answers with: a page, a part of one, a figure, or another address."""

from http import HTTPStatus
from typing import Any

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, JSONResponse, RedirectResponse
from pydantic_core import to_json

from app.shared.limits import LimitError
from app.shared.roles import Caller, Role
from app.shared.store.database import ConflictError
from turnout.errors import InputError


class FigureResponse(JSONResponse):
    """A diagram can be a megabyte, for which `json` takes eight times as long."""

    def render(self, content: Any) -> bytes:
        return to_json(content)


def page(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    return part(request, template, status, has_rail=True, **context)


def part(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    """A template asks `may("planner")` before it offers what only that role can do."""
    caller: Caller | None = getattr(request.state, "caller", None)

    def may(role: str) -> bool:
        return caller is not None and caller.may(Role(role))

    state = request.app.state
    html = state.templates.get_template(template).render(
        context, caller=caller, may=may, store=state.store
    )
    return HTMLResponse(html, status)


def go_to(request: Request, address: str) -> Response:
    """htmx would follow a plain redirect unseen, and put the whole page inside this one."""
    if "hx-request" in request.headers:
        return Response(headers={"HX-Redirect": address})
    return RedirectResponse(address, 303)


def reload() -> Response:
    return Response(headers={"HX-Refresh": "true"})


def status_of(error: InputError) -> int:
    """Of a form that comes back."""
    if isinstance(error, ConflictError):
        return HTTPStatus.CONFLICT
    return error.status if isinstance(error, LimitError) else HTTPStatus.UNPROCESSABLE_ENTITY
