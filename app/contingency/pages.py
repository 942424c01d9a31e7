"""The list of a network's contingency plans, the form of one, and saving a solve's plan as one."""

from collections.abc import Sequence
from http import HTTPStatus
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Form, Request, Response

from app.accounts.guards import Planner, requires
from app.contingency import plans
from app.contingency.form import PlanForm
from app.networks.pages import about
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.planning.pages.saving import shown_version
from app.shared.dependencies import TheStore
from app.shared.pages.context import Text, Texts
from app.shared.pages.responses import go_to, page, status_of
from app.shared.roles import Role
from app.shared.store.database import ConflictError, Store
from app.solves.pages.context import TheSolve
from turnout.errors import InputError, Problem

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_PLANS = "/networks/{network_id}/contingency"


@router.get(_PLANS)
def plan_list(
    request: Request, store: TheStore, network_id: int, saved: int | None = None, name: str = ""
) -> Response:
    return _list(request, store, network_id, saved=saved, name=name)


@router.get(_PLANS + "/plan")
def plan_form(
    request: Request, store: TheStore, _: Planner, network_id: int, name: str = ""
) -> Response:
    timetable, form = networks.current_timetable(store, network_id), PlanForm.blank()
    if name:
        plan = plans.find(store, timetable, name).plan
        form = PlanForm.of(plan, plans.station_names(store, timetable))
    return _form(request, store, timetable, form, name)


@router.post(_PLANS + "/plan")
def save(
    request: Request, store: TheStore, caller: Planner, network_id: int, fields: Texts
) -> Response:
    shown = shown_version(store, network_id, fields.get("timetable", ""))
    form, was = PlanForm.sent(fields), fields.get("was", "")
    if "add" in fields or "drop" in fields:
        form.add(fields.get("add", ""))
        form.drop(fields.get("drop", ""))
        return _form(request, store, shown, form, was, is_added="add" in fields)
    try:
        plans.require_unchanged(store, shown, was)
    except ConflictError as error:
        latest = networks.current_timetable(store, network_id)
        again = [Problem(f"{error} Save again to replace that.")]
        return _form(request, store, latest, form, was, again, HTTPStatus.CONFLICT)
    try:
        plan = form.plan()
        made = plans.write(store, caller.name, network_id, plan, was or None)
    except InputError as error:
        return _form(request, store, shown, form, was, error.problems, status_of(error))
    return _saved(request, made, plan.name)


@router.post(_PLANS + "/remove")
def remove(
    request: Request,
    store: TheStore,
    caller: Planner,
    network_id: int,
    timetable: Text = "",
    name: Text = "",
) -> Response:
    try:
        plans.require_unchanged(store, shown_version(store, network_id, timetable), name)
    except ConflictError as error:
        return _list(request, store, network_id, error=error)
    return _saved(request, plans.remove(store, caller.name, network_id, name))


@router.post("/solves/{job_id}/plans/{plan_id}/contingency")
def keep(
    request: Request,
    store: TheStore,
    caller: Planner,
    solve: TheSolve,
    plan_id: str,
    closure: Annotated[int, Form()] = 0,
) -> Response:
    return _saved(request, *plans.keep(store, caller.name, solve, plan_id, None, closure))


def _saved(request: Request, made: TimetableRow, name: str = "") -> Response:
    query = urlencode({"saved": made.version, "name": name})
    return go_to(request, f"/networks/{made.network_id}/contingency?{query}#chosen")


def _list(
    request: Request,
    store: Store,
    network_id: int,
    saved: int | None = None,
    name: str = "",
    error: InputError | None = None,
) -> Response:
    timetable = networks.current_timetable(store, network_id)
    return page(
        request,
        "contingency/list.html",
        status_of(error) if error else HTTPStatus.OK,
        **about(store, timetable),
        plans=plans.listed(store, timetable),
        saved=saved,
        chosen=name,
        problems=error.problems if error else (),
    )


def _form(
    request: Request,
    store: Store,
    timetable: TimetableRow,
    form: PlanForm,
    was: str,
    problems: Sequence[Problem] = (),
    status: int = HTTPStatus.OK,
    *,
    is_added: bool = False,
) -> Response:
    case = store.case(timetable.id)
    return page(
        request,
        "contingency/form.html",
        status,
        **about(store, timetable),
        form=form,
        was=was,
        names={station.code: station.name for station in case.network.stations},
        lines=sorted({train.line for train in case.trains}),
        problems=problems,
        is_added=is_added,
    )
