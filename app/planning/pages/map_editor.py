"""The map on which a planner says what the track is like."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from app.accounts.guards import Planner, requires
from app.networks.pages import about
from app.networks.store import networks
from app.planning.pages import map_marks, saving, track_lines
from app.planning.pages.grid import edits_of, typed_cells
from app.planning.pages.guess_list import guess_list
from app.planning.pages.map_choice import Choice, lines_along
from app.planning.pages.saving import Lines, Reply, typed_stations
from app.shared.charts.network_map import network_map
from app.shared.dependencies import TheStore
from app.shared.pages.context import Texts
from app.shared.pages.inputs import typed_names
from app.shared.pages.responses import go_to, page, part
from app.shared.roles import Role
from app.shared.store.database import Store
from turnout.errors import InputError, Problem
from turnout.formats.edits.document import Entry, SectionEdit
from turnout.formats.problems import Problems
from turnout.model.case import Case

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

TheChoice = Annotated[Choice, Depends()]
_NEW_LINK = ("link_kind", "link_to", "link_minutes", "link_operator", "link_every")


@router.get("/networks/{network_id}/map")
def the_map(
    request: Request,
    store: TheStore,
    network_id: int,
    choice: TheChoice,
    start: Annotated[int, Query(ge=0, le=10**6)] = 0,
    saved: int | None = None,
) -> Response:
    reply = Reply(networks.current_timetable(store, network_id), saved)
    return _page(request, store, choice, reply, start)


@router.get("/parts/networks/{network_id}/guesses")
def guesses(request: Request, store: TheStore, network_id: int) -> Response:
    timetable = networks.current_timetable(store, network_id)
    listed = guess_list(store, timetable, 0)
    return part(request, "planning/map/guesses.html", timetable=timetable, **listed)


@router.post("/networks/{network_id}/map")
def save(
    request: Request,
    store: TheStore,
    caller: Planner,
    network_id: int,
    choice: TheChoice,
    form: Texts,
) -> Response:
    def lines_of(case: Case) -> Lines:
        with suppress(InputError):
            return lines_along(case, choice.stations(case))
        return {}

    def read() -> list[Entry]:
        entries, problems = [], Problems()
        with problems.collecting():
            entries += edits_of(lines, typed)
        with problems.collecting():
            entries += _new_link(case, stations, typed)
        problems.raise_if_any()
        return entries

    shown = saving.shown_version(store, network_id, form.get("timetable", ""))
    case = store.case(shown.id)
    lines = lines_along(case, stations := choice.stations(case))
    typed = typed_cells(lines, form) | {name: form[name] for name in _NEW_LINK if name in form}
    if "tracks" in form:
        for number in (n for n, line in lines.items() if line.kind is SectionEdit):
            typed |= {f"{number}.tracks": form["tracks"], f"{number}.confirm": "on"}
    reply = saving.save(store, caller.name, shown, lines_of, typed, read, "link_to")
    if not reply.is_done:
        return _page(request, store, choice, reply)
    after = Choice() if "only" in form else choice
    return go_to(request, f"/networks/{network_id}/map?{after.query(saved=reply.saved)}")


def _new_link(case: Case, stations: tuple[str, ...], typed: Mapping[str, str]) -> list[Entry]:
    kind, to, time, operator, every = (typed.get(name, "").strip() for name in _NEW_LINK)
    if not (stations and (to or time or (operator and kind == "operator"))):
        return []
    [other] = typed_stations(case, [("link_to", to)])
    if not time:
        raise InputError(Problem("Say how many minutes it takes.", field="link_minutes"))
    if kind == "operator" and not operator:
        raise InputError(Problem("Name the operator.", field="link_operator"))
    line = track_lines.link(case.network, stations[0], other, kind, operator)
    cells = zip(line.columns, (time, every), ("link_minutes", "link_every"), strict=False)
    return [
        line.entry({column.name: line.read(column, text, name) for column, text, name in cells})
    ]


def _page(request: Request, store: Store, choice: Choice, reply: Reply, start: int = 0) -> Response:
    case = store.case(reply.timetable.id)
    lost: tuple[Problem, ...] = ()
    try:
        stations = choice.stations(case)
    except InputError as error:
        stations, lost = (), error.problems
        reply = replace(reply, status=max(reply.status, HTTPStatus.UNPROCESSABLE_ENTITY))
    return page(
        request,
        "planning/map/page.html",
        reply.status,
        **about(store, reply.timetable),
        map=network_map(case.network),
        marks=map_marks,
        names=typed_names(case.network),
        choice=choice,
        lost=lost,
        chosen=stations,
        lines=lines_along(case, stations),
        reply=reply,
        saved=reply.saved,
        **guess_list(store, reply.timetable, start),
    )
