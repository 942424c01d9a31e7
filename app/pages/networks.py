"""The home page, and a network's own."""

from fastapi import APIRouter, Depends, Request, Response

from app.access.guards import Viewer, requires
from app.access.roles import Role
from app.charts.network_map import network_map
from app.dependencies import TheStore
from app.desk.overview import starting_point
from app.desk.reporting import busiest_hour
from app.pages.rendering import go_to, page
from app.store import disruptions, networks
from app.store.tables import JobRow, NetworkRow
from app.view import TheView

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


@router.get("/")
def home(request: Request, store: TheStore, caller: Viewer) -> Response:
    match starting_point(store):
        case JobRow(id=job_id):
            return go_to(request, f"/solves/{job_id}")
        case NetworkRow(id=network_id):
            return go_to(request, f"/networks/{network_id}")
    return (
        go_to(request, "/imports/new") if caller.may(Role.PLANNER) else page(request, "empty.html")
    )


@router.get("/networks/{network_id}")
def network(
    request: Request, store: TheStore, network_id: int, view: TheView, hour: int | None = None
) -> Response:
    timetable = networks.current_timetable(store, network_id)
    case = store.case(timetable.id)
    first = max(min(train.departure for train in case.trains), 0)
    last = max(train.arrival for train in case.trains)
    return page(
        request,
        "network.html",
        timetable=timetable,
        case=case,
        map=network_map(case.network),
        disruptions=disruptions.of_network(store, network_id),
        controls=view.controls(case),
        hours=range(first // 3600, last // 3600 + 1),
        hour=busiest_hour(case) // 3600 if hour is None else hour,
    )
