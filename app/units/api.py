"""A timetable's rotations. What a plan makes of them is in the plan."""

from fastapi import APIRouter, UploadFile

from app.accounts.guards import FOR_VIEWERS, Planner
from app.networks.api.timetables import TheCase, Timetable
from app.shared.api.context import Id
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from app.shared.downloads import CsvResponse
from app.shared.uploads import received
from app.units import rotations
from turnout.formats.rotations.table import rotations_as_csv
from turnout.model.clock import Time
from turnout.model.rolling_stock import rolling_stock
from turnout.model.rotation import Rotation, Source

router = APIRouter(tags=["Edits and demand"], dependencies=[FOR_VIEWERS])


class RotationTrip(Answer):
    id: str = like("S2-VAL-0610")
    origin: str = like("VAL")
    destination: str = like("LAU")
    start: Time = like("06:10:00")
    end: Time = like("06:57:00")
    is_empty: bool = like(False)


class PublishedRotation(Answer):
    unit: str = like("523 012")
    unit_type: str = like("FLIRT")
    source: Source = like("given")
    due: Time | None = like("21:00:00")
    trips: list[RotationTrip]


def _published(own: Rotation) -> PublishedRotation:
    return PublishedRotation(
        unit=own.unit,
        unit_type=own.unit_type,
        source=own.source,
        due=own.due_by,
        trips=[RotationTrip(**trip._asdict()) for trip in own.trips],
    )


@router.get("/timetables/{timetable_id}/rotations")
def list_rotations(case: TheCase, pager: ThePager) -> Page[PublishedRotation]:
    """One for each unit. For trains that no table or feed gives a unit, they are guessed."""
    return pager.among(list(rolling_stock(case).rotation.values()), _published)


@router.get("/timetables/{timetable_id}/rotations.csv", response_class=CsvResponse)
def download_rotations(case: TheCase) -> CsvResponse:
    """The table that `PUT /networks/{network_id}/rotations` takes, with the guessed ones."""
    saved_as = {"Content-Disposition": 'attachment; filename="rotations.csv"'}
    table = rotations_as_csv(list(rolling_stock(case).rotation.values()))
    return CsvResponse(table, headers=saved_as)


@router.put("/networks/{network_id}/rotations")
def set_rotations(caller: Planner, store: TheStore, network_id: Id, table: UploadFile) -> Timetable:
    """From CSV or a workbook, for the day that the network is on and all that are like it."""
    made = rotations.load(store, caller.name, network_id, received(table, "table"))
    return Timetable.model_validate(made)


@router.put("/networks/{network_id}/rotations/made-up")
def make_up_rotations(caller: Planner, store: TheStore, network_id: Id) -> Timetable:
    """Each day that has no rotations gets made-up ones."""
    return Timetable.model_validate(rotations.make_up(store, caller.name, network_id))


@router.delete("/networks/{network_id}/rotations")
def remove_rotations(caller: Planner, store: TheStore, network_id: Id) -> Timetable:
    """Goes back to those of the feed or the case, or else to a guess."""
    return Timetable.model_validate(rotations.take_back(store, caller.name, network_id))
