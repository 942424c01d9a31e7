"""The planner's page of duties, and a plan's chart of them."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response, UploadFile

from app.accounts.guards import Planner, requires
from app.crews import duties
from app.crews.chart import plan_lanes, published_lanes
from app.networks.pages import about
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.shared.dependencies import TheStore
from app.shared.pages.responses import go_to, page, part, status_of
from app.shared.roles import Role
from app.shared.store.database import ConflictError, Store
from app.shared.uploads import chosen
from app.solves.pages.context import TheSolve
from app.solves.store import results
from turnout.errors import InputError
from turnout.model.crew_terms import crew_terms

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_DUTIES = "/networks/{network_id}/duties"
_ON_A_PAGE = 60


@router.get(_DUTIES)
def published(
    request: Request,
    store: TheStore,
    network_id: int,
    number: Annotated[int, Query(alias="page", ge=1)] = 1,
    saved: int | None = None,
) -> Response:
    return _page(request, store, network_id, number, saved)


@router.post(_DUTIES)
def send_table(
    request: Request,
    store: TheStore,
    caller: Planner,
    network_id: int,
    table: UploadFile | None = None,
) -> Response:
    try:
        if (file := chosen(table, "table")) is None:
            raise InputError("Choose a file of duties.")
        return _saved(request, duties.load(store, caller.name, network_id, file))
    except InputError as error:
        return _page(request, store, network_id, error=error)


@router.post(f"{_DUTIES}/made-up")
def make_up(request: Request, store: TheStore, caller: Planner, network_id: int) -> Response:
    try:
        return _saved(request, duties.make_up(store, caller.name, network_id))
    except ConflictError as error:
        return _page(request, store, network_id, error=error)


@router.post(f"{_DUTIES}/remove")
def take_back(request: Request, store: TheStore, caller: Planner, network_id: int) -> Response:
    return _saved(request, duties.take_back(store, caller.name, network_id))


@router.get("/parts/solves/{job_id}/plans/{plan_id}/duties")
def of_a_plan(request: Request, store: TheStore, solve: TheSolve, plan_id: str) -> Response:
    plan = results.plan(store, solve.job.id, plan_id)
    return part(
        request,
        "crews/of_plan.html",
        solve=solve,
        plan=plan,
        chart=plan_lanes(solve.situation, plan),
        is_made_up=any(duty.is_made_up for duty in solve.situation.case.duties),
    )


def _saved(request: Request, made: TimetableRow) -> Response:
    return go_to(request, f"/networks/{made.network_id}/duties?saved={made.version}")


def _page(
    request: Request,
    store: Store,
    network_id: int,
    number: int = 1,
    saved: int | None = None,
    error: InputError | None = None,
) -> Response:
    shown = about(store, networks.current_timetable(store, network_id))
    case = shown["case"]
    pages = -(-len(case.duties) // _ON_A_PAGE)
    own = case.duties[(min(number, pages) - 1) * _ON_A_PAGE :][:_ON_A_PAGE]
    return page(
        request,
        "crews/page.html",
        status_of(error) if error else 200,
        **shown,
        chart=published_lanes(case, own) if own else None,
        alone=[t.name for t in case.trains if not (t.fixed or t.id in crew_terms(case).worked)],
        pages=pages,
        number=number,
        saved=saved,
        problems=error.problems if error else (),
    )
