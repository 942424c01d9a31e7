"""Tell: a plan's orders, its timetable as files, and each station's announcements."""

from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Response

from app.accounts.guards import FOR_VIEWERS
from app.adoption import recipients
from app.adoption.api.published import AgencyUrl
from app.adoption.handout import Handout, handout_of
from app.adoption.recipients import RecipientSheet
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from app.shared.downloads import CsvResponse, ZipResponse, gtfs_file, timetable_file
from app.solves.api.results import PlanId, TheSolve
from turnout.model.action import Action
from turnout.model.clock import Time
from turnout.model.notice import Announcement, Notice, StationSheet
from turnout.model.result import FollowUp, Wait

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
    follow_ups: list[FollowUp]
    """Runs through a no-stop station, the end of a failed train, and changes of unit."""
    holds: list[Wait]
    """The new ones."""
    lifted_holds: list[Wait]
    """Those of the plan before, of trains that no longer wait there."""
    given: list[Action]
    standing_holds: list[Wait]


class RecipientSheets(Answer):
    sheets: list[RecipientSheet]


class Notices(Answer):
    start: Time
    news: list[Announcement]
    """For every station alike."""
    stations: list[Notice]


def _handout(store: TheStore, solve: TheSolve, plan_id: PlanId) -> Handout:
    return handout_of(store, solve, plan_id)


TheHandout = Annotated[Handout, Depends(_handout)]
At = Annotated[Time | None, Query(description="By default the start, or the working plan's clock.")]


@router.get("/tell")
def get_order_sheet(handout: TheHandout) -> OrderSheet:
    """This and all under it are 409 for a plan that breaks a rule."""
    return OrderSheet(
        summary=handout.plan.summary,
        adoption_id=handout.adoption.id if handout.adoption else None,
        follows_adoption_id=handout.follows.id if handout.follows else None,
        trapped=list(handout.plan.trapped),
        orders=handout.orders,
        follow_ups=list(handout.plan.follow_ups),
        holds=handout.holds,
        lifted_holds=handout.lifted_holds,
        given=handout.given,
        standing_holds=handout.standing_holds,
    )


@router.get("/tell/sheets")
def get_recipient_sheets(
    handout: TheHandout, to: Annotated[str, Query(examples=["drivers"])] = ""
) -> RecipientSheets:
    """The orders of the drivers, the bus company and each station, or only those `to` one."""
    sheets = recipients.sheets(handout)
    return RecipientSheets(sheets=[recipients.only(sheets, to)] if to else sheets)


@router.get("/tell/stations")
def get_notices(handout: TheHandout, at: At = None) -> Notices:
    """What each station announces from that time on."""
    start = handout.start if at is None else at
    return Notices(start=start, news=handout.teller.news(start), stations=handout.notices(start))


@router.get("/tell/stations/{station:path}")
def get_station_sheet(
    handout: TheHandout, station: Annotated[str, Path(examples=["LAU"])], at: At = None
) -> StationSheet:
    """One station's announcements, and how to get to where from it."""
    return handout.sheet(station, handout.start if at is None else at)


@router.get("/tell/timetable.csv", response_class=CsvResponse)
def get_plan_table(handout: TheHandout) -> Response:
    """The whole day under the plan, a row for each stop."""
    return timetable_file(handout.table())


@router.get("/tell/gtfs.zip", response_class=ZipResponse)
def get_plan_gtfs(handout: TheHandout, agency_url: AgencyUrl = None) -> Response:
    """The whole day under the plan, as a static feed."""
    return gtfs_file(handout.gtfs(agency_url))
