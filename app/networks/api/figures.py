"""The published day's diagram, and the corridors that it can be drawn along."""

from typing import Annotated

from fastapi import APIRouter, Query

from app.accounts.guards import FOR_VIEWERS
from app.networks.api.timetables import TheCase
from app.networks.clock import busiest_hour
from app.shared.api.figure import Figure
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.charts.corridors import corridors
from app.shared.charts.published import published_diagram
from app.shared.charts.view import TheView

router = APIRouter(tags=["Figures"], dependencies=[FOR_VIEWERS])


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
