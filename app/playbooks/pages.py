"""The playbook: making one, its ranking, and its sheets."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response

from app.accounts.guards import Dispatcher, requires
from app.networks.clock import busiest_hour
from app.networks.store import networks
from app.playbooks import harm_map, playbooks, sheets
from app.playbooks.playbooks import Playbook, PlaybookOrder
from app.playbooks.store.playbooks import Entry, of_network
from app.shared.charts.network_map import network_map
from app.shared.dependencies import TheSettings, TheStore
from app.shared.pages.context import Text
from app.shared.pages.inputs import typed_time
from app.shared.pages.responses import go_to, page, part, status_of
from app.shared.roles import Role
from app.shared.store.database import Store
from app.solves.card_figures import OF_A_CLOSURE
from turnout.errors import InputError, Problem
from turnout.model.clock import format_minute

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


def _the_playbook(store: TheStore, playbook_id: int) -> Playbook:
    return playbooks.find(store, playbook_id)


ThePlaybook = Annotated[Playbook, Depends(_the_playbook)]


@router.get("/networks/{network_id}/playbook")
def latest(request: Request, store: TheStore, network_id: int) -> Response:
    return _page(request, store, network_id)


@router.get("/playbooks/{playbook_id}")
def one(request: Request, store: TheStore, playbook: ThePlaybook) -> Response:
    return _page(request, store, playbook.in_use.network_id, playbook)


@router.post("/networks/{network_id}/playbook")
def start(
    request: Request,
    store: TheStore,
    settings: TheSettings,
    caller: Dispatcher,
    network_id: int,
    start: Text = "",
    minutes: Text = "",
    seconds: Text = "",
) -> Response:
    try:
        order = PlaybookOrder(
            typed_time(start),
            _whole(minutes, "minutes") or playbooks.USUAL_MINUTES,
            _whole(seconds, "seconds"),
        )
        playbook_id = playbooks.start(store, settings, network_id, order, caller.name)
    except InputError as error:
        typed = {"start": start, "minutes": minutes, "seconds": seconds}
        return _page(request, store, network_id, typed=typed, error=error)
    return go_to(request, f"/playbooks/{playbook_id}")


@router.post("/playbooks/{playbook_id}/stop")
def stop(request: Request, store: TheStore, caller: Dispatcher, playbook_id: int) -> Response:
    playbooks.stop(store, playbook_id, caller.name)
    return go_to(request, f"/playbooks/{playbook_id}")


@router.post("/playbooks/{playbook_id}/retry")
def retry(request: Request, store: TheStore, caller: Dispatcher, playbook_id: int) -> Response:
    playbooks.retry(store, playbook_id, caller.name)
    return go_to(request, f"/playbooks/{playbook_id}")


@router.get("/parts/playbooks/{playbook_id}")
def news(request: Request, store: TheStore, playbook: ThePlaybook, seen: str = "") -> Response:
    """The status line, and the ranking if an entry has moved on since the page saw it."""
    if seen == playbook.revision:
        return part(request, "playbooks/status.html", playbook=playbook)
    return part(request, "playbooks/news.html", **_ranking(store, playbook))


@router.get("/playbooks/{playbook_id}/sheets")
def all_sheets(request: Request, store: TheStore, playbook: ThePlaybook) -> Response:
    return _sheets(request, store, playbook, [each for each in playbook.entries if each.outcome])


@router.get("/playbooks/{playbook_id}/sheets/{entry_id}")
def one_sheet(request: Request, store: TheStore, playbook: ThePlaybook, entry_id: int) -> Response:
    return _sheets(request, store, playbook, [playbook.done(entry_id)], is_alone=True)


def _whole(text: str, field: str) -> int | None:
    if not (text := text.strip()):
        return None
    if not (text.isdecimal() and len(text) < 10 and int(text)):
        raise InputError(Problem(f"Give a whole number of {field}, from 1.", field=field))
    return int(text)


def _page(
    request: Request,
    store: Store,
    network_id: int,
    playbook: Playbook | None = None,
    typed: dict[str, str] | None = None,
    error: InputError | None = None,
) -> Response:
    timetable = networks.current_timetable(store, network_id)
    shown: dict[str, Any] = {"timetable": timetable, "case": store.case(timetable.id)}
    others = of_network(store, network_id)
    if playbook is None and others:
        playbook = playbooks.read(store, others[0])
    if playbook:
        shown |= _ranking(store, playbook)
        start, minutes = playbook.row.start, (playbook.row.end - playbook.row.start) // 60
    else:
        shown |= {"playbook": None, "map": network_map(shown["case"].network)}
        start, minutes = busiest_hour(shown["case"]), playbooks.USUAL_MINUTES
    return page(
        request,
        "playbooks/page.html",
        status_of(error) if error else 200,
        **shown,
        others=others,
        typed=typed or {"start": format_minute(start), "minutes": minutes, "seconds": ""},
        problems=error.problems if error else (),
    )


def _ranking(store: Store, playbook: Playbook) -> dict[str, Any]:
    case = store.case(playbook.row.timetable_id)
    drawing = network_map(case.network)
    return {
        "playbook": playbook,
        "solved_case": case,
        "map": drawing,
        "marks": harm_map.marks(drawing, playbook.entries),
        "shares": harm_map.SHARES,
        "left_out": playbooks.left_out(case.network),
    }


def _sheets(
    request: Request, store: Store, playbook: Playbook, entries: list[Entry], is_alone: bool = False
) -> Response:
    case = store.case(playbook.row.timetable_id)
    return page(
        request,
        "playbooks/sheets.html",
        timetable=playbook.row.timetable,
        case=case,
        playbook=playbook,
        alone=entries[0] if is_alone else None,
        sheets=(sheets.sheet(store, entry) for entry in entries),
        map=network_map(case.network),
        excerpt=harm_map.excerpt,
        card_figures=OF_A_CLOSURE,
    )
