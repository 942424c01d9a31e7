"""Decide: the cards, a plan with its diagram and orders, the front, and two plans compared."""

import datetime as dt
from typing import Annotated, Any, cast

from fastapi import APIRouter, Depends, Query, Request, Response

from app.accounts.guards import Dispatcher, requires
from app.jobs.store.tables import JobKind
from app.shared.charts.view import TheView, View
from app.shared.dependencies import TheSettings, TheStore
from app.shared.downloads import timetable_file
from app.shared.pages.context import Texts
from app.shared.pages.responses import go_to, page, part
from app.shared.roles import Role
from app.shared.store.database import Store
from app.solves import again, cards, cross_checks, fleet, queue, solve_order, solves
from app.solves.card_figures import figures_for
from app.solves.front import MEASURES, bounded_front, read_bounds
from app.solves.pages.context import TheSolve
from app.solves.solves import Solve
from app.solves.store import results
from turnout.model.result import OBJECTIVES, Extent, Objective
from turnout.results.reasons import LEAST

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


async def _steered(form: Texts) -> solve_order.SolveOrder:
    given = {measure.score: most * measure.per_unit for measure, most in read_bounds(form).items()}
    bounds = {score: given[score] for score in OBJECTIVES if score in given}
    first, front = cast(Objective, form.get("first")), cast(Extent, form.get("front"))
    return solve_order.SolveOrder(bounds=bounds, first=first or None, front=front or "choosable")


TheOrder = Annotated[solve_order.SolveOrder, Depends(_steered)]


@router.post("/disruptions/{disruption_id}/solves")
def start_solve(
    request: Request,
    store: TheStore,
    settings: TheSettings,
    caller: Dispatcher,
    disruption_id: int,
    order: TheOrder,
    day: dt.date | None = None,
) -> Response:
    job = queue.solve_again(store, settings, disruption_id, order, caller.name, day)
    return go_to(request, f"/solves/{job.id}")


@router.post("/networks/{network_id}/solves")
def plan_again(
    request: Request,
    store: TheStore,
    settings: TheSettings,
    caller: Dispatcher,
    network_id: int,
    day: dt.date | None = None,
) -> Response:
    job = again.plan_again(store, settings, network_id, caller.name, day)
    return go_to(request, f"/solves/{job.id}")


@router.post("/solves/{job_id}/stop")
def stop_solve(request: Request, store: TheStore, caller: Dispatcher, job_id: int) -> Response:
    solves.stop(store, job_id, caller.name)
    if "hx-request" in request.headers:
        return Response(status_code=204)
    return go_to(request, f"/solves/{job_id}")


@router.post("/solves/{job_id}/cancel")
def cancel_solve(request: Request, store: TheStore, caller: Dispatcher, job_id: int) -> Response:
    solves.cancel(store, JobKind.SOLVE, job_id, caller.name)
    return go_to(request, f"/solves/{job_id}")


@router.get("/solves/{job_id}")
def decide(request: Request, store: TheStore, solve: TheSolve, view: TheView) -> Response:
    if solve.outline is None:
        return page(request, "solves/waiting.html", **about(solve))
    return _decide(request, store, solve, view, cards.cards(solve.result)[0].plan.id, chosen=False)


@router.get("/solves/{job_id}/plans/{plan_id}")
def one_plan(
    request: Request, store: TheStore, solve: TheSolve, view: TheView, plan_id: str
) -> Response:
    return _decide(request, store, solve, view, plan_id, chosen=True)


@router.get("/solves/{job_id}/plans/{plan_id}/timetable")
def public_timetable(request: Request, store: TheStore, solve: TheSolve, plan_id: str) -> Response:
    sheets = fleet.sheets(store, solve, plan_id)
    return page(request, "solves/timetable.html", **about(solve), plan_id=plan_id, sheets=sheets)


@router.get("/solves/{job_id}/plans/{plan_id}/timetable.csv")
def public_timetable_file(store: TheStore, solve: TheSolve, plan_id: str) -> Response:
    return timetable_file(fleet.timetable_csv(store, solve, plan_id))


@router.get("/solves/{job_id}/compare")
def compare(
    request: Request, store: TheStore, solve: TheSolve, view: TheView, a: str, b: str
) -> Response:
    plans = [results.plan(store, solve.job.id, plan_id) for plan_id in (a, b)]
    pair = [cards.Card(cards.label(solve.result, plan), plan) for plan in plans]
    controls = view.controls(solve.situation.case, solve.situation.disruption)
    return page(request, "solves/compare.html", **about(solve), pair=pair, controls=controls)


@router.get("/parts/solves/{job_id}/news")
def news(
    request: Request,
    store: TheStore,
    solve: TheSolve,
    revision: int = 0,
    plan_id: Annotated[str | None, Query(alias="plan")] = None,
) -> Response:
    """The status line, and whatever else has changed since the page saw that revision."""
    outline = solve.outline
    if outline is None and not solve.job.is_over:
        return part(request, "solves/status.html", solve=solve)
    if outline is None or plan_id is None:
        # The page has no plans yet, or the search has none any more.
        return Response(headers={"HX-Redirect": f"/solves/{solve.job.id}"})
    if outline.revision == revision and not solve.job.is_over:
        return part(request, "solves/status.html", solve=solve)
    plan = results.plan(store, solve.job.id, plan_id)
    response = part(request, "solves/news.html", **about(solve), plan=plan)
    response.headers["HX-Trigger-After-Settle"] = "revised"
    return response


@router.get("/parts/solves/{job_id}/plans/{plan_id}")
def plan_part(request: Request, store: TheStore, solve: TheSolve, plan_id: str) -> Response:
    plan = results.plan(store, solve.job.id, plan_id)
    return part(request, "solves/opened.html", **about(solve), plan=plan)


@router.get("/parts/solves/{job_id}/front-list")
def front_list(request: Request, solve: TheSolve, plan: str, listed: bool = True) -> Response:
    front = bounded_front(solve.result, read_bounds(request.query_params))
    return part(
        request, "solves/front_list.html", **about(solve), front=front, open_id=plan, listed=listed
    )


def _decide(
    request: Request, store: Store, solve: Solve, view: View, plan_id: str, *, chosen: bool
) -> Response:
    bounds = read_bounds(request.query_params)
    return page(
        request,
        "solves/page.html",
        **about(solve),
        plan=results.plan(store, solve.job.id, plan_id),
        chosen=chosen,
        controls=view.controls(solve.situation.case, solve.situation.disruption),
        bounds=request.query_params,
        front=bounded_front(solve.result, bounds),
    )


def about(solve: Solve) -> dict[str, Any]:
    return {
        "solve": solve,
        "result": solve.outline and solve.outline.result,
        "address": f"/solves/{solve.job.id}",
        "card_figures": solve.outline and figures_for(solve.situation, solve.result),
        "measures": MEASURES.values(),
        "least": LEAST,
        "cross_checks": cross_checks.sentences,
    }
