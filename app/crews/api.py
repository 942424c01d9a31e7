"""A timetable's duties. What a plan makes of them is in the plan."""

from fastapi import APIRouter, UploadFile

from app.accounts.guards import FOR_VIEWERS, Planner
from app.crews import duties
from app.networks.api.timetables import TheCase, Timetable
from app.shared.api.context import Id
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from app.shared.downloads import CsvResponse
from app.shared.uploads import received
from turnout.formats.duties.fitting import DutyRow, rows_of
from turnout.formats.duties.table import duties_as_csv
from turnout.model.duty import Duty

router = APIRouter(tags=["Edits and demand"], dependencies=[FOR_VIEWERS])


class PublishedDuty(Answer):
    duty: str = like("D12")
    job: str = like("driver")
    depot: str = like("LAU")
    is_standby: bool = like(False)
    is_made_up: bool = like(False)
    work: list[DutyRow]


def _published(duty: Duty) -> PublishedDuty:
    return PublishedDuty(
        duty=duty.id,
        job=duty.job,
        depot=duty.depot,
        is_standby=duty.is_standby,
        is_made_up=duty.is_made_up,
        work=list(rows_of([duty])),
    )


@router.get("/timetables/{timetable_id}/duties")
def list_duties(case: TheCase, pager: ThePager) -> Page[PublishedDuty]:
    return pager.among(case.duties, _published)


@router.get("/timetables/{timetable_id}/duties.csv", response_class=CsvResponse)
def download_duties(case: TheCase) -> CsvResponse:
    """The table that `PUT /networks/{network_id}/duties` takes."""
    saved_as = {"Content-Disposition": 'attachment; filename="duties.csv"'}
    return CsvResponse(duties_as_csv(case.duties), headers=saved_as)


@router.put("/networks/{network_id}/duties")
def set_duties(caller: Planner, store: TheStore, network_id: Id, table: UploadFile) -> Timetable:
    """From CSV or a workbook, for the day that the network is on and all that are like it."""
    made = duties.load(store, caller.name, network_id, received(table, "table"))
    return Timetable.model_validate(made)


@router.put("/networks/{network_id}/duties/made-up")
def make_up_duties(caller: Planner, store: TheStore, network_id: Id) -> Timetable:
    """Each day that has no duties gets made-up ones."""
    return Timetable.model_validate(duties.make_up(store, caller.name, network_id))


@router.delete("/networks/{network_id}/duties")
def remove_duties(caller: Planner, store: TheStore, network_id: Id) -> Timetable:
    """Goes back to those of the feed or the case, if it has any."""
    return Timetable.model_validate(duties.take_back(store, caller.name, network_id))
