"""The home page, and a network's timetable."""

import datetime as dt
from dataclasses import asdict
from typing import Any

from fastapi import APIRouter, Depends, Request, Response

from app.accounts.guards import Viewer, requires
from app.imports import importer
from app.live.railway import railway
from app.networks.clock import busiest_hour, running_day
from app.networks.guesses import guesses
from app.networks.overview import starting_point
from app.networks.store import networks
from app.networks.store.recipes import recipe_of
from app.networks.store.tables import TimetableRow
from app.shared.charts.network_map import network_map
from app.shared.charts.view import TheView, View
from app.shared.dependencies import TheStore
from app.shared.pages.responses import go_to, page
from app.shared.roles import Role
from app.shared.store.database import Store

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


@router.get("/")
def home(request: Request, store: TheStore, caller: Viewer) -> Response:
    if network := starting_point(store):
        return go_to(request, f"/networks/{network.id}")
    return (
        go_to(request, "/imports/new")
        if caller.may(Role.PLANNER)
        else page(request, "networks/empty.html")
    )


@router.get("/networks/{network_id}/timetable")
def timetable_page(
    request: Request, store: TheStore, network_id: int, view: TheView, hour: int | None = None
) -> Response:
    now = railway(store, network_id)
    timetable = now.timetable
    shown = drawn(store, timetable, view, hour)
    today = running_day(shown["case"])
    return page(
        request,
        "networks/timetable.html",
        **shown,
        upload=importer.origin(store, shown["recipe"]),
        today=today,
        can_move=networks.may_move(now.state, dt.date.min, today),
        state=now.state,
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
