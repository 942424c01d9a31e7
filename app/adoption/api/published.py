"""The working timetable, at addresses that stay the same from plan to plan."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from app.accounts.guards import FOR_VIEWERS, public
from app.adoption import working_timetable
from app.adoption.working_timetable import Realtime
from app.live.api.live import TheDay, TheRailway
from app.shared.api.context import Id
from app.shared.dependencies import TheStore
from app.shared.downloads import CsvResponse, ZipResponse, gtfs_file, timetable_file
from turnout.model.settings import WEB_ADDRESS

router = APIRouter(tags=["Publishing"])

AgencyUrl = Annotated[
    str | None, Query(pattern=WEB_ADDRESS, description="In place of the case’s own.")
]


class FeedResponse(Response):
    media_type = "application/x-protobuf"


@router.get(
    "/networks/{network_id}/realtime/{feed}",
    dependencies=[FOR_VIEWERS],
    response_class=FeedResponse,
)
def get_realtime_feed(now: TheRailway, feed: Realtime) -> Response:
    """What passengers need to know, as GTFS-Realtime: of the running day, and of works ahead."""
    return FeedResponse(working_timetable.realtime(now, feed))


@router.get(
    "/public/networks/{network_id}/realtime/{feed}",
    dependencies=[Depends(public)],
    response_class=FeedResponse,
    openapi_extra={"security": []},
)
def get_public_feed(store: TheStore, network_id: Id, feed: Realtime) -> Response:
    """The same for anybody, if an admin has made it public. Otherwise it is 404."""
    return FeedResponse(
        working_timetable.realtime(working_timetable.public_railway(store, network_id), feed)
    )


@router.get(
    "/networks/{network_id}/working/gtfs.zip",
    dependencies=[FOR_VIEWERS],
    response_class=ZipResponse,
)
def get_working_gtfs(now: TheDay, agency_url: AgencyUrl = None) -> Response:
    """The whole day under the working plan, as a static feed."""
    return gtfs_file(working_timetable.gtfs(now, agency_url))


@router.get(
    "/networks/{network_id}/working/timetable.csv",
    dependencies=[FOR_VIEWERS],
    response_class=CsvResponse,
)
def get_working_table(now: TheDay) -> Response:
    """The whole day under the working plan, a row for each stop."""
    return timetable_file(working_timetable.table(now))
