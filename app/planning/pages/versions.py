"""The page of a network's edits and versions, where either can be taken back."""

import json
from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Request, Response

from app.accounts.guards import Planner, requires
from app.networks.pages import about
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.planning import revisions
from app.planning.pages.saving import shown_version
from app.shared.dependencies import TheStore
from app.shared.pages.context import Text
from app.shared.pages.responses import go_to, page, status_of
from app.shared.roles import Role
from app.shared.store import paging
from app.shared.store.database import LARGEST_ID, ConflictError, Store
from turnout.errors import InputError
from turnout.formats.edits.document import Entry
from turnout.formats.edits.wording import described

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_VERSIONS_ON_A_PAGE = 50


@router.get("/networks/{network_id}/versions")
def versions(
    request: Request,
    store: TheStore,
    network_id: int,
    before: Annotated[int | None, Query(ge=0, le=LARGEST_ID)] = None,
    saved: int | None = None,
) -> Response:
    return _page(request, store, network_id, before, saved)


@router.post("/networks/{network_id}/edits/take-back")
def take_back(
    request: Request,
    store: TheStore,
    caller: Planner,
    network_id: int,
    timetable: Text = "",
    edit: Text = "",
) -> Response:
    shown = shown_version(store, network_id, timetable)
    try:
        made = revisions.take_back(store, caller.name, shown, lambda entry: _handle(entry) == edit)
    except InputError as error:
        return _page(request, store, network_id, error=error)
    return _saved(request, made)


@router.post("/timetables/{timetable_id}/restore")
def restore(
    request: Request,
    store: TheStore,
    caller: Planner,
    timetable_id: int,
    newest: Annotated[int | None, Form()] = None,
) -> Response:
    try:
        return _saved(request, revisions.restore(store, caller.name, timetable_id, newest))
    except ConflictError as error:
        return _page(request, store, store.get(TimetableRow, timetable_id).network_id, error=error)


def _handle(entry: Entry) -> str:
    return json.dumps(entry.key)


def _saved(request: Request, made: TimetableRow) -> Response:
    return go_to(request, f"/networks/{made.network_id}/versions?saved={made.version}")


def _page(
    request: Request,
    store: Store,
    network_id: int,
    before: int | None = None,
    saved: int | None = None,
    error: InputError | None = None,
) -> Response:
    shown = about(store, networks.current_timetable(store, network_id))
    edits, unapplied = shown["recipe"].edits, dict(shown["recipe"].unapplied)
    having = {"network_id": network_id, "is_version": True}
    return page(
        request,
        "planning/versions.html",
        status_of(error) if error else 200,
        **shown,
        versions=paging.newest(
            store, TimetableRow, having, before=before, limit=_VERSIONS_ON_A_PAGE
        ),
        edits=[
            (_handle(entry), described(entry, edits.known_as), unapplied.get(entry.key))
            for entry in edits.entries()
        ],
        newest=networks.newest_version(store, network_id).version,
        saved=saved,
        problems=error.problems if error else (),
    )
