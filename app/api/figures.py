"""Figures, as the JSON that Plotly draws."""

from typing import Annotated, Any

from fastapi import APIRouter, Query

from app.api.context import FOR_VIEWERS
from app.api.paging import Page, ThePager
from app.api.results import PlanId, TheBounds, TheSolve
from app.api.schema import Answer, like
from app.api.timetables import TheCase
from app.charts.corridors import corridors
from app.charts.curve import curve_figure
from app.charts.front import front_figures
from app.charts.published import published_diagram
from app.charts.style import ThemeName
from app.dependencies import TheStore
from app.desk.clock import busiest_hour
from app.desk.front import bounded_front
from app.store import results
from app.view import TheView, plan_diagram

router = APIRouter(tags=["Figures"], dependencies=[FOR_VIEWERS])


class Figure(Answer):
    """For `Plotly.newPlot` or `plotly.io.from_json`. Its traces may change in any release."""

    data: list[dict[str, Any]] = like([{"type": "scatter", "x": [1, 2], "y": [0, 1]}])
    layout: dict[str, Any] = like({"showlegend": True})


class FrontFigures(Answer):
    """Each point's `customdata` is its plan's id."""

    space: Figure
    """All the objectives at once."""
    projections: list[Figure]
    """One for each pair of them."""


class Corridor(Answer):
    name: str = like("Allaman – Villeneuve")
    via: list[str] = like(["ALL", "VIL"])
    """What a diagram's `via` takes."""
    stations: list[str] = like(["ALL", "MOR", "REN", "LAU", "VEV", "MON", "VIL"])


@router.get("/timetables/{timetable_id}/corridors")
def list_corridors(case: TheCase, pager: ThePager) -> Page[Corridor]:
    """The ways that trains take, the busiest first. A diagram is drawn along one."""
    return pager.among(corridors(case), Corridor.model_validate)


@router.get("/timetables/{timetable_id}/figures/diagram")
def get_timetable_diagram(
    case: TheCase, view: TheView, hour: Annotated[int | None, Query(ge=0, le=999)] = None
) -> Figure:
    """The time-space diagram of the published day, from `hour` on; by default the busiest."""
    start = busiest_hour(case) if hour is None else hour * 3600
    return Figure(**published_diagram(case, start, view.options(case)))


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
