"""Figures, as the JSON that Plotly draws."""

from typing import Annotated

from fastapi import APIRouter, Query

from app.accounts.guards import FOR_VIEWERS
from app.shared.api.figure import Figure
from app.shared.api.schema import Answer
from app.shared.charts.style import ThemeName
from app.shared.charts.view import TheView
from app.shared.dependencies import TheStore
from app.solves.api.results import PlanId, TheBounds, TheSolve
from app.solves.charts.curve import curve_figure
from app.solves.charts.diagram import plan_diagram
from app.solves.charts.front import front_figures
from app.solves.front import bounded_front
from app.solves.store import results

router = APIRouter(tags=["Figures"], dependencies=[FOR_VIEWERS])


class FrontFigures(Answer):
    """Each point's `customdata` is its plan's id."""

    space: Figure
    """All the objectives at once."""
    projections: list[Figure]
    """One for each pair of them."""


@router.get("/jobs/{job_id}/plans/{plan_id}/figures/diagram")
def get_plan_diagram(store: TheStore, solve: TheSolve, plan_id: PlanId, view: TheView) -> Figure:
    """The time-space diagram of a plan. Without `via`, along the trouble."""
    return Figure(**plan_diagram(store, solve, plan_id, view))


@router.get("/jobs/{job_id}/figures/front")
def get_front_figures(
    store: TheStore,
    solve: TheSolve,
    bounds: TheBounds,
    plan_id: Annotated[str | None, Query(pattern=r"^[\w-]+$", description="One to mark.")] = None,
    theme: ThemeName = "light",
) -> FrontFigures:
    front = bounded_front(solve.result, bounds.by_measure())
    marked = [results.plan(store, solve.job.id, plan_id)] if plan_id else []
    space, *projections = (Figure(**f) for f in front_figures(solve.result, front, marked, theme))
    return FrontFigures(space=space, projections=projections)


@router.get("/jobs/{job_id}/figures/curve")
def get_curve_figure(solve: TheSolve, theme: ThemeName = "light") -> Figure:
    """For a fleet cut: passengers let down, against the number of trains or units."""
    return Figure(**curve_figure(solve, theme))
