"""The routes of a planner's page for a table that can be sent, made up and taken back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Query, Request, Response, UploadFile

from app.accounts.guards import Planner
from app.networks.pages import about
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.shared.dependencies import TheStore
from app.shared.pages.responses import go_to, page, status_of
from app.shared.store.database import ConflictError, Store
from app.shared.uploads import chosen
from turnout.errors import InputError
from turnout.formats.files import File
from turnout.model.case import Case

_ON_A_PAGE = 60
_Row = TypeVar("_Row")


@dataclass(frozen=True)
class Table:
    name: str
    """In addresses and messages, as "duties"."""
    template: str
    shown: Callable[[Case, int], dict[str, Any]]
    """What the template needs for the page of that number."""
    load: Callable[[Store, str, int, File], TimetableRow]
    make_up: Callable[[Store, str, int], TimetableRow]
    take_back: Callable[[Store, str, int], TimetableRow]


def on_page(rows: Sequence[_Row], number: int) -> tuple[Sequence[_Row], int]:
    """With the number of pages. A page past the end is the last."""
    pages = -(-len(rows) // _ON_A_PAGE)
    return rows[(min(number, pages) - 1) * _ON_A_PAGE :][:_ON_A_PAGE], pages


def add_routes(router: APIRouter, own: Table) -> None:
    address = f"/networks/{{network_id}}/{own.name}"

    @router.get(address)
    def published(
        request: Request,
        store: TheStore,
        network_id: int,
        number: Annotated[int, Query(alias="page", ge=1)] = 1,
        saved: int | None = None,
    ) -> Response:
        return _page(own, request, store, network_id, number, saved)

    @router.post(address)
    def send_table(
        request: Request,
        store: TheStore,
        caller: Planner,
        network_id: int,
        table: UploadFile | None = None,
    ) -> Response:
        try:
            if (file := chosen(table, "table")) is None:
                raise InputError(f"Choose a file of {own.name}.")
            return _saved(own, request, own.load(store, caller.name, network_id, file))
        except InputError as error:
            return _page(own, request, store, network_id, error=error)

    @router.post(f"{address}/made-up")
    def make_up(request: Request, store: TheStore, caller: Planner, network_id: int) -> Response:
        try:
            return _saved(own, request, own.make_up(store, caller.name, network_id))
        except ConflictError as error:
            return _page(own, request, store, network_id, error=error)

    @router.post(f"{address}/remove")
    def take_back(request: Request, store: TheStore, caller: Planner, network_id: int) -> Response:
        return _saved(own, request, own.take_back(store, caller.name, network_id))


def _saved(own: Table, request: Request, made: TimetableRow) -> Response:
    return go_to(request, f"/networks/{made.network_id}/{own.name}?saved={made.version}")


def _page(
    own: Table,
    request: Request,
    store: Store,
    network_id: int,
    number: int = 1,
    saved: int | None = None,
    error: InputError | None = None,
) -> Response:
    shown = about(store, networks.current_timetable(store, network_id))
    return page(
        request,
        own.template,
        status_of(error) if error else 200,
        **shown,
        **own.shown(shown["case"], number),
        number=number,
        saved=saved,
        problems=error.problems if error else (),
    )
