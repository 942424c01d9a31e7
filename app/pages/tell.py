"""Tell: a plan's sheet of orders, its timetable as files, and each station's announcements."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response

from app.access.guards import requires
from app.access.roles import Role
from app.dependencies import TheStore
from app.desk.front import MEASURES
from app.desk.telling import Telling, telling
from app.downloads import gtfs_file, timetable_file
from app.pages.context import TheSolve
from app.pages.rendering import page, part
from app.pages.typed import typed_time
from turnout.errors import Problem
from turnout.model.clock import format_minute, parse_time
from turnout.words import is_short, wall_clock

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_TELL = "/solves/{job_id}/plans/{plan_id}/tell"


def _telling(store: TheStore, solve: TheSolve, plan_id: str) -> Telling:
    return telling(store, solve, plan_id)


TheTelling = Annotated[Telling, Depends(_telling)]


@router.get(_TELL)
def order_sheet(request: Request, told: TheTelling) -> Response:
    return page(request, "tell/orders.html", **_about(told))


@router.get(f"{_TELL}/stations")
def stations(request: Request, told: TheTelling, station: str = "", at: str = "") -> Response:
    """Every station's announcements, or one station's whole sheet."""
    problems = []
    try:
        start = parse_time(typed_time(at)) if at.strip() else told.start
    except ValueError as error:
        start, problems = told.start, [Problem(f"{error}.", field="at")]
    shown = {"sheet": told.sheet(station, start)} if station else {"notices": told.notices(start)}
    return page(
        request,
        "tell/station.html" if station else "tell/stations.html",
        422 if problems else 200,
        **_about(told),
        **shown,
        news=told.teller.news(start),
        start=start,
        at=format_minute(start) if at.strip() else None,
        typed=at if problems else format_minute(start),
        problems=problems,
        wall_clock=wall_clock,
        is_short=is_short,
    )


@router.get(f"{_TELL}/timetable.csv")
def table(told: TheTelling) -> Response:
    return timetable_file(told.table())


@router.get(f"{_TELL}/gtfs.zip")
def gtfs(told: TheTelling) -> Response:
    return gtfs_file(told.gtfs())


@router.get(f"/parts{_TELL}/standing")
def standing(request: Request, told: TheTelling) -> Response:
    return part(request, "tell/standing.html", told=told)


def _about(told: Telling) -> dict[str, Any]:
    return {
        "told": told,
        "solve": told.solve,
        "plan": told.plan,
        "stations": told.solve.situation.case.network.station,
        "measures": MEASURES.values(),
    }
