"""An error is a problem document in the API, and a page elsewhere."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from app.shared.api import problems
from app.shared.limits import BusyError
from app.shared.store.database import NO_DATABASE, NotFoundError
from app.web import error_pages
from app.web.headers import protect
from turnout.errors import InputError


def install(app: FastAPI) -> None:
    expected = NotFoundError, InputError, BusyError, RequestValidationError, HTTPException
    for kind in (*expected, *NO_DATABASE, Exception):
        app.add_exception_handler(kind, answer)


def answer(request: Request, error: Exception) -> Response:
    path = request.scope["path"]
    explain = problems.answer if path.startswith("/api/") else error_pages.answer
    response = explain(request, error)
    # The answer to a fault passes through no middleware.
    protect(response.headers, path)
    return response
