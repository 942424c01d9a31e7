"""The page on which a network is renamed, archived or removed."""

from fastapi import APIRouter, Request, Response

from app.accounts.guards import Planner
from app.imports.importer import LONGEST_NAME
from app.live.railway import railway
from app.networks import managing
from app.networks.pages import about
from app.networks.store import networks, removal
from app.shared.dependencies import TheStore
from app.shared.pages.context import Text
from app.shared.pages.responses import go_to, page, status_of
from app.shared.store.database import Store
from turnout.errors import InputError, Problem

router = APIRouter(prefix="/networks/{network_id}")


@router.get("/manage")
def manage(request: Request, store: TheStore, _: Planner, network_id: int) -> Response:
    return _page(request, store, network_id)


@router.post("/rename")
def rename(
    request: Request, store: TheStore, caller: Planner, network_id: int, name: Text = ""
) -> Response:
    try:
        managing.rename(store, caller.name, network_id, name)
    except InputError as error:
        return _page(request, store, network_id, error, name)
    return go_to(request, f"/networks/{network_id}/manage")


@router.post("/archive")
def archive(request: Request, store: TheStore, caller: Planner, network_id: int) -> Response:
    try:
        managing.archive(store, caller.name, network_id)
    except InputError as error:
        return _page(request, store, network_id, error)
    return go_to(request, f"/networks/{network_id}/manage")


@router.post("/unarchive")
def bring_back(request: Request, store: TheStore, caller: Planner, network_id: int) -> Response:
    managing.bring_back(store, caller.name, network_id)
    return go_to(request, f"/networks/{network_id}")


@router.post("/remove")
def remove(
    request: Request, store: TheStore, caller: Planner, network_id: int, typed: Text = ""
) -> Response:
    try:
        if typed.split() != networks.find(store, network_id).name.split():
            raise InputError(Problem("That is not its name, so it stays.", field="typed"))
        managing.remove(store, caller.name, network_id)
    except InputError as error:
        return _page(request, store, network_id, error)
    return go_to(request, "/")


def _page(
    request: Request,
    store: Store,
    network_id: int,
    error: InputError | None = None,
    name: str | None = None,
) -> Response:
    now = railway(store, network_id)
    return page(
        request,
        "networks/manage.html",
        status_of(error) if error else 200,
        **about(store, now.timetable),
        network=now.network,
        name=now.network.name if name is None else name,
        longest_name=LONGEST_NAME,
        going_on=managing.going_on(store, now.state),
        holdings=removal.holdings(store, network_id),
        problems=error.problems if error else (),
    )
