"""Tell: a plan's sheet of orders, its timetable as files, and each station's announcements."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response

from app.accounts.guards import requires
from app.adoption import recipients
from app.adoption.handout import Handout, handout_of
from app.shared.dependencies import TheStore
from app.shared.downloads import gtfs_file, timetable_file
from app.shared.pages.inputs import typed_time
from app.shared.pages.responses import page, part
from app.shared.roles import Role
from app.solves.front import MEASURES
from app.solves.pages.context import TheSolve
from turnout.errors import Problem
from turnout.model.clock import format_minute, parse_time
from turnout.words import WallClock, is_short

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_TELL = "/solves/{job_id}/plans/{plan_id}/tell"


def _handout(store: TheStore, solve: TheSolve, plan_id: str) -> Handout:
    return handout_of(store, solve, plan_id)


TheHandout = Annotated[Handout, Depends(_handout)]


@router.get(_TELL)
def order_sheet(request: Request, handout: TheHandout) -> Response:
    return page(request, "adoption/tell/orders.html", **_about(handout))


@router.get(f"{_TELL}/sheets")
def recipient_sheets(request: Request, handout: TheHandout, to: str = "") -> Response:
    sheets = recipients.sheets(handout)
    shown = [recipients.only(sheets, to)] if to else sheets
    return page(
        request, "adoption/tell/sheets.html", **_about(handout), sheets=sheets, shown=shown, to=to
    )


@router.get(f"{_TELL}/stations")
def stations(request: Request, handout: TheHandout, station: str = "", at: str = "") -> Response:
    """Every station's announcements, or one station's whole sheet."""
    problems = []
    try:
        start = parse_time(typed_time(at)) if at.strip() else handout.start
    except ValueError as error:
        start, problems = handout.start, [Problem(f"{error}.", field="at")]
    shown = (
        {"sheet": handout.sheet(station, start)} if station else {"notices": handout.notices(start)}
    )
    return page(
        request,
        "adoption/tell/station.html" if station else "adoption/tell/stations.html",
        422 if problems else 200,
        **_about(handout),
        **shown,
        news=handout.teller.news(start),
        start=start,
        at=format_minute(start) if at.strip() else None,
        typed=at if problems else format_minute(start),
        problems=problems,
        wall_clock=WallClock.of(handout.solve.situation.case),
        is_short=is_short,
    )


@router.get(f"{_TELL}/timetable.csv")
def table(handout: TheHandout) -> Response:
    return timetable_file(handout.table())


@router.get(f"{_TELL}/gtfs.zip")
def gtfs(handout: TheHandout) -> Response:
    return gtfs_file(handout.gtfs())


@router.get(f"/parts{_TELL}/standing")
def standing(request: Request, handout: TheHandout) -> Response:
    return part(request, "adoption/tell/standing.html", handout=handout)


def _about(handout: Handout) -> dict[str, Any]:
    return {
        "handout": handout,
        "solve": handout.solve,
        "plan": handout.plan,
        "stations": handout.solve.situation.case.network.station,
        "measures": MEASURES.values(),
    }
