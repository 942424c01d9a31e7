"""Why: the panel on the Decide page, and all of it on a page of its own."""

from typing import Any

from fastapi import APIRouter, Depends, Request, Response

from app.accounts.guards import requires
from app.shared.dependencies import TheStore
from app.shared.pages.responses import page, part
from app.shared.roles import Role
from app.shared.store.database import NotFoundError, Store
from app.solves import why
from app.solves.charts.turns import turn_chart
from app.solves.front import MEASURES
from app.solves.pages.context import TheSolve
from app.solves.solves import Solve
from app.solves.store import results

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


@router.get("/parts/solves/{job_id}/plans/{plan_id}/why")
def why_panel(request: Request, store: TheStore, solve: TheSolve, plan_id: str) -> Response:
    return part(request, "solves/why/brief.html", **_about(store, solve, plan_id), station=None)


@router.get("/solves/{job_id}/plans/{plan_id}/why")
def why_page(
    request: Request, store: TheStore, solve: TheSolve, plan_id: str, station: str | None = None
) -> Response:
    """With a station, only the journeys from there are listed."""
    if station is not None and station not in solve.situation.case.network.station:
        raise NotFoundError(f"This network has no station {station}.")
    return page(request, "solves/why/page.html", **_about(store, solve, plan_id), station=station)


def _about(store: Store, solve: Solve, plan_id: str) -> dict[str, Any]:
    explanation = why.explanation(store, solve, plan_id)
    return {
        "solve": solve,
        "plan": results.plan(store, solve.job.id, plan_id),
        "why": explanation,
        "chart": turn_chart(explanation.turning),
        "stations": solve.situation.case.network.station,
        "measures": MEASURES.values(),
        "hours": MEASURES["passenger_minutes"],
    }
