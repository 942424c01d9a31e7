"""Change: a dispatcher's own orders, locks and bans, and a search on around them."""

from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse
from pydantic import TypeAdapter, ValidationError

from app.accounts.guards import Dispatcher, requires
from app.changes import choices, own_plans
from app.shared.dependencies import TheSettings, TheStore
from app.shared.pages.context import Texts
from app.shared.pages.inputs import typed_time
from app.shared.pages.responses import go_to, part
from app.shared.roles import Role
from app.solves.pages.context import TheSolve
from app.solves.pages.decide import TheOrder, about
from app.solves.store import results
from turnout.errors import InputError
from turnout.model.change import MOST_MINUTES, Change

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_CHANGES: TypeAdapter[Change] = TypeAdapter(Change)
_MINUTES = f"Give the minutes as a whole number from 1 to {MOST_MINUTES}."
_ADVICE = {
    "minutes": _MINUTES,
    "every": _MINUTES,
    "first": "Write the time of the first bus like 07:05.",
    "last": "Write the time of the last bus like 07:05.",
    "origin": "Choose where the bus leaves from.",
    "destination": "Choose where the bus goes.",
    "call": "Choose a station that the train has yet to leave.",
}


async def _typed(form: Texts) -> dict[str, str]:
    typed = {name: value for name, value in form.items() if value}
    return typed | {name: typed_time(typed[name]) for name in ("first", "last") if name in typed}


def _change(typed: dict[str, str]) -> Change:
    """A train's one form has the fields of all its buttons."""
    unused = {"cancel": ("call", "minutes"), "turn": ("minutes",), "skip": ("minutes",)}
    fields = {k: v for k, v in typed.items() if k not in unused.get(typed.get("do", ""), ())}
    try:
        return _CHANGES.validate_python(fields)
    except ValidationError as error:
        names = (str(fault["loc"][-1]) if fault["loc"] else "" for fault in error.errors())
        advice = (_ADVICE.get(name, "That is no change that Turnout knows.") for name in names)
        raise InputError(*dict.fromkeys(advice)) from None


@router.post("/solves/{job_id}/plans/{plan_id}/changes")
def change_plan(
    request: Request,
    store: TheStore,
    caller: Dispatcher,
    solve: TheSolve,
    plan_id: str,
    typed: Annotated[dict[str, str], Depends(_typed)],
) -> Response:
    try:
        plan = own_plans.change(store, solve, plan_id, _change(typed), caller.name)
    except InputError as error:
        causes = " ".join(problem.cause for problem in error.problems)
        return PlainTextResponse(causes, HTTPStatus.UNPROCESSABLE_ENTITY)
    if "hx-request" not in request.headers:
        return go_to(request, f"/solves/{solve.job.id}/plans/{plan.id}")
    return part(request, "solves/opened.html", **about(solve), plan=plan)


@router.post("/solves/{job_id}/plans/{plan_id}/search-on")
def search_on(
    request: Request,
    store: TheStore,
    settings: TheSettings,
    caller: Dispatcher,
    solve: TheSolve,
    plan_id: str,
    order: TheOrder,
) -> Response:
    job = own_plans.search_on(store, settings, solve, plan_id, order, caller.name)
    return go_to(request, f"/solves/{job.id}")


@router.get("/parts/solves/{job_id}/plans/{plan_id}/own-order")
def own_order(
    request: Request,
    store: TheStore,
    _: Dispatcher,
    solve: TheSolve,
    plan_id: str,
    train: str = "",
    call: int | None = None,
) -> Response:
    situation, plan = solve.situation, results.plan(store, solve.job.id, plan_id)
    chosen = situation.case.train.get(train)
    return part(
        request,
        "changes/own_order.html",
        **about(solve),
        plan=plan,
        train=chosen,
        call=call,
        choices=choices,
        most_minutes=MOST_MINUTES,
    )


@router.get("/parts/solves/{job_id}/plans/{plan_id}/actions/{action_id}/left-out")
def left_out(store: TheStore, solve: TheSolve, plan_id: str, action_id: str) -> Response:
    return PlainTextResponse(own_plans.left_out(store, solve, plan_id, action_id).text)
