"""Errors as pages that say what is wrong."""

from contextlib import suppress
from http import HTTPStatus
from urllib.parse import urlencode, urlsplit

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import PlainTextResponse, RedirectResponse
from sqlalchemy.exc import SQLAlchemyError
from starlette.exceptions import HTTPException

from app.accounts.guards import SIGN_IN, identify
from app.shared.limits import BusyError, LimitError
from app.shared.pages.responses import page, part, status_of
from app.shared.store.database import NO_DATABASE, ConflictError, NotFoundError
from turnout.errors import InputError

_TITLES = {403: "Not allowed", 404: "Not found", 500: "Something broke", 503: "Not available"}
_NO_PAGE = "There is no page at this address."
_SIGNED_OUT = "You are signed out. Reload the page to sign in."


def answer(request: Request, error: Exception) -> Response:
    status, message = _explain(error)
    headers = error.headers if isinstance(error, HTTPException) else None
    is_part = request.scope["path"].startswith("/parts/") or "hx-request" in request.headers
    if is_part and status == HTTPStatus.UNAUTHORIZED:
        message = _SIGNED_OUT
    if is_part or request.scope["path"].startswith(("/static/", "/metrics")):
        return PlainTextResponse(message, status, headers)
    if status == HTTPStatus.UNAUTHORIZED:
        return RedirectResponse(f"{SIGN_IN}?{urlencode({'next': _way_back(request)})}", 303)
    response = _page(request, status, message)
    response.headers.update(headers or {})
    return response


def _page(request: Request, status: int, message: str) -> Response:
    """The list of networks is left out for a stranger, and when it cannot be read."""
    title = _TITLES.get(status, "Not done")
    if status != HTTPStatus.SERVICE_UNAVAILABLE:
        with suppress(HTTPException, SQLAlchemyError):
            identify(request)
            return page(request, "shared/error.html", status, title=title, message=message)
    return part(request, "shared/error.html", status, title=title, message=message)


def _way_back(request: Request) -> str:
    """A form cannot be sent again by a redirect, so that leads to the page that it was on."""
    try:
        here = str(request.url) if request.method == "GET" else request.headers.get("referer", "/")
        return urlsplit(here)._replace(scheme="", netloc="").geturl()
    except ValueError:
        return "/"


def _explain(error: Exception) -> tuple[int, str]:
    match error:
        case NotFoundError():
            return 404, str(error)
        case LimitError() | ConflictError():
            return status_of(error), str(error)
        case BusyError():
            return 503, str(error)
        case InputError():
            return 400, str(error)
        case HTTPException():
            return error.status_code, _NO_PAGE if error.status_code == 404 else error.detail
        case RequestValidationError():
            faults = error.errors()
            if any(fault["loc"][0] == "path" for fault in faults):
                return 404, _NO_PAGE
            return 400, " ".join(f"{fault['loc'][-1]}: {fault['msg']}." for fault in faults)
    if isinstance(error, NO_DATABASE):
        return 503, "The database does not answer. Try again shortly."
    return 500, f"A fault in Turnout ({type(error).__name__}). The server’s log has more."
