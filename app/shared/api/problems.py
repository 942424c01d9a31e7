"""Every error, as a problem document of RFC 9457."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any, Self

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from app.shared.limits import BusyError, LimitError
from app.shared.store.database import NO_DATABASE, ConflictError, NotFoundError
from turnout.errors import InputError, Problem
from turnout.formats.documents import field_path
from turnout.formats.problems import MOST_PROBLEMS

MEDIA_TYPE = "application/problem+json"
_NOTHING_HERE = "There is nothing at this address."


class Fault(BaseModel):
    """One fault in the input, with as much of its place as is known."""

    detail: str = Field(examples=["'Q' is not in stations.csv."])
    file: str | None = Field(examples=["calls.csv"])
    row: int | None = Field(examples=[12])
    field: str | None = Field(examples=["station"])

    @classmethod
    def of(cls, problem: Problem) -> Self:
        file, field = (text and _printable(text) for text in (problem.file, problem.field))
        return cls(detail=_printable(problem.cause), file=file, row=problem.row, field=field)


class ProblemDetails(BaseModel):
    """An error, as RFC 9457 defines it."""

    type: str = Field(examples=["about:blank"])
    title: str = Field(examples=["Not Found"])
    status: int = Field(examples=[404])
    detail: str = Field(examples=["There is no job 7."])
    errors: list[Fault] = Field(description="Each fault in the input. Empty for other errors.")


def problem(
    status: int,
    detail: str,
    problems: Iterable[Problem] = (),
    headers: Mapping[str, str] | None = None,
) -> Response:
    document = ProblemDetails(
        type="about:blank",
        title=HTTPStatus(status).phrase,
        status=status,
        detail=_printable(detail),
        errors=[Fault.of(fault) for fault in problems],
    )
    return Response(document.model_dump_json(), status, headers, MEDIA_TYPE)


def answer(request: Request, error: Exception) -> Response:
    match error:
        case NotFoundError():
            return problem(404, str(error))
        case LimitError():
            later = {"Retry-After": "30"} if error.status == HTTPStatus.TOO_MANY_REQUESTS else None
            return problem(error.status, str(error), error.problems, later)
        case BusyError():
            return problem(503, str(error), headers={"Retry-After": "30"})
        case ConflictError():
            return problem(409, str(error))
        case InputError():
            return problem(422, str(error), error.problems)
        case RequestValidationError() if any(f["loc"][0] == "path" for f in error.errors()):
            return problem(404, _NOTHING_HERE)
        case RequestValidationError():
            faults = error.errors()[:MOST_PROBLEMS]
            return answer(request, InputError(*map(_as_problem, faults)))
        case HTTPException(status_code=404):
            return problem(404, _NOTHING_HERE)
        case HTTPException():
            return problem(error.status_code, error.detail, headers=error.headers)
        case _ if isinstance(error, NO_DATABASE):
            detail = "The database does not answer. Try again shortly."
            return problem(503, detail, headers={"Retry-After": "5"})
    return problem(500, f"A fault in Turnout ({type(error).__name__}). The server’s log has more.")


def _as_problem(fault: Mapping[str, Any]) -> Problem:
    if fault["type"] == "json_invalid":
        return Problem(f"This is not valid JSON. {fault['ctx']['error']}.", "body")
    _part_of_request, *place = fault["loc"]
    cause = fault["msg"].removeprefix("Value error, ").removesuffix(".")
    return Problem(f"{cause}.", field=field_path(place))


def _printable(text: str) -> str:
    """A message may quote its input, and JSON lets that hold half a surrogate pair."""
    return text.encode(errors="backslashreplace").decode()
