"""The figures that the pages fetch, as Plotly's JSON."""

from fastapi import APIRouter, Depends, Request

from app.accounts.guards import requires
from app.shared.charts.style import ThemeName
from app.shared.charts.view import TheView
from app.shared.dependencies import TheStore
from app.shared.pages.responses import FigureResponse
from app.shared.roles import Role
from app.solves.charts.curve import curve_figure
from app.solves.charts.diagram import plan_diagram
from app.solves.charts.front import front_figures
from app.solves.front import bounded_front, read_bounds
from app.solves.pages.context import TheSolve
from app.solves.store import results

router = APIRouter(prefix="/parts", dependencies=[Depends(requires(Role.VIEWER))])


@router.get("/solves/{job_id}/plans/{plan_id}/diagram")
def one_plan(store: TheStore, solve: TheSolve, plan_id: str, view: TheView) -> FigureResponse:
    return FigureResponse(plan_diagram(store, solve, plan_id, view))


@router.get("/solves/{job_id}/front")
def front(
    request: Request, store: TheStore, solve: TheSolve, plan: str, theme: ThemeName = "light"
) -> FigureResponse:
    bounded = bounded_front(solve.result, read_bounds(request.query_params))
    opened = results.plan(store, solve.job.id, plan)
    return FigureResponse(front_figures(solve.result, bounded, [opened], theme))


@router.get("/solves/{job_id}/curve")
def curve(solve: TheSolve, theme: ThemeName = "light") -> FigureResponse:
    return FigureResponse(curve_figure(solve, theme))
