"""The page on which old results are cleared, and the retention is set."""

import datetime as dt
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from app.accounts.guards import Admin, Planner
from app.networks.store import networks
from app.shared.dependencies import TheStore
from app.shared.pages.responses import go_to, page
from app.shared.store.database import Store
from app.storage import clearing
from app.storage.clearing import Clearing
from app.storage.store import retention
from turnout.errors import InputError

router = APIRouter(prefix="/storage")

_USUAL_DAYS = 30


@router.get("")
def storage(request: Request, store: TheStore, _: Planner, days: int | None = None) -> Response:
    return _page(request, store, days)


@router.post("/clear")
def clear(
    request: Request,
    store: TheStore,
    caller: Planner,
    before: Annotated[dt.date, Form()],
    days: Annotated[int, Form()],
) -> Response:
    """The day is the preview's, however long that has been open."""
    return _page(request, store, days, clearing.clear(store, caller.name, before))


@router.post("/retention")
def set_retention(
    request: Request, store: TheStore, caller: Admin, days: Annotated[int | None, Form()] = None
) -> Response:
    clearing.set_retention(store, caller.name, days)
    return go_to(request, "/storage")


def _page(
    request: Request, store: Store, days: int | None, cleared: Clearing | None = None
) -> Response:
    rule = retention.find(store)
    if days is None:
        days = rule.days if rule else _USUAL_DAYS
    try:
        due, problems = clearing.preview(store, clearing.first_day_kept(days)), []
    except InputError as error:
        due, problems = None, list(error.problems)
    return page(
        request,
        "storage/page.html",
        422 if problems else 200,
        days=days,
        most_days=clearing.MOST_DAYS,
        due=due,
        cleared=cleared,
        retention=rule,
        names={network.id: network.name for network in networks.every(store)},
        problems=problems,
    )
