"""The planner's page of rotations, and a plan's chart of them."""

from collections import Counter
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response, UploadFile

from app.accounts.guards import Planner, requires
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
from app.units import rotations
from app.units.chart import plan_lanes, published_lanes
from app.units.depot import has_a_sheet
from turnout.errors import InputError
from turnout.model.rolling_stock import rolling_stock

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_ROTATIONS = "/networks/{network_id}/rotations"
_ON_A_PAGE = 60


@router.get(_ROTATIONS)
def published(
    request: Request,
    store: TheStore,
    network_id: int,
    number: Annotated[int, Query(alias="page", ge=1)] = 1,
    saved: int | None = None,
) -> Response:
    return _page(request, store, network_id, number, saved)


@router.post(_ROTATIONS)
def send_table(
    request: Request,
    store: TheStore,
    caller: Planner,
    network_id: int,
    table: UploadFile | None = None,
) -> Response:
    try:
        if (file := chosen(table, "table")) is None:
            raise InputError("Choose a file of rotations.")
        return _saved(request, rotations.load(store, caller.name, network_id, file))
    except InputError as error:
        return _page(request, store, network_id, error=error)


@router.post(f"{_ROTATIONS}/made-up")
def make_up(request: Request, store: TheStore, caller: Planner, network_id: int) -> Response:
    try:
        return _saved(request, rotations.make_up(store, caller.name, network_id))
    except ConflictError as error:
        return _page(request, store, network_id, error=error)


@router.post(f"{_ROTATIONS}/remove")
def take_back(request: Request, store: TheStore, caller: Planner, network_id: int) -> Response:
    return _saved(request, rotations.take_back(store, caller.name, network_id))


@router.get("/parts/solves/{job_id}/plans/{plan_id}/units")
def of_a_plan(request: Request, store: TheStore, solve: TheSolve, plan_id: str) -> Response:
    plan, stock = results.plan(store, solve.job.id, plan_id), rolling_stock(solve.situation.case)
    changed = (stock.rotation.get(own.unit) for own in plan.rotations or ())
    return part(
        request,
        "units/of_plan.html",
        solve=solve,
        plan=plan,
        chart=plan_lanes(solve.situation, plan),
        sources={own.source for own in changed if own},
        has_a_sheet=has_a_sheet(solve.situation, plan),
    )


def _saved(request: Request, made: TimetableRow) -> Response:
    return go_to(request, f"/networks/{made.network_id}/rotations?saved={made.version}")


def _page(
    request: Request,
    store: Store,
    network_id: int,
    number: int = 1,
    saved: int | None = None,
    error: InputError | None = None,
) -> Response:
    shown = about(store, networks.current_timetable(store, network_id))
    stock = rolling_stock(shown["case"])
    every = list(stock.rotation.values())
    pages = -(-len(every) // _ON_A_PAGE)
    own = every[(min(number, pages) - 1) * _ON_A_PAGE :][:_ON_A_PAGE]
    return page(
        request,
        "units/page.html",
        status_of(error) if error else 200,
        **shown,
        chart=published_lanes(shown["case"], own),
        sources=Counter(each.source for each in every),
        spares=len(stock.spares),
        pages=pages,
        number=number,
        saved=saved,
        problems=error.problems if error else (),
    )
