"""Why a plan scores as it does, and what to tell of it."""

from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Response

from app.api.context import FOR_VIEWERS
from app.api.published import AgencyUrl
from app.api.results import PlanId, TheSolve
from app.api.schema import Answer, like
from app.dependencies import TheStore
from app.desk import why
from app.desk.telling import Telling, telling
from app.downloads import CsvResponse, ZipResponse, gtfs_file, timetable_file
from turnout.live.exports import NO_URL
from turnout.model.action import Action
from turnout.model.clock import Time
from turnout.model.explanation import Explanation
from turnout.model.notice import Announcement, Notice, StationSheet
from turnout.model.result import Wait

router = APIRouter(
    prefix="/jobs/{job_id}/plans/{plan_id}", tags=["Why and Tell"], dependencies=[FOR_VIEWERS]
)


class OrderSheet(Answer):
    summary: str = like("Turn S2 and S3 at Renens")
    adoption_id: int | None = like(2)
    """Null unless it is the working plan."""
    follows_adoption_id: int | None = like(1)
    """The plan before it, against which orders and announcements are new."""
    trapped: list[Wait]
    orders: list[Action]
    """The new ones, by deadline."""
    holds: list[Wait]
    """The new ones."""
    lifted_holds: list[Wait]
    """Those of the plan before, of trains that no longer wait there."""
    given: list[Action]
    standing_holds: list[Wait]


class Notices(Answer):
    start: Time
    news: list[Announcement]
    """For every station alike."""
    stations: list[Notice]


def _telling(store: TheStore, solve: TheSolve, plan_id: PlanId) -> Telling:
    return telling(store, solve, plan_id)


TheTelling = Annotated[Telling, Depends(_telling)]
At = Annotated[Time | None, Query(description="By default the start, or the working plan's clock.")]


@router.get("/why")
def explain_plan(store: TheStore, solve: TheSolve, plan_id: PlanId) -> Explanation:
    """Who loses, what is full, who is left behind, the platforms that turns hold, and the units."""
    return why.explanation(store, solve, plan_id)


@router.get("/tell")
def get_order_sheet(told: TheTelling) -> OrderSheet:
    """This and all under it are 409 for a plan that breaks a rule."""
    return OrderSheet(
        summary=told.plan.summary,
        adoption_id=told.adoption.id if told.adoption else None,
        follows_adoption_id=told.follows.id if told.follows else None,
        trapped=list(told.plan.trapped),
        orders=told.orders,
        holds=told.holds,
        lifted_holds=told.lifted_holds,
        given=told.given,
        standing_holds=told.standing_holds,
    )


@router.get("/tell/stations")
def get_notices(told: TheTelling, at: At = None) -> Notices:
    """What each station announces from that time on."""
    start = told.start if at is None else at
    return Notices(start=start, news=told.teller.news(start), stations=told.notices(start))


@router.get("/tell/stations/{station:path}")
def get_station_sheet(
    told: TheTelling, station: Annotated[str, Path(examples=["B"])], at: At = None
) -> StationSheet:
    """One station's announcements, and how to get to where from it."""
    return told.sheet(station, told.start if at is None else at)


@router.get("/tell/timetable.csv", response_class=CsvResponse)
def get_plan_table(told: TheTelling) -> Response:
    """The whole day under the plan, a row for each stop."""
    return timetable_file(told.table())


@router.get("/tell/gtfs.zip", response_class=ZipResponse)
def get_plan_gtfs(told: TheTelling, agency_url: AgencyUrl = NO_URL) -> Response:
    """The whole day under the plan, as a static feed."""
    return gtfs_file(told.gtfs(agency_url))
