"""How the railway stands."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response

from app.access.guards import requires
from app.access.roles import Role
from app.dependencies import TheStore
from app.desk import reporting
from app.desk.live import rehearsing
from app.desk.live.railway import Railway, railway
from app.pages.errors import status_of
from app.pages.networks import about
from app.pages.rendering import go_to, page, part
from app.store import adoptions, disruptions
from app.store.tables import DisruptionState
from turnout.errors import InputError
from turnout.words import Words

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_LOG_LENGTH = 20


def _railway(store: TheStore, network_id: int) -> Railway:
    return railway(store, network_id)


TheRailway = Annotated[Railway, Depends(_railway)]


@router.get("/networks/{network_id}/live")
def live(request: Request, now: TheRailway) -> Response:
    return _page(request, now)


@router.get("/parts/networks/{network_id}/strip")
def strip(request: Request, now: TheRailway, job: int | None = None) -> Response:
    return part(request, "live/strip_news.html", now=now, job_id=job)


@router.get("/parts/networks/{network_id}/trains")
def trains(request: Request, now: TheRailway, plan: int = 0) -> Response:
    """`plan` is the adoption that the page shows. If another is in force, all of it is old."""
    if plan != (now.working.id if now.working else 0):
        return go_to(request, f"/networks/{now.network_id}/live")
    return part(request, "live/trains.html", now=now, words=Words(now.case.network))


def attempt(
    request: Request,
    now: Railway,
    form: str,
    typed: Mapping[str, Any],
    act: Callable[[], str | None],
) -> Response:
    """`act` may give the address to go on to. If it is refused, that form comes back as typed."""
    try:
        return go_to(request, act() or f"/networks/{now.network_id}/live")
    except InputError as error:
        return _page(request, railway(now.store, now.network_id), error, {form: typed})


def _page(
    request: Request,
    now: Railway,
    error: InputError | None = None,
    sent: Mapping[str, Mapping[str, Any]] | None = None,
) -> Response:
    store, case = now.store, now.case
    adopted = {row.id for row in now.adopted}
    troubles = [
        (row, job, disruptions.situation(store, row).disruption)
        for row, job in disruptions.of_network(store, now.network_id)
        if row.state == DisruptionState.OPEN
        and row.timetable_id == now.timetable.id
        and (row.id in adopted or not row.example)
    ]
    return page(
        request,
        "live/page.html",
        status_of(error) if error else 200,
        **about(store, now.timetable),
        now=now,
        words=Words(case.network),
        troubles=sorted(troubles, key=lambda trouble: trouble[0].id not in adopted),
        log=adoptions.log(store, now.network_id, limit=_LOG_LENGTH),
        departures=rehearsing.next_departures(now) if now.rehearsal else [],
        busiest=reporting.busiest_hour(case),
        problems=error.problems if error else (),
        sent=sent or {},
    )
