"""Pages and parts of pages, from the templates."""

from functools import partial
from typing import Any
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app import numerals, resources
from app.access.hashing import SHORTEST_PASSWORD
from app.access.roles import Caller, Role
from app.desk import cards, naming, solves
from app.desk.live.alerting import open_alert
from app.desk.live.railway import railway
from app.desk.overview import overview
from app.store.jobs import problems_of
from app.store.tables import DisruptionState
from turnout.model.clock import format_minute
from turnout.words import count, without_article

_templates = Environment(
    loader=FileSystemLoader(resources.folder("templates")),
    autoescape=True,
    auto_reload=False,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters.update(
    clock=format_minute,
    figure=numerals.figure,
    counted=count,
    without_article=without_article,
    span=numerals.span,
    segment=lambda text: quote(text, safe=""),
)
_templates.globals.update(
    cards=cards,
    naming=naming,
    solves=solves,
    problems_of=problems_of,
    open_alert=open_alert,
    SHORTEST_PASSWORD=SHORTEST_PASSWORD,
)


def page(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    return part(request, template, status, listings=overview(request.app.state.store), **context)


def part(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    """A template asks `may("planner")` before it offers what only that role can do."""
    caller: Caller | None = getattr(request.state, "caller", None)

    def may(role: str) -> bool:
        return caller is not None and caller.may(Role(role))

    def may_change(solve: solves.Solve) -> bool:
        return may("dispatcher") and solve.disruption.state == DisruptionState.OPEN

    html = _templates.get_template(template).render(
        context,
        caller=caller,
        may=may,
        may_change=may_change,
        railway_of=partial(railway, request.app.state.store),
    )
    return HTMLResponse(html, status)


def go_to(request: Request, address: str) -> Response:
    """htmx would follow a plain redirect unseen, and put the whole page inside this one."""
    if "hx-request" in request.headers:
        return Response(headers={"HX-Redirect": address})
    return RedirectResponse(address, 303)


def reload() -> Response:
    return Response(headers={"HX-Refresh": "true"})
