"""The page that shows how full the published day's trains are."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from app.accounts.guards import requires
from app.networks.pages import drawn
from app.networks.store import networks
from app.shared.charts.network_map import network_map
from app.shared.charts.published import published_diagram
from app.shared.charts.view import TheView
from app.shared.dependencies import TheStore
from app.shared.pages.responses import FigureResponse, page, part
from app.shared.roles import Role
from turnout.loads import hours_are_guessed, published_loads

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


@router.get("/networks/{network_id}/loads")
def loads(
    request: Request, store: TheStore, network_id: int, view: TheView, hour: int | None = None
) -> Response:
    timetable = networks.current_timetable(store, network_id)
    return page(request, "planning/loads.html", **drawn(store, timetable, view, hour))


@router.get("/parts/timetables/{timetable_id}/loads")
def figures(request: Request, store: TheStore, timetable_id: int) -> Response:
    """Apart from its page, as seating a large railway's passengers takes a while."""
    case = networks.stored_case(store, timetable_id)
    day = published_loads(case)
    flows = day.on_sections(case.network.sections)
    drawing = network_map(case.network)
    return part(
        request,
        "planning/day.html",
        case=case,
        day=day,
        flows=flows,
        map=drawing,
        hours_are_guessed=hours_are_guessed(case),
    )


@router.get("/parts/timetables/{timetable_id}/diagram")
def version_diagram(
    store: TheStore, timetable_id: int, view: TheView, hour: Annotated[int, Query(ge=0, le=999)]
) -> FigureResponse:
    case = networks.stored_case(store, timetable_id)
    return FigureResponse(published_diagram(case, hour * 3600, view.options(case)))
