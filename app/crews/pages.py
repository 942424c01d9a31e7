"""The planner's page of duties, and a plan's chart of them."""

from typing import Any

from fastapi import APIRouter, Depends, Request, Response

from app.accounts.guards import requires
from app.crews import duties
from app.crews.chart import plan_lanes, published_lanes
from app.planning.table_pages import Table, add_routes, on_page
from app.shared.dependencies import TheStore
from app.shared.pages.responses import part
from app.shared.roles import Role
from app.solves.pages.context import TheSolve
from app.solves.store import results
from turnout.model.case import Case
from turnout.model.crew_terms import crew_terms

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


def _shown(case: Case, number: int) -> dict[str, Any]:
    own, pages = on_page(case.duties, number)
    worked = crew_terms(case).worked
    return {
        "chart": published_lanes(case, own) if own else None,
        "alone": [t.name for t in case.trains if not (t.fixed or t.id in worked)],
        "pages": pages,
    }


add_routes(
    router,
    Table("duties", "crews/page.html", _shown, duties.load, duties.make_up, duties.take_back),
)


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
