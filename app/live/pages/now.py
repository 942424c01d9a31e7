"""Now and the live data of a network, and the strip that its other pages show."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

from fastapi import APIRouter, Depends, Request, Response

from app.accounts.guards import requires
from app.live import rehearsals
from app.live.charts import map_marks
from app.live.charts.diagram import running_diagram
from app.live.moment import Moment
from app.live.pages.context import TheRailway
from app.live.pages.looking import Looking, TheLooking
from app.live.railway import Railway, railway
from app.live.store import sources
from app.networks.clock import busiest_hour, running_day
from app.networks.pages import about
from app.reports.store import disruptions
from app.shared.charts.network_map import network_map
from app.shared.charts.view import TheView, View
from app.shared.pages.inputs import typed_names
from app.shared.pages.responses import FigureResponse, go_to, page, part, status_of
from app.shared.roles import Role
from turnout.errors import InputError
from turnout.words import Words

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_MOST_EXAMPLES, _MOST_WHAT_IFS = 50, 4


@dataclass(frozen=True)
class _Refused:
    """A form that comes back as it was typed, under its name."""

    error: InputError | None = None
    sent: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


@router.get("/networks/{network_id}")
def now_page(request: Request, now: TheRailway, view: TheView, looking: TheLooking) -> Response:
    try:
        moment = looking.moment(now)
    except InputError as error:
        return _now_page(
            request, Moment(now), Looking(), view, _Refused(error, {"at": vars(looking)})
        )
    return _now_page(request, moment, looking, view, _Refused())


@router.get("/parts/networks/{network_id}/now")
def now_news(request: Request, now: TheRailway, looking: TheLooking, shown: str) -> Response:
    """`shown` is the day and the timetable of the page. With another, its map is old too."""
    moment = looking.moment(now)
    if shown != _shown(moment):
        return go_to(request, f"/networks/{now.network_id}{looking.query}")
    return news(request, moment, looking)


def news(request: Request, moment: Moment, looking: Looking) -> Response:
    return part(request, "live/now/news.html", **_at(moment, looking), problems=(), sent={})


@router.get("/parts/networks/{network_id}/diagram")
def diagram(now: TheRailway, view: TheView, looking: TheLooking) -> FigureResponse:
    moment = looking.moment(now)
    options = view.options(moment.railway.case, moment.trouble)
    return FigureResponse(running_diagram(moment, options))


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
    looking = Looking(*(request.query_params.get(name, "") for name in ("at", "day")))
    looking.moment(now)
    back = "/live" if on == "live" else looking.query
    try:
        return go_to(request, act() or f"/networks/{now.network_id}{back}")
    except InputError as error:
        now, refused = railway(now.store, now.network_id), _Refused(error, {form: typed})
    if on == "live":
        return _live_page(request, now, refused)
    return _now_page(request, looking.moment(now), looking, View(), refused)


def _shown(moment: Moment) -> str:
    return f"{moment.railway.day}.{moment.railway.timetable.id}"


def _at(moment: Moment, looking: Looking) -> dict[str, Any]:
    """What the parts of Now that keep themselves up to date need."""
    now = moment.railway
    return {
        "now": now,
        "moment": moment,
        "case": now.case,
        "address": f"/networks/{now.network_id}",
        "looking": looking,
        "at": looking.query,
        "can_change": not now.past and now.day >= now.state.day and not now.network.archived_at,
        "words": Words(now.case.network),
        "map": network_map(now.case.network),
        "marks": map_marks,
        "today": running_day(now.case),
        "departures": rehearsals.next_departures(now) if now.rehearsal else [],
    }


def _now_page(
    request: Request, moment: Moment, looking: Looking, view: View, refused: _Refused
) -> Response:
    now = moment.railway
    what_ifs = partial(disruptions.what_ifs, now.store, now.network_id)
    context = {
        "shown": _shown(moment),
        "controls": view.controls(now.case, moment.trouble),
        "names": typed_names(now.case.network),
        "examples": what_ifs(examples=True, limit=_MOST_EXAMPLES),
        "what_ifs": what_ifs(examples=False, limit=_MOST_WHAT_IFS),
    }
    return _page(request, "live/now/page.html", now, refused, _at(moment, looking) | context)


def _live_page(request: Request, now: Railway, refused: _Refused) -> Response:
    polled = sources.address(now.store, now.source)
    context = {"now": now, "busiest": busiest_hour(now.case), "polled_address": polled}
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
