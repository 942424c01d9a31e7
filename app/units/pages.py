"""The planner's page of rotations, and a plan's chart of them."""

from collections import Counter
from typing import Any

from fastapi import APIRouter, Depends, Request, Response

from app.accounts.guards import requires
from app.planning.table_pages import Table, add_routes, on_page
from app.shared.dependencies import TheStore
from app.shared.pages.responses import part
from app.shared.roles import Role
from app.solves.pages.context import TheSolve
from app.solves.store import results
from app.units import rotations
from app.units.chart import plan_lanes, published_lanes
from app.units.depot import has_a_sheet
from turnout.model.case import Case
from turnout.model.rolling_stock import rolling_stock

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


def _shown(case: Case, number: int) -> dict[str, Any]:
    stock = rolling_stock(case)
    every = list(stock.rotation.values())
    own, pages = on_page(every, number)
    return {
        "chart": published_lanes(case, own),
        "sources": Counter(each.source for each in every),
        "spares": len(stock.spares),
        "pages": pages,
    }


add_routes(
    router,
    Table(
        "rotations",
        "units/page.html",
        _shown,
        rotations.load,
        rotations.make_up,
        rotations.take_back,
    ),
)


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
