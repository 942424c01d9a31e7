"""The home page, and a network's timetable."""

import datetime as dt
from dataclasses import asdict
from typing import Any

from fastapi import APIRouter, Depends, Request, Response

from app.access.guards import Viewer, requires
from app.access.roles import Role
from app.charts.network_map import network_map
from app.dependencies import TheStore
from app.desk import importing
from app.desk.clock import busiest_hour, running_day
from app.desk.guesses import guesses
from app.desk.overview import starting_point
from app.pages.rendering import go_to, page
from app.store import networks
from app.store.database import Store
from app.store.recipes import recipe_of
from app.store.tables import TimetableRow
from app.view import TheView, View

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


@router.get("/")
def home(request: Request, store: TheStore, caller: Viewer) -> Response:
    if network := starting_point(store):
        return go_to(request, f"/networks/{network.id}")
    return (
        go_to(request, "/imports/new") if caller.may(Role.PLANNER) else page(request, "empty.html")
    )


@router.get("/networks/{network_id}/timetable")
def timetable_page(
    request: Request, store: TheStore, network_id: int, view: TheView, hour: int | None = None
) -> Response:
    timetable = networks.current_timetable(store, network_id)
    shown = drawn(store, timetable, view, hour)
    today = running_day(shown["case"])
    return page(
        request,
        "planning/overview.html",
        **shown,
        upload=importing.origin(store, shown["recipe"]),
        today=today,
        next_day=today + dt.timedelta(days=1) if timetable.date == today else today,
    )


def about(store: Store, timetable: TimetableRow) -> dict[str, Any]:
    """What every page of a network needs."""
    case, recipe = store.case(timetable.id), recipe_of(store, timetable.id)
    return {
        "timetable": timetable,
        "case": case,
        "recipe": recipe,
        "guesses": asdict(guesses(case)),
    }


def drawn(store: Store, timetable: TimetableRow, view: View, hour: int | None) -> dict[str, Any]:
    """What a page needs for the map and the diagram of a version."""
    case = store.case(timetable.id)
    first = max(min(train.departure for train in case.trains), 0)
    last = max(train.arrival for train in case.trains)
    return about(store, timetable) | {
        "map": network_map(case.network),
        "controls": view.controls(case),
        "hours": range(first // 3600, last // 3600 + 1),
        "hour": busiest_hour(case) // 3600 if hour is None else hour,
    }
