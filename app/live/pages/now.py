"""Now, the log and the live data of a network, and the strip that its other pages show."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from fastapi import APIRouter, Depends, Request, Response

from app.accounts.guards import requires
from app.adoption.store import adoptions
from app.live import rehearsals
from app.live.charts import map_marks
from app.live.charts.diagram import running_diagram
from app.live.moment import Moment
from app.live.pages.context import TheRailway
from app.live.railway import Railway, railway
from app.networks.clock import busiest_hour, running_day
from app.networks.pages import about
from app.reports.store import disruptions
from app.shared.charts.network_map import network_map
from app.shared.charts.view import TheView, View
from app.shared.dependencies import TheStore
from app.shared.pages.inputs import typed_names, typed_time
from app.shared.pages.responses import FigureResponse, go_to, page, part, status_of
from app.shared.roles import Role
from turnout.errors import InputError, Problem
from turnout.model.clock import format_minute, parse_time
from turnout.words import Words

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_LOG_LENGTH = 100


@dataclass(frozen=True)
class _Refused:
    """A form that comes back as it was typed, under its name."""

    error: InputError | None = None
    sent: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


@router.get("/networks/{network_id}")
def now_page(request: Request, now: TheRailway, view: TheView, at: str = "") -> Response:
    try:
        moment = _moment(now, at)
    except InputError as error:
        return _now_page(request, Moment(now), view, _Refused(error, {"at": {"at": at}}))
    return _now_page(request, moment, view, _Refused())


@router.get("/parts/networks/{network_id}/now")
def now_news(request: Request, now: TheRailway, timetable: int, at: str = "") -> Response:
    """`timetable` is the one that the page shows. With another, its map is old too."""
    if timetable != now.timetable.id:
        return go_to(request, f"/networks/{now.network_id}{_query(_moment(now, at))}")
    return part(request, "live/now/news.html", **_at(_moment(now, at)), problems=(), sent={})


@router.get("/parts/networks/{network_id}/diagram")
def diagram(now: TheRailway, view: TheView, at: str = "") -> FigureResponse:
    moment = _moment(now, at)
    return FigureResponse(running_diagram(moment, view.options(now.case, moment.trouble)))


@router.get("/networks/{network_id}/log")
def log(request: Request, store: TheStore, now: TheRailway) -> Response:
    return page(
        request,
        "live/log.html",
        **about(store, now.timetable),
        now=now,
        reported=disruptions.of_network(store, now.network_id, _LOG_LENGTH),
        adopted=adoptions.log(store, now.network_id, limit=_LOG_LENGTH),
        most=_LOG_LENGTH,
    )


@router.get("/networks/{network_id}/live")
def live(request: Request, now: TheRailway) -> Response:
    return _live_page(request, now, _Refused())


@router.get("/parts/networks/{network_id}/strip")
def strip(request: Request, now: TheRailway, job: int | None = None) -> Response:
    return part(request, "live/strip_news.html", now=now, job_id=job)


@router.get("/parts/networks/{network_id}/feed")
def feed(request: Request, now: TheRailway) -> Response:
    return part(request, "live/feed.html", now=now)


def attempt(
    request: Request,
    now: Railway,
    form: str,
    typed: Mapping[str, Any],
    act: Callable[[], str | None],
    on: Literal["now", "live"] = "now",
) -> Response:
    """`act` may give the address to go on to. If it is refused, that form comes back as typed."""
    moment = _moment(now, request.query_params.get("at", ""))
    back = "/live" if on == "live" else _query(moment)
    try:
        return go_to(request, act() or f"/networks/{now.network_id}{back}")
    except InputError as error:
        now, refused = railway(now.store, now.network_id), _Refused(error, {form: typed})
    if on == "live":
        return _live_page(request, now, refused)
    return _now_page(request, Moment(now, moment.set_to), View(), refused)


def _moment(now: Railway, at: str) -> Moment:
    try:
        return Moment(now, parse_time(typed_time(at)) if at.strip() else None)
    except ValueError:
        cause = f"“{at}” is not a time. Write it like 07:05."
        raise InputError(Problem(cause, field="at")) from None


def _query(moment: Moment) -> str:
    return "" if moment.set_to is None else f"?at={format_minute(moment.set_to)}"


def _at(moment: Moment) -> dict[str, Any]:
    """What the parts of Now that keep themselves up to date need."""
    now = moment.railway
    return {
        "now": now,
        "moment": moment,
        "case": now.case,
        "address": f"/networks/{now.network_id}",
        "at": _query(moment),
        "words": Words(now.case.network),
        "map": network_map(now.case.network),
        "marks": map_marks,
        "today": running_day(now.case),
        "departures": rehearsals.next_departures(now) if now.rehearsal else [],
    }


def _now_page(request: Request, moment: Moment, view: View, refused: _Refused) -> Response:
    now = moment.railway
    return _page(
        request,
        "live/now/page.html",
        now,
        refused,
        _at(moment)
        | {
            "controls": view.controls(now.case, moment.trouble),
            "names": typed_names(now.case.network),
            "examples": disruptions.open_examples(now.store, now.network_id),
        },
    )


def _live_page(request: Request, now: Railway, refused: _Refused) -> Response:
    context = {"now": now, "busiest": busiest_hour(now.case)}
    return _page(request, "live/page.html", now, refused, context)


def _page(
    request: Request, template: str, now: Railway, refused: _Refused, context: dict[str, Any]
) -> Response:
    error = refused.error
    return page(
        request,
        template,
        status_of(error) if error else 200,
        **about(now.store, now.timetable) | context,
        problems=error.problems if error else (),
        sent=refused.sent,
    )
