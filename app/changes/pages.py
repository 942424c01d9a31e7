"""Change: a dispatcher's own orders, locks and bans, and a search on around them."""

from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse
from pydantic import TypeAdapter, ValidationError

from app.accounts.guards import Dispatcher, requires
from app.changes import choices, own_plans
from app.reports import reports
from app.shared.dependencies import TheSettings, TheStore
from app.shared.pages.context import Texts
from app.shared.pages.inputs import typed_time
from app.shared.pages.responses import go_to, part
from app.shared.roles import Role
from app.solves.pages.context import TheSolve
from app.solves.pages.decide import TheOrder, about
from app.solves.store import results
from turnout.errors import InputError, Problem
from turnout.model.change import MOST_MINUTES, Change

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_CHANGES: TypeAdapter[Change] = TypeAdapter(Change)
_MINUTES = f"Give the minutes as a whole number from 1 to {MOST_MINUTES}."
_ADVICE = {
    "minutes": _MINUTES,
    ("retime", "minutes"): f"Give the minutes as a whole number, up to {MOST_MINUTES} either way.",
    "every": _MINUTES,
    "first": "Write the time like 07:05.",
    "last": "Write the time of the last bus like 07:05.",
    "origin": "Choose where it leaves from.",
    "destination": "Choose where it goes.",
    "train": "Choose a train.",
    "call": "Choose a station that the train has yet to leave.",
    "rejoin": "Choose the way that it takes.",
}


async def _typed(form: Texts) -> dict[str, str]:
    typed = {name: value for name, value in form.items() if value}
    return typed | {name: typed_time(typed[name]) for name in ("first", "last") if name in typed}


def _diversion(typed: dict[str, str]) -> dict[str, str]:
    """Its one input, `rejoin`, holds both its ends, as `choices.Detour` writes them."""
    common = {name: typed[name] for name in ("do", "train") if name in typed}
    match typed.get("rejoin", "").split(maxsplit=2):
        case "to", call, terminal:
            return common | {"call": call, "destination": terminal}
        case "from", rejoin, terminal:
            return common | {"origin": terminal, "rejoin": rejoin}
        case call, rejoin:
            return common | {"call": call, "rejoin": rejoin}
    raise InputError(Problem(_ADVICE["rejoin"], field="rejoin"))


def _change(typed: dict[str, str]) -> Change:
    typed = _diversion(typed) if typed.get("do") == "divert" else typed
    try:
        return _CHANGES.validate_python(typed)
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][-1]) if error.errors()[0]["loc"] else ""
        advice = _ADVICE.get((typed.get("do", ""), name)) or _ADVICE.get(name)
        if advice is None:
            raise InputError("That is no change that Turnout knows.") from None
        raise InputError(Problem(advice, field=name)) from None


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
        at_fault = {"Turnout-Field": error.problems[0].field or ""}
        return PlainTextResponse(causes, HTTPStatus.UNPROCESSABLE_ENTITY, at_fault)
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


@router.post("/solves/{job_id}/plans/{plan_id}/report")
def report_with_plan(
    request: Request,
    store: TheStore,
    settings: TheSettings,
    caller: Dispatcher,
    solve: TheSolve,
    plan_id: str,
) -> Response:
    """A what-if has happened, and the plan that was worked out for it is kept."""
    row = reports.file_unless_filed(
        store, reports.as_report(store, solve.disruption.id, caller.name)
    )
    job = own_plans.retime(store, settings, solve, plan_id, caller.name, row)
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
    chosen, likely = choices.likely_call(situation, situation.case.train.get(train)) or (None, 0)
    return part(
        request,
        "changes/own_order.html",
        **about(solve),
        plan=plan,
        train=chosen,
        call=likely if call is None else call,
        is_picked=bool(train),
        choices=choices,
        most_minutes=MOST_MINUTES,
    )


@router.get("/parts/solves/{job_id}/plans/{plan_id}/actions/{action_id}/left-out")
def left_out(store: TheStore, solve: TheSolve, plan_id: str, action_id: str) -> Response:
    return PlainTextResponse(own_plans.left_out(store, solve, plan_id, action_id).text)
